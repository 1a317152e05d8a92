//! The depths at which a given set of genomes explains the counts best.
//!
//! But for a constant, the log-likelihood is the sum over classes of `count * ln(mean)`, less the sum over
//! genomes of `depth * kmers`. A class's `mean` is its noise and the depths of the genomes that hold it.
//! Expectation-maximisation would take millions of steps to tell apart genomes that share all but a few
//! K-mers, so Newton's method finds the top.

use foldhash::HashMap;

use super::classes::{Class, Classes};

const MOST_STEPS: usize = 100;
/// A gain in log-likelihood that is worth no further step.
const NEGLIGIBLE: f64 = 1e-4;

/// A genome, and how often each of its K-mers is read.
#[derive(Clone, Copy)]
pub(super) struct Member {
    pub(super) genome: usize,
    pub(super) depth: f64,
}

/// Genomes at their best depths.
pub(super) struct Mixture {
    pub(super) members: Vec<Member>,
    pub(super) log_likelihood: f64,
    /// The classes that these genomes do not tell apart, merged, with the members that hold each.
    groups: Vec<(Vec<usize>, Class)>,
}

impl Mixture {
    /// Starts from the depths of `members`. All noise is multiplied by `noise_factor`.
    pub(super) fn fit(data: &Classes, members: Vec<Member>, noise_factor: f64) -> Self {
        let (mut groups, mut numbers) = (Vec::new(), HashMap::default());
        let holdings = Vec::from_iter(members.iter().map(|one| &data.genomes[one.genome]));
        let mut key = (Vec::new(), 0);
        for (number, class) in data.classes.iter().enumerate() {
            key.0.clear();
            (key.0).extend((0..members.len()).filter(|&at| holdings[at].classes.contains(number)));
            key.1 = (2.0 * class.noise.log2()).floor() as i32;
            let group = numbers.get(&key).copied().unwrap_or(groups.len());
            if group == groups.len() {
                numbers.insert(key.clone(), group);
                groups.push((key.0.clone(), Class::default()));
            }
            let noise = noise_factor * class.noise;
            groups[group].1.add(Class { noise, ..*class });
        }
        let mut mixture = Self {
            members,
            log_likelihood: 0.0,
            groups,
        };
        mixture.climb(&Vec::from_iter(holdings.iter().map(|one| one.kmers)));
        let means = mixture.means(data, noise_factor);
        let explained = (data.classes.iter().zip(means)).map(|(one, mean)| one.count * mean.ln());
        let expected = (mixture.members.iter().zip(holdings)).map(|(one, of)| one.depth * of.kmers);
        mixture.log_likelihood = explained.sum::<f64>() - expected.sum::<f64>();
        mixture
    }

    /// The mean count of a K-mer of each class.
    pub(super) fn means(&self, data: &Classes, noise_factor: f64) -> Vec<f64> {
        let mut means = Vec::from_iter(data.classes.iter().map(|one| noise_factor * one.noise));
        for member in &self.members {
            let classes = &data.genomes[member.genome].classes;
            (classes.without(&data.nothing.classes)).for_each(|class| means[class] += member.depth);
        }
        means
    }

    /// The classes that only the member at this place holds.
    pub(super) fn own_classes(&self, member: usize) -> impl Iterator<Item = Class> {
        let own = (self.groups.iter()).filter(move |(holders, _)| holders[..] == [member]);
        own.map(|&(_, class)| class)
    }

    fn climb(&mut self, kmers: &[f64]) {
        let mut depths = Vec::from_iter(self.members.iter().map(|member| member.depth));
        for _ in 0..MOST_STEPS {
            let direction = self.direction(&depths, kmers);
            let room = |at: usize| depths[at] / -direction[at];
            let falling = (0..depths.len()).filter(|&at| direction[at] < 0.0);
            let longest = falling.map(room).fold(1.0, f64::min);
            let moved = |step: f64| {
                let depth = |at: usize| match direction[at] < 0.0 && room(at) <= step {
                    true => 0.0,
                    false => depths[at] + step * direction[at],
                };
                Vec::from_iter((0..depths.len()).map(depth))
            };
            let before = self.value(&depths, kmers);
            let steps = (0..30).map(|halvings| longest / f64::from(1 << halvings));
            let mut tries = steps
                .map(moved)
                .map(|to| (self.value(&to, kmers) - before, to));
            let Some((gain, better)) = tries.find(|(gain, _)| *gain >= 0.0) else {
                break;
            };
            depths = better;
            if gain < NEGLIGIBLE && longest == 1.0 {
                break;
            }
        }
        for (member, depth) in self.members.iter_mut().zip(depths) {
            member.depth = depth;
        }
    }

    fn value(&self, depths: &[f64], kmers: &[f64]) -> f64 {
        let explained = (self.groups.iter()).map(|group| group.1.count * mean(group, depths).ln());
        let expected = depths.iter().zip(kmers).map(|(depth, kmers)| depth * kmers);
        explained.sum::<f64>() - expected.sum::<f64>()
    }

    /// Newton's step, in which no depth falls that is 0 already.
    fn direction(&self, depths: &[f64], kmers: &[f64]) -> Vec<f64> {
        let mut gradient = Vec::from_iter(kmers.iter().map(|kmers| -kmers));
        let mut curvature = vec![vec![0.0; depths.len()]; depths.len()];
        for group @ (holders, class) in &self.groups {
            let mean = mean(group, depths);
            for &a in holders {
                gradient[a] += class.count / mean;
                (holders.iter()).for_each(|&b| curvature[a][b] += class.count / (mean * mean));
            }
        }
        let mut free = Vec::from_iter(0..depths.len());
        loop {
            let direction = solve(&curvature, &gradient, &free);
            let blocked = |&at: &usize| depths[at] == 0.0 && direction[at] < 0.0;
            match free.iter().position(blocked) {
                Some(place) => _ = free.remove(place),
                None => return direction,
            }
        }
    }
}

fn mean((holders, class): &(Vec<usize>, Class), depths: &[f64]) -> f64 {
    class.noise + holders.iter().map(|&at| depths[at]).sum::<f64>()
}

/// Solves the `free` rows and columns of a symmetric system by Gauss-Jordan elimination. The other unknowns are 0.
fn solve(matrix: &[Vec<f64>], sums: &[f64], free: &[usize]) -> Vec<f64> {
    let mut rows = Vec::from_iter(free.iter().enumerate().map(|(place, &a)| {
        let mut row = Vec::from_iter(free.iter().map(|&b| matrix[a][b]).chain([sums[a]]));
        // Genomes that hold the same classes would make it singular.
        row[place] = row[place] * (1.0 + 1e-10) + f64::MIN_POSITIVE;
        row
    }));
    for place in 0..rows.len() {
        let pivot = rows[place].clone();
        for (_, row) in rows.iter_mut().enumerate().filter(|(at, _)| *at != place) {
            let factor = row[place] / pivot[place];
            (row.iter_mut().zip(&pivot)).for_each(|(cell, above)| *cell -= factor * above);
        }
    }
    let mut unknowns = vec![0.0; sums.len()];
    for (place, row) in rows.iter().enumerate() {
        unknowns[free[place]] = row[free.len()] / row[place];
    }
    unknowns
}
