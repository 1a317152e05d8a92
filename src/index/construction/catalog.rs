//! Notes the genomes, records and stretches of a reference as it streams by.

use std::sync::Arc;

use rayon::prelude::*;

use crate::index::catalog::{Catalog, Names};
use crate::index::table::Packed;
use crate::index::tiling::Tiling;
use crate::seq::NameList;

/// The columns are those of [`Catalog`].
#[derive(Default)]
pub(super) struct CatalogBuilder {
    stretches: Vec<[u64; 3]>,
    records: Vec<[u64; 2]>,
    record_names: NameList,
    genome_names: NameList,
    /// The bytes of its entries. Once it `is_closed`, it only counts them.
    bytes: usize,
    pub(super) is_closed: bool,
}

impl CatalogBuilder {
    /// `genome` is a known one, or the next.
    pub(super) fn begin_record(&mut self, genome: usize, genome_name: &[u8], name: &[u8]) {
        self.bytes += 24 + name.len();
        if self.is_closed {
            return;
        } else if genome == self.genome_names.len() {
            self.genome_names.push(genome_name);
        }
        self.record_names.push(name);
        self.records.push([0, genome as u64]);
    }

    /// A stretch starts at `position` of the text, `ahead` positions past the record's end so far.
    pub(super) fn begin_stretch(&mut self, position: u64, ahead: usize) {
        self.bytes += 24;
        if self.is_closed {
            return;
        }
        let record = self.records.len() - 1;
        self.stretches.push([
            position,
            record as u64,
            self.records[record][0] + ahead as u64,
        ]);
    }

    pub(super) fn lengthen_record(&mut self, positions: usize) {
        if let Some([len, _]) = self.records.last_mut() {
            *len += positions as u64;
        }
    }

    /// About the bytes that a build takes for the records and stretches, in all its tables.
    pub(super) fn estimate(&self) -> u64 {
        3 * self.bytes as u64
    }

    /// `n` is the length of the text.
    pub(super) fn finish(self, n: u64) -> Catalog {
        let record_names = Arc::new(Names::new(&self.record_names));
        Catalog {
            text_len: n - 1,
            bases: self.records.iter().map(|[len, _]| len).sum(),
            shares_names: self.genome_names.len() > 1 && self.shares_names(),
            records: Packed::new(&self.records),
            genome_names: if self.genome_names == self.record_names {
                record_names.clone()
            } else {
                Arc::new(Names::new(&self.genome_names))
            },
            record_names,
            stretches: Tiling::new(self.stretches, n),
        }
    }

    fn shares_names(&self) -> bool {
        let name = |record: usize| self.record_names.get(record);
        let mut records: Vec<usize> = (0..self.records.len()).collect();
        records.par_sort_unstable_by_key(|&record| name(record));
        (records.windows(2)).any(|pair| {
            name(pair[0]) == name(pair[1]) && self.records[pair[0]][1] != self.records[pair[1]][1]
        })
    }
}
