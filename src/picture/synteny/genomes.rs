//! Which genomes a synteny picture has, and in which order.

use std::collections::BTreeSet;
use std::ops::Range;

use hashbrown::HashMap;

use super::links::Lane;
use crate::picture::axis::{self, Axis, Stretch};
use crate::picture::choice::Choice;
use crate::search::results::MultiMum;
use crate::seq::{Strand, shown};

/// More genomes than this cannot be read on one page.
pub(crate) const MAX_LANES: usize = 100;

pub(crate) struct Synteny {
    /// From top to bottom.
    pub(super) lanes: Vec<Lane>,
    /// The number of genomes, which may be more than the lanes.
    pub(crate) genomes: usize,
}

impl Synteny {
    /// Orders every genome's records along the genome that is in the longest pieces.
    /// With `may_turn`, records that mostly run against that genome are turned round.
    pub(in crate::picture) fn new(mut lanes: Vec<Lane>, genomes: usize, may_turn: bool) -> Self {
        // The mean length of a base's record, as a share of the genome, in whole percent.
        let contiguity = |lane: &Lane| {
            let shares = lane
                .axis
                .records
                .iter()
                .map(|record| record.len as f64 / lane.axis.len as f64);
            (100.0 * shares.map(|share| share * share).sum::<f64>()).round() as u32
        };
        if let Some(best) = (0..lanes.len())
            .rev()
            .max_by_key(|&at| contiguity(&lanes[at]))
        {
            let guide = lanes.remove(best);
            (lanes.iter_mut()).for_each(|lane| lane.follow(&guide, may_turn));
            lanes.insert(best, guide);
        }
        Self { lanes, genomes }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.lanes.iter().all(Lane::is_empty)
    }

    /// Whether the records end at their last matches, because their lengths are unknown.
    pub(crate) fn is_cut_short(&self) -> bool {
        self.lanes.iter().any(|lane| lane.axis.is_cut_short)
    }
}

/// A genome was chosen that no multi-MUM names.
#[derive(Debug, thiserror::Error)]
#[error("no multi-MUM is in the genome '{}'", shown(.0))]
pub(crate) struct UnsharedGenome(Vec<u8>);

/// Takes whole genomes and then their multi-MUMs, or else single occurrences that name their genome.
pub(crate) struct SyntenyBuilder {
    choice: Choice,
    lanes: Vec<Lane>,
    /// Each genome's place among the lanes.
    numbers: HashMap<Vec<u8>, usize>,
    /// The pairs of lanes that came one after the other in some multi-MUM.
    successions: BTreeSet<(usize, usize)>,
    /// The multi-MUM and the lane of the last occurrence.
    last: Option<(u64, usize)>,
    /// The columns of the last multi-MUM.
    columns: Range<u64>,
}

impl SyntenyBuilder {
    pub(crate) fn new(choice: Choice) -> Self {
        Self {
            choice,
            lanes: Vec::new(),
            numbers: HashMap::new(),
            successions: BTreeSet::new(),
            last: None,
            columns: 0..0,
        }
    }

    /// Adds the next genome, with the name and length of each record.
    pub(crate) fn add_genome(&mut self, name: &[u8], records: &[(Vec<u8>, u64)]) {
        self.numbers.entry_ref(name).or_insert(self.lanes.len());
        let axis = Axis::of(records.iter().map(|(name, len)| (name, *len)));
        self.lanes.push(Lane::new(name, axis));
    }

    /// Adds a multi-MUM of the genomes that were added.
    pub(crate) fn add_mum(&mut self, mum: &MultiMum) {
        self.columns = self.columns.end..self.columns.end + u64::from(mum.len);
        let is_long = u64::from(mum.len) >= self.choice.min_length;
        for occurrence in mum.occurrences.iter().filter(|_| is_long) {
            let range = occurrence.start.into()..(occurrence.start + mum.len).into();
            let lane = &mut self.lanes[occurrence.genome.index()];
            lane.add(
                self.columns.start,
                occurrence.record as usize,
                range,
                occurrence.strand,
            );
        }
    }

    /// Adds one occurrence. Those of a multi-MUM come in a row. One that is too short to be drawn
    /// still lengthens its genome's line.
    pub(crate) fn add(&mut self, mum: u64, genome: &[u8], stretch: Stretch, strand: Strand) {
        let lane = *self.numbers.entry_ref(genome).or_insert_with(|| {
            self.lanes.push(Lane::new(genome, Axis::default()));
            self.lanes.len() - 1
        });
        match self.last.replace((mum, lane)) {
            Some((same, before)) if same == mum => drop(self.successions.insert((before, lane))),
            _ => self.columns.start = self.columns.end,
        }
        let record = self.lanes[lane].axis.add(&stretch);
        let len = stretch.range.end - stretch.range.start;
        self.columns.end = self.columns.end.max(self.columns.start + len);
        if len >= self.choice.min_length {
            self.lanes[lane].add(self.columns.start, record, stretch.range, strand);
        }
    }

    pub(crate) fn finish(self) -> Result<Synteny, UnsharedGenome> {
        let number = |name: &Vec<u8>| {
            self.numbers
                .get(name)
                .copied()
                .ok_or_else(|| UnsharedGenome(name.clone()))
        };
        let order = match self.choice.genomes[..] {
            [] => self.input_order(),
            _ => self
                .choice
                .genomes
                .iter()
                .map(number)
                .collect::<Result<_, _>>()?,
        };
        let mut all: Vec<_> = self.lanes.into_iter().map(Some).collect();
        let mut lanes: Vec<_> = order.into_iter().filter_map(|at| all[at].take()).collect();
        let genomes = lanes.len();
        lanes.truncate(MAX_LANES);
        for lane in lanes.iter_mut().filter(|lane| lane.axis.is_cut_short) {
            lane.axis.lay_out(|_, name| axis::natural(name));
        }
        Ok(Synteny::new(lanes, genomes, self.choice.arrange))
    }

    /// The order in which the multi-MUMs list the genomes, though each may lack some.
    fn input_order(&self) -> Vec<usize> {
        let mut waits_for = vec![0; self.lanes.len()];
        (self.successions.iter()).for_each(|&(_, after)| waits_for[after] += 1);
        let mut pending: BTreeSet<_> = waits_for.iter().copied().zip(0..).collect();
        let mut order = Vec::new();
        while let Some((_, lane)) = pending.pop_first() {
            order.push(lane);
            for &(_, after) in self.successions.range((lane, 0)..(lane + 1, 0)) {
                if pending.remove(&(waits_for[after], after)) {
                    waits_for[after] -= 1;
                    pending.insert((waits_for[after], after));
                }
            }
        }
        order
    }
}
