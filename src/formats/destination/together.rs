//! The files of one run, which all appear at its end or not at all.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};

use super::temporary::Temporary;
use crate::error::{Error, Result};

/// The outputs that have [joined](super::Destination::joining) it. Dropping the last copy removes
/// the files that it has not published, and leaves earlier ones as they were.
#[derive(Clone, Default)]
pub(crate) struct RunOutputs(Arc<Shared>);

#[derive(Default)]
struct Shared {
    /// Whether some output is not standard output.
    has_named: AtomicBool,
    /// The files that are whole and on the disk under a temporary name, with the names that errors give them.
    finished: Mutex<Vec<(String, Temporary)>>,
}

impl RunOutputs {
    pub(super) fn note_named(&self) {
        self.0.has_named.store(true, Relaxed);
    }

    /// Whether the run has work left when nobody reads its standard output any more.
    pub(super) fn outlives_stdout(&self) -> bool {
        self.0.has_named.load(Relaxed)
    }

    pub(super) fn hold(&self, name: String, file: Temporary) {
        let finished = self.0.finished.lock();
        (finished.unwrap_or_else(PoisonError::into_inner)).push((name, file));
    }

    /// Gives every finished file its name.
    pub(crate) fn publish(&self) -> Result<()> {
        let finished = self.0.finished.lock();
        let mut finished = finished.unwrap_or_else(PoisonError::into_inner);
        (finished.drain(..))
            .try_for_each(|(name, file)| file.publish().map_err(|error| Error::io(name, error)))
    }
}
