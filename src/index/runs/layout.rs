//! The structures of the run-length layout, together.

use std::sync::OnceLock;

use super::bwt::Bwt;
use super::phi::Phi;
use super::starts::StartTable;
use super::walk::Walk;
use crate::index::file::{Contents, Loader, Stored};
use crate::index::grammar::Grammar;
use crate::index::part::Checked;

/// Whether most of a text repeats another part. In a single genome n/r is below 2, whatever its repeats.
pub(crate) fn is_collection(n: u64, runs: u64) -> bool {
    n > 2 * runs
}

/// The paper's index, but for the text, which both layouts share.
pub(crate) struct RunIndex {
    pub(crate) bwt: Bwt,
    pub(crate) starts: StartTable,
    phi: OnceLock<Checked<Phi>>,
}

impl RunIndex {
    pub(crate) fn new(bwt: Bwt, starts: StartTable) -> Self {
        Self {
            bwt,
            starts,
            phi: OnceLock::new(),
        }
    }

    pub(crate) fn walk<'a>(&'a self, text: &'a Grammar) -> Walk<'a> {
        Walk::new(&self.bwt, text)
    }

    /// `n` is the length of the text.
    pub(crate) fn phi(&self, n: u64) -> Checked<&Phi> {
        // Not `get_or_init`: a pool thread that waits inside it may pick up a task that calls this again.
        if self.phi.get().is_none() {
            let _ = self.phi.set(Phi::new(&self.bwt, n));
        }
        self.phi.wait().as_ref().map_err(|&damaged| damaged)
    }
}

impl Stored for RunIndex {
    fn save<'a>(&'a self, contents: &mut Contents<'a>) {
        self.bwt.save(contents);
        self.starts.save(contents);
    }

    fn load(loader: &mut Loader) -> Checked<Self> {
        let (bwt, starts) = (Bwt::load(loader)?, StartTable::load(loader)?);
        Ok(Self::new(bwt, starts))
    }
}
