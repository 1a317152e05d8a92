//! Chooses the genomes that are present.
//!
//! The best fit of all genomes would give a little to each close relative of a present one, through read
//! errors and the chance ups and downs of depth. So genomes join one at a time, and stay only on evidence.

use rayon::prelude::*;

use super::classes::{Classes, Holdings};
use super::kmers::KMERS_PER_SITE;
use super::likelihood::{Member, Mixture};

/// The log-likelihood that a genome must add, where each read counts once at each site: about three reads
/// that show a SNP of its own.
const EVIDENCE: f64 = 7.0;
/// A genome that would lose less than this in the place of a member cannot be told from it.
const TIE: f64 = 3.0;
/// Some errors are more common than others, so a genome has to stand out from so many times the mean noise.
const NOISE_MARGIN: f64 = 2.0;
/// At some sites of real reads one error has this share of the depth, whatever the mean. In a large index
/// some genome has each, so a genome must have more than this of the depth around its own K-mers.
const WORST_SITES: f64 = 0.01;
/// A genome is no candidate if reads are seen on less than this share of what their number predicts. They
/// then come from something else that shares a piece with it.
const LEAST_BREADTH: f64 = 0.05;
/// The search ends when so many of the most promising candidates in a row have failed.
const PATIENCE: usize = 32;

pub(super) struct Selection<'a> {
    pub(super) data: &'a Classes,
    pub(super) kmers_per_read: f64,
}

/// Depth that goes to a genome, from the member at place `from` or in addition.
struct Offer {
    to: Member,
    from: Option<usize>,
    gain: f64,
}

impl Selection<'_> {
    /// The genomes that are present, at their best depths.
    pub(super) fn run(&self) -> Mixture {
        let mut best = self.fit(Vec::new());
        // A genome that has left may join once more, which bounds the rounds.
        let genomes = self.data.genomes.par_iter();
        let mut chances: Vec<u8> = genomes
            .map(|one| 2 * u8::from(self.is_broad(one)))
            .collect();
        loop {
            let offers = self.offers(&best, &chances);
            let trials = offers.iter().take(PATIENCE);
            let mut trials = trials.map(|offer| (offer.to.genome, self.with(&best, offer)));
            let Some((genome, better)) = trials.find(|(genome, trial)| {
                trial.members.iter().any(|one| one.genome == *genome) && score(trial) > score(&best)
            }) else {
                return Mixture::fit(self.data, best.members, 1.0);
            };
            chances[genome] -= 1;
            best = self.pruned(better, |_| true);
        }
    }

    /// For each member, the other genomes that would explain the reads about as well in its place.
    pub(super) fn ties(&self, mixture: &Mixture) -> Vec<Vec<usize>> {
        let means = mixture.means(self.data, 1.0);
        let ties = mixture.members.iter().map(|member| {
            let is_tie = |&genome: &usize| {
                let [to, from] = [genome, member.genome].map(|at| &self.data.genomes[at]);
                let gain = Exchange::new(self.data, &means, to, from).gain(member.depth);
                gain > -TIE * KMERS_PER_SITE
                    && mixture.members.iter().all(|one| one.genome != genome)
            };
            (0..self.data.genomes.len())
                .into_par_iter()
                .filter(is_tie)
                .collect()
        });
        ties.collect()
    }

    fn fit(&self, members: Vec<Member>) -> Mixture {
        Mixture::fit(self.data, members, NOISE_MARGIN)
    }

    fn is_broad(&self, genome: &Holdings) -> bool {
        let classes = genome.classes.without(&self.data.nothing.classes);
        let count: f64 = classes.map(|class| self.data.classes[class].count).sum();
        let predicted = -(-count / genome.kmers).exp_m1();
        genome.seen > LEAST_BREADTH * predicted * genome.kmers
    }

    /// What each candidate would gain with depth from the member that is most like it; the best first.
    fn offers(&self, mixture: &Mixture, chances: &[u8]) -> Vec<Offer> {
        let (means, members) = (mixture.means(self.data, NOISE_MARGIN), &mixture.members);
        let holdings = |from: Option<usize>| {
            from.map_or(&self.data.nothing, |at| {
                &self.data.genomes[members[at].genome]
            })
        };
        let candidates = (0..chances.len()).into_par_iter().filter(|&genome| {
            chances[genome] > 0 && members.iter().all(|one| one.genome != genome)
        });
        let offers = candidates.map(|genome| {
            let to = &self.data.genomes[genome];
            let donors = (0..members.len()).map(Some).chain([None]);
            let from = donors.min_by_key(|&from| to.classes.distance(&holdings(from).classes));
            let from = from.flatten();
            let exchange = Exchange::new(self.data, &means, to, holdings(from));
            let depth = exchange.best_depth(from.map(|at| members[at].depth));
            Offer {
                to: Member { genome, depth },
                from,
                gain: exchange.gain(depth),
            }
        });
        let mut offers: Vec<_> = offers.filter(|offer| offer.gain > 1.0).collect();
        offers.sort_by(|a, b| b.gain.total_cmp(&a.gain));
        // Of genomes that are alike as far as the reads go, the first stands for all.
        offers.dedup_by(|a, b| a.gain == b.gain);
        offers
    }

    /// The mixture after an offer: its genome has joined, has replaced the donor, or has failed.
    fn with(&self, mixture: &Mixture, offer: &Offer) -> Mixture {
        let mut members = [&mixture.members[..], &[offer.to]].concat();
        let donor = offer.from.map(|at| {
            members[at].depth -= offer.to.depth;
            members[at].genome
        });
        let is_involved = |genome| genome == offer.to.genome || Some(genome) == donor;
        self.pruned(self.fit(members), is_involved)
    }

    /// Drops those of the genomes `in_question` that lack evidence, the shallowest first.
    fn pruned(&self, mut mixture: Mixture, in_question: impl Fn(usize) -> bool) -> Mixture {
        loop {
            let members = &mixture.members;
            let mut order = Vec::from_iter(0..members.len());
            order.retain(|&at| in_question(members[at].genome));
            order.sort_by(|&a, &b| members[a].depth.total_cmp(&members[b].depth));
            let smaller = order.into_iter().find_map(|at| {
                let others = self.fit([&members[..at], &members[at + 1..]].concat());
                let loss = mixture.log_likelihood - others.log_likelihood;
                (!self.is_needed(&mixture, at, loss)).then_some(others)
            });
            match smaller {
                Some(smaller) => mixture = smaller,
                None => return mixture,
            }
        }
    }

    /// Whether the member at this place has the evidence to stay, given the `loss` in log-likelihood without it.
    fn is_needed(&self, mixture: &Mixture, member: usize, loss: f64) -> bool {
        let depth = mixture.members[member].depth;
        let sum = |term: &dyn Fn(f64) -> f64| -> f64 {
            let own = mixture.own_classes(member);
            own.map(|class| class.count * term(depth / class.noise))
                .sum()
        };
        let least_over_noise = WORST_SITES / (NOISE_MARGIN * self.data.confusion);
        let stands_out = sum(&|over_noise| (over_noise / least_over_noise).ln()) >= 0.0;
        let shows_in_own = loss.min(sum(&f64::ln_1p)) >= EVIDENCE * KMERS_PER_SITE;
        // Without K-mers of its own, a genome shows only in the depth of long stretches, where all
        // K-mers of a read rise and fall together.
        let shows_in_depth = loss >= EVIDENCE * self.kmers_per_read.max(KMERS_PER_SITE);
        stands_out && (shows_in_own || shows_in_depth)
    }
}

