//! From a text position to its genome, mostly by one look at a small table.

use crate::index::catalog::Catalog;
use crate::index::{Checked, Index};
use crate::seq::{GenomeId, TextPos};

pub(super) struct GenomeMap<'a> {
    catalog: &'a Catalog,
    /// For each `1 << shift` positions, their genome if they lie in one stretch.
    genomes: Vec<Option<GenomeId>>,
    shift: u32,
}

impl<'a> GenomeMap<'a> {
    /// Unless genomes are judged `apart`, they all count as genome 0.
    pub(super) fn new(index: &'a Index, apart: bool) -> Checked<Self> {
        let catalog = &index.catalog;
        if !apart {
            let (genomes, shift) = (vec![Some(GenomeId(0))], u64::BITS - 1);
            return Ok(Self {
                catalog,
                genomes,
                shift,
            });
        }
        let entries = (64 * catalog.stretches.len()).clamp(1, 1 << 16);
        let shift = (2 * catalog.text_len / entries).max(1).ilog2();
        let genome = |first: u64| {
            let place = catalog.place(TextPos(first))?;
            Ok((place.stretch[1] >= first + (1 << shift)).then_some(place.genome))
        };
        let genomes = (0..catalog.text_len).step_by(1 << shift).map(genome);
        Ok(Self {
            catalog,
            genomes: genomes.collect::<Checked<_>>()?,
            shift,
        })
    }

    #[inline(always)]
    pub(super) fn of(&self, position: TextPos) -> Checked<GenomeId> {
        match self.genomes.get((position.0 >> self.shift) as usize) {
            Some(&Some(genome)) => Ok(genome),
            _ => Ok(self.catalog.place(position)?.genome),
        }
    }
}
