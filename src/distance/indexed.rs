//! A genome's MUMi distance to every genome of an index, from one search.

use std::ops::Range;

use rayon::prelude::*;

use super::matrix::Comparison;
use super::mumi::{Compared, mumi};
use crate::error::Result;
use crate::index::{Damaged, Index};
use crate::search::seeded::MIN_LENGTH;
use crate::search::{Options, Search};
use crate::seq::dna::PackedDna;
use crate::seq::{Match, PackedGenome, TextPos};

/// The genomes of an index.
pub(super) struct Collection<'a> {
    index: &'a Index,
    options: Options,
    genomes: Vec<Member<'a>>,
}

/// One of them, in the positions of the index's text.
#[derive(Clone)]
struct Member<'a> {
    index: &'a Index,
    len: u64,
    stretches: Vec<(Range<usize>, u32)>,
}

impl Compared for Member<'_> {
    fn len(&self) -> u64 {
        self.len
    }

    fn stretches(&self) -> &[(Range<usize>, u32)] {
        &self.stretches
    }

    fn bases(&self, range: Range<usize>) -> Result<PackedDna> {
        let (index, mut codes, mut bases) = (self.index, Vec::new(), PackedDna::default());
        let place = index.checked(index.catalog.place(TextPos(range.start as u64)))?;
        let in_record = place.offset..place.offset + range.len() as u64;
        index.checked(index.extract(place.record, in_record, &mut codes))?;
        bases.extend(&codes);
        Ok(bases)
    }
}

impl<'a> Collection<'a> {
    pub(super) fn new(index: &'a Index) -> Result<Self> {
        let empty = Member {
            index,
            len: 0,
            stretches: Vec::new(),
        };
        let mut genomes = vec![empty; index.genomes()];
        let mut list = || {
            for record in 0..index.catalog.records.len() {
                let [len, genome] = index.catalog.records.get(record)?;
                genomes.get_mut(genome as usize).ok_or(Damaged)?.len += len;
            }
            for stretch in index.catalog.stretches_from(0, 0)? {
                let stretch = stretch?;
                let [_, genome] = index.catalog.records.get(stretch.record)?;
                let range = stretch.text.0 as usize..(stretch.text.0 + stretch.len) as usize;
                genomes[genome as usize]
                    .stretches
                    .push((range, stretch.record as u32));
            }
            Ok(())
        };
        index.checked(list())?;
        let options = Options {
            whole_query: true,
            ..Options::default().min_length(MIN_LENGTH).per_genome(true)
        };
        Ok(Self {
            index,
            options,
            genomes,
        })
    }

    /// In the order of the index's genomes.
    pub(super) fn compare(&self, query: &PackedGenome) -> Result<Vec<Comparison>> {
        let mut mums = vec![Vec::new(); self.genomes.len()];
        for mut mum in Search::new(self.index, &self.options)?.collect(query)? {
            mum.query += query.start(std::mem::take(&mut mum.record) as usize) as u64;
            mums[mum.genome.index()].push(mum);
        }
        let compare = |(mums, genome): (Vec<Match>, &Member)| mumi(&mums, [genome, query]);
        mums.into_par_iter()
            .zip(&self.genomes)
            .map(compare)
            .collect()
    }
}