fn score(mixture: &Mixture) -> f64 {
    mixture.log_likelihood - EVIDENCE * KMERS_PER_SITE * mixture.members.len() as f64
}

/// What changes when depth goes from one genome to another.
struct Exchange {
    /// For each class that just one of them holds: its count, and the change of its mean for each unit of
    /// depth, as a share of that mean.
    classes: Vec<[f64; 2]>,
    added_kmers: f64,
}

impl Exchange {
    fn new(data: &Classes, means: &[f64], to: &Holdings, from: &Holdings) -> Self {
        let change = |sign: f64| move |at: usize| [data.classes[at].count, sign / means[at]];
        let gained = to.classes.without(&from.classes).map(change(1.0));
        let lost = from.classes.without(&to.classes).map(change(-1.0));
        Self {
            classes: gained.chain(lost).collect(),
            added_kmers: to.kmers - from.kmers,
        }
    }

    /// In log-likelihood.
    fn gain(&self, depth: f64) -> f64 {
        let gains = (self.classes.iter()).map(|[count, change]| count * (depth * change).ln_1p());
        gains.sum::<f64>() - depth * self.added_kmers
    }

    /// About the depth that gains most, up to all that a donor has.
    fn best_depth(&self, available: Option<f64>) -> f64 {
        let all = || self.classes.iter().map(|class| class[0]).sum::<f64>() / self.added_kmers;
        let rises = |depth: f64| {
            let slopes = self.classes.iter();
            let slopes = slopes.map(|[count, change]| count * change / (1.0 + depth * change));
            slopes.sum::<f64>() > self.added_kmers
        };
        let (mut low, mut high) = (0.0, available.unwrap_or_else(all));
        if rises(high) {
            return high;
        }
        for _ in 0..12 {
            let middle = f64::midpoint(low, high);
            *(if rises(middle) { &mut low } else { &mut high }) = middle;
        }
        low
    }
}
