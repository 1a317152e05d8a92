//! The number of SNPs between each two genomes.

use std::convert::Infallible;

use super::table::SnpTable;
use crate::seq::cpu;
use crate::seq::ranges::{self, RangeList};

/// Stands for a pair with no core column in common.
const NONE: u32 = u32::MAX;

/// For each pair, the core columns where both have a base and the bases differ.
///
/// Space: 4 bytes for each pair in each order. Time: the number of genomes, for each SNP and for each
/// base that is not its column's commonest.
pub(crate) struct SnpDistances {
    genomes: usize,
    cells: Vec<u32>,
}

impl SnpDistances {
    pub(crate) fn new(table: &SnpTable) -> Self {
        let genomes = table.genomes();
        let mut cells = vec![0; genomes * genomes];
        let Ok(()) = table.try_for_each_column::<Infallible>(table.snps(), |_, codes| {
            cpu::vectorised(
                #[inline(always)]
                || add_column(codes, &mut cells),
            );
            Ok(())
        });
        let held: Vec<RangeList> = (0..genomes)
            .map(|genome| table.core_of(genome).collect())
            .collect();
        let sizes: Vec<usize> = held
            .iter()
            .map(|held| ranges::size(held.iter().cloned()))
            .collect();
        let core = table.core_len();
        let meet = |a: usize, b: usize| {
            let mut common = held[a]
                .iter()
                .flat_map(|sites| ranges::within(&held[b], sites.clone()));
            sizes[a] + sizes[b] > core || common.next().is_some()
        };
        for (a, b) in (0..genomes).flat_map(|b| (0..b).map(move |a| (a, b))) {
            let distance = match cells[a * genomes + b] + cells[b * genomes + a] {
                0 if !meet(a, b) => NONE,
                distance => distance,
            };
            (cells[a * genomes + b], cells[b * genomes + a]) = (distance, distance);
        }
        Self { genomes, cells }
    }

    /// `None` if two genomes have no core column in common. A genome is at 0 from itself.
    pub(crate) fn get(&self, a: usize, b: usize) -> Option<u32> {
        Some(self.cells[a * self.genomes + b]).filter(|&distance| distance != NONE)
    }
}

/// Counts each pair of different bases once, in the row of the genome whose base is the rarer.
#[inline(always)]
fn add_column(codes: &[u8], cells: &mut [u32]) {
    let count = |base: u8| {
        codes
            .iter()
            .map(|&code| u32::from(code == base))
            .sum::<u32>()
    };
    let mut bases = [0, 1, 2, 3].map(|base| (count(base), base));
    bases.sort_unstable();
    let [_, (_, b), (_, c), (_, d)] = bases;
    let commoner = [[b, c, d], [c, d, d], [d, d, d]];
    for (&(count, base), commoner) in bases.iter().zip(commoner) {
        for genome in memchr::memchr_iter(base, codes).take(count as usize) {
            let row = &mut cells[genome * codes.len()..][..codes.len()];
            for (cell, &code) in row.iter_mut().zip(codes) {
                *cell += u32::from(
                    (code == commoner[0]) | (code == commoner[1]) | (code == commoner[2]),
                );
            }
        }
    }
}
