//! Searches parts of a long record while the rest of it is still on its way.
//!
//! No match holds a K-mer that the K-mer filter rules out on both strands. So the bases before its last
//! one and those after its first can be searched apart, and no match is lost or found twice.

use std::borrow::Cow;

use crossbeam_channel::{Sender, bounded};

use super::bands::Bands;
use super::batch::Batch;
use super::driver::{BatchPart, Search};
use super::options::Mode;
use crate::index::Checked;
use crate::seq::dna;

/// K-mers tried for one cut. They lie end to end, so that one holds any mismatch among them.
const TRIES: usize = 256;

/// A part to be searched on any thread. The search of its batch waits until it is run or dropped.
pub(crate) struct Ahead {
    part: BatchPart<'static>,
    found: Sender<Checked<Bands>>,
}

impl Ahead {
    pub(crate) fn run(self, search: &Search) {
        // The batch is gone if its record turned out to be bad.
        let _ = self.found.send(search.in_order(&self.part));
    }
}

impl Search<'_> {
    /// Whether the open record of `batch` has grown enough for [`ahead`](Self::ahead).
    pub(crate) fn can_go_ahead(&self, batch: &Batch) -> bool {
        // Where a record is cut depends on timing, which must not choose the place of a repeated match.
        let is_defined = match self.scope.options.mode {
            Mode::Mum | Mode::MumRef => true,
            Mode::Mem => self.scope.per_genome,
            Mode::MaxMatch => false,
        };
        let fresh = batch.dna.len() - batch.start(batch.records()).max(batch.lead.tried);
        is_defined && self.grid.k > 0 && fresh > self.scope.options.tuning.task / 4
    }

    /// Takes out of the batch's search what has arrived of it, up to a cut near its end if there is one.
    pub(crate) fn ahead(&self, batch: &mut Batch) -> Option<Ahead> {
        let (kmers, k, bases) = (&self.scope.index.kmers, self.grid.k, batch.dna.bases());
        // Damage counts as no cut, and fails the search that meets it.
        let is_absent = |kmer| matches!(kmers.passes(kmers.probe(kmer)), Ok(false));
        let is_cut =
            |&at: &usize| is_absent(bases.word(at)) && is_absent(dna::reverse(!bases.word(at), k));
        let starts = batch.lead.rest..(batch.dna.len() + 1).saturating_sub(k);
        let cut = starts.rev().step_by(k).take(TRIES).find(is_cut);
        batch.lead.tried = batch.dna.len();
        let cut = cut?;
        let BatchPart { forward, tasks } = self.part(batch, batch.lead.rest..cut + k - 1, 1);
        let forward = Cow::Owned(forward.into_owned());
        let (found, receiver) = bounded(1);
        batch.lead.rest = cut + 1;
        batch.lead.found.push(receiver);
        Some(Ahead {
            part: BatchPart { forward, tasks },
            found,
        })
    }
}
