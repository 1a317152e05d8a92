//! Aligns queries with the genomes of an index.

use super::{Alignment, Parameters};
use crate::error::{Error, Result};
use crate::index::Index;
use crate::seq::PackedGenome;

pub(crate) struct Aligner<'a>(&'a Index, &'a Parameters);

impl<'a> Aligner<'a> {
    pub(crate) fn new(index: &'a Index, parameters: &'a Parameters) -> Result<Self> {
        Ok(Self(index, parameters))
    }

    pub(crate) fn align(&self, _: &PackedGenome) -> Result<Vec<Alignment>> {
        Err(Error::Usage("this build has no pairwise aligner".into()))
    }
}
