//! Searches parts of a long record while the rest of it is still on its way.
//!
//! No match holds a K-mer that the filter rules out on both strands. So the bases before its last
//! one and those after its first can be searched apart, and no match is lost or found twice.

use std::borrow::Cow;

use crossbeam_channel::{Receiver, Sender, bounded};

use super::{Batch, Found, Mode, Order, Part, Search};
use crate::dna;
use crate::error::Result;
use crate::index::Checked;
use crate::pipeline::abandoned;

/// K-mers tried for one cut. They lie end to end, so that one holds any mismatch among them.
const TRIES: usize = 256;

/// What has been handed out of a batch.
#[derive(Default)]
pub(super) struct Lead {
    /// Where the rest starts.
    pub(super) rest: usize,
    /// The length of the batch when a cut was last looked for.
    tried: usize,
    found: Vec<Receiver<Checked<Found>>>,
}

impl Lead {
    /// Searches the `rest` of the batch, and waits for the parts handed out.
    pub(super) fn finish(&self, search: &Search, rest: &Part) -> Result<Found> {
        if self.found.is_empty() {
            return search.index.checked(search.maximal(rest));
        }
        let last = search.in_order(rest);
        let parts = self.found.iter().map(Receiver::recv).chain([Ok(last)]);
        let parts = parts.map(|part| search.index.checked(part.map_err(|_| abandoned())?));
        parts.collect::<Result<_>>().map(Found::joined)
    }
}

/// A part to be searched on any thread. The search of its batch waits until it is run or dropped.
pub(crate) struct Ahead {
    part: Part<'static>,
    found: Sender<Checked<Found>>,
}

impl Ahead {
    pub(crate) fn run(self, search: &Search) {
        // The batch is gone if its record turned out to be bad.
        let _ = self.found.send(search.in_order(&self.part));
    }
}

impl Search<'_> {
    /// A part's matches; sorted, if that leaves the whole sorted.
    fn in_order(&self, part: &Part) -> Checked<Found> {
        let mut found = self.maximal(part)?;
        if self.options.order == Order::Query && !self.per_genome {
            self.sorting().sort(&mut found.hits);
        }
        Ok(found)
    }

    /// Whether the open record of `batch` has grown enough for [`ahead`](Self::ahead).
    pub(crate) fn can_go_ahead(&self, batch: &Batch) -> bool {
        // Where a record is cut depends on timing, which must not choose the place of a repeated match.
        let is_defined = match self.options.mode {
            Mode::Mum | Mode::MumRef => true,
            Mode::Mem => self.per_genome,
            Mode::MaxMatch => false,
        };
        let fresh = batch.open_len().min(batch.dna.len() - batch.lead.tried);
        is_defined && self.grid.k > 0 && fresh > self.options.tuning.task / 4
    }

    /// Takes out of the batch's search what has arrived of it, up to a cut near its end if there is one.
    pub(crate) fn ahead(&self, batch: &mut Batch) -> Option<Ahead> {
        let (kmers, k, bases) = (&self.index.kmers, self.grid.k, batch.dna.bases());
        // Damage counts as no cut, and fails the search that meets it.
        let is_absent = |kmer| matches!(kmers.passes(kmers.probe(kmer)), Ok(false));
        let is_cut =
            |&at: &usize| is_absent(bases.word(at)) && is_absent(dna::reverse(!bases.word(at), k));
        let starts = batch.lead.rest..(batch.dna.len() + 1).saturating_sub(k);
        let cut = starts.rev().step_by(k).take(TRIES).find(is_cut);
        batch.lead.tried = batch.dna.len();
        let cut = cut?;
        let Part { forward, tasks } = self.part(batch, batch.lead.rest..cut + k - 1, 1);
        let forward = Cow::Owned(forward.into_owned());
        let (found, receiver) = bounded(1);
        batch.lead.rest = cut + 1;
        batch.lead.found.push(receiver);
        Some(Ahead {
            part: Part { forward, tasks },
            found,
        })
    }
}
