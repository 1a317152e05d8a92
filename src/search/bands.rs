//! Keeps the matches of a per-genome search apart, in bands of consecutive genomes.
//!
//! A band is judged and sorted on its own. It fits in the cache where all matches together would not.

use super::found::Found;
use super::options::Order;
use super::ranking::TASK;
use super::scope::Scope;
use crate::error::Result;
use crate::seq::{GenomeId, Match};

/// Which band each genome is in.
#[derive(Clone, Copy)]
pub(super) struct Banding {
    pub(super) count: usize,
    shift: u32,
}

impl Banding {
    pub(super) fn new(scope: &Scope) -> Self {
        let genomes = scope.genomes_judged().max(1);
        let width = match scope.options.order {
            Order::Query => genomes
                .div_ceil(scope.options.tuning.repeats.most_bands)
                .next_power_of_two(),
            Order::Mummer => genomes.next_power_of_two(),
        };
        Self {
            count: genomes.div_ceil(width),
            shift: width.ilog2(),
        }
    }

    #[inline(always)]
    pub(super) fn of(self, genome: GenomeId) -> usize {
        genome.index() >> self.shift
    }
}

/// For each band, what each task has found.
#[derive(Default)]
pub(super) struct Bands(pub(super) Vec<Vec<Found>>);

impl Bands {
    /// Adds what later tasks have found.
    pub(super) fn joined(mut self, later: Self) -> Self {
        (self.0).resize_with(self.0.len().max(later.0.len()), Vec::new);
        (self.0.iter_mut().zip(later.0)).for_each(|(band, later)| band.extend(later));
        self
    }

    pub(super) fn hits(&self) -> usize {
        self.0.iter().flatten().map(|found| found.hits.len()).sum()
    }
}

/// Hands `emit` the matches of sorted `bands` record by record, and within a record band by band.
pub(super) fn interleave(
    mut bands: Vec<Vec<Match>>,
    emit: &mut dyn FnMut(&mut Vec<Match>) -> Result<()>,
) -> Result<()> {
    if let [only] = &mut bands[..] {
        return emit(only);
    }
    let (mut rests, mut hits) = (Vec::from_iter(bands.iter().map(Vec::as_slice)), Vec::new());
    while let Some(record) = rests
        .iter()
        .filter_map(|rest| Some(rest.first()?.record))
        .min()
    {
        for rest in &mut rests {
            let len = rest.iter().take_while(|hit| hit.record == record).count();
            hits.extend_from_slice(&rest[..len]);
            *rest = &rest[len..];
            if hits.len() > TASK {
                emit(&mut hits)?;
                hits.clear();
            }
        }
        rests.retain(|rest| !rest.is_empty());
    }
    emit(&mut hits)
}
