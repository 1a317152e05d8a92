//! Query records that are searched together.

use std::ops::{Deref, DerefMut};

use crossbeam_channel::Receiver;

use super::bands::Bands;
use crate::index::Checked;
use crate::seq::PackedGenome;

/// Records from a stream, of which the first parts may have been searched while the rest arrived.
#[derive(Default)]
pub(crate) struct Batch {
    records: PackedGenome,
    pub(super) lead: Lead,
}

/// What has been handed out of a batch, to be searched ahead.
#[derive(Default)]
pub(super) struct Lead {
    /// Where the rest starts.
    pub(super) rest: usize,
    /// The length of the batch when a cut was last looked for.
    pub(super) tried: usize,
    pub(super) found: Vec<Receiver<Checked<Bands>>>,
}

impl Batch {
    /// Takes the complete records, and leaves the open one, no part of which may have gone ahead.
    pub(crate) fn take_complete(&mut self) -> Self {
        let cut = self.start(self.records());
        assert!(self.lead.rest <= cut, "the open record's search has begun");
        Self {
            records: self.records.take_complete(),
            lead: std::mem::take(&mut self.lead),
        }
    }
}

impl Deref for Batch {
    type Target = PackedGenome;

    fn deref(&self) -> &PackedGenome {
        &self.records
    }
}

impl DerefMut for Batch {
    fn deref_mut(&mut self) -> &mut PackedGenome {
        &mut self.records
    }
}
