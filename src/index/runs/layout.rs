//! The structures of the run-length layout, together.

use super::bwt::Bwt;
use super::starts::StartTable;
use super::walk::Walk;
use crate::index::file::{Contents, Loader, Stored};
use crate::index::grammar::Grammar;
use crate::index::part::Checked;

/// The paper's index, but for the text, which both layouts share.
pub(crate) struct RunIndex {
    pub(crate) bwt: Bwt,
    pub(crate) starts: StartTable,
}

impl RunIndex {
    pub(crate) fn new(bwt: Bwt, starts: StartTable) -> Self {
        Self { bwt, starts }
    }

    /// It remembers the comparisons that are longer than `long`.
    pub(crate) fn walk<'a>(&'a self, text: &'a Grammar, long: u32) -> Walk<'a> {
        Walk::new(&self.bwt, text, long)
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
