//! Distances between genomes: MUMi, or a [`sketch`]ed one for large sets.
//!
//! MUMi needs the MUMs of every pair, and the quickest way to them is [`pairwise`]. Genomes
//! that are too long or too repetitive for it go through an r-index, as queries against a saved
//! index do. Both ways find the same MUMs.

mod indexed;
pub(crate) mod matrix;
pub(crate) mod mumi;
pub(crate) mod packed;
mod sketch;
#[cfg(test)]
mod tests;
pub(crate) mod tree;

use rayon::prelude::*;

pub(crate) use self::indexed::Collection;
pub(crate) use self::matrix::{Format, Matrix, push_header, push_row};
use self::mumi::mumi;
pub(crate) use self::packed::{PackedGenome, Packer};
use crate::error::Result;
pub(crate) use crate::formats::distances::parts::{Part, gather};
use crate::formats::input::Genome;
use crate::index::construction::IndexBuilder;
use crate::search::seeded::copies::Copies;
use crate::search::seeded::seeds::Seeds;

/// Told of each number of pairs done.
pub(crate) type Progress<'a> = &'a (dyn Fn(u64) + Sync);

/// Up to this many genomes, there are few enough pairs for MUMi to be cheap.
const MAX_EXACT_GENOMES: usize = 24;

/// Sketches that stay in the cache while all earlier ones pass by.
const SKETCH_ROWS: usize = 4;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Method {
    /// The share of the genomes that their MUMs do not cover
    #[default]
    Mumi,
    /// An estimate of the share of their 19-mers that the other lacks; far faster
    Sketch,
    /// As `mumph align` does: MUMi for a few genomes, sketches for many
    Auto,
}

impl Method {
    pub(crate) fn sketches(self, genomes: usize) -> bool {
        self == Self::Sketch || self == Self::Auto && genomes > MAX_EXACT_GENOMES
    }
}

/// The distances of all pairs, rounded as they are printed.
pub(crate) fn matrix(genomes: &[Genome], method: Method) -> Result<Matrix> {
    let packed: Vec<_> = genomes.par_iter().map(PackedGenome::new).collect();
    matrix_of_packed(&packed, method, &|_| {})
}

pub(crate) fn matrix_of_packed(
    genomes: &[PackedGenome],
    method: Method,
    progress: Progress,
) -> Result<Matrix> {
    let all: Vec<_> = (0..genomes.len()).collect();
    Ok(Matrix {
        names: genomes.iter().map(|genome| genome.name.clone()).collect(),
        rows: rows(genomes, &all, method, progress)?,
    })
}

/// For each of the rising `numbers`: that genome's distances to those before it.
pub(crate) fn rows(
    genomes: &[PackedGenome],
    numbers: &[usize],
    method: Method,
    progress: Progress,
) -> Result<Vec<Vec<f64>>> {
    if method.sketches(genomes.len()) {
        Ok(sketched_rows(genomes, numbers, progress))
    } else {
        exact_rows(genomes, numbers, progress)
    }
}

fn sketched_rows(genomes: &[PackedGenome], numbers: &[usize], progress: Progress) -> Vec<Vec<f64>> {
    let sketches = sketch::sketches(genomes);
    let block = |numbers: &[usize]| {
        let mut rows: Vec<_> = numbers.iter().map(|&len| Vec::with_capacity(len)).collect();
        for (column, other) in sketches.iter().enumerate() {
            for (row, &number) in rows.iter_mut().zip(numbers) {
                row.extend((column < number).then(|| sketches[number].distance(other)));
            }
        }
        progress(numbers.iter().sum::<usize>() as u64);
        rows
    };
    let blocks = numbers.par_chunks(SKETCH_ROWS).with_max_len(1);
    blocks.flat_map_iter(block).collect()
}

fn exact_rows(
    genomes: &[PackedGenome],
    numbers: &[usize],
    progress: Progress,
) -> Result<Vec<Vec<f64>>> {
    let mut rows = vec![None; numbers.len()];
    // Longest first, so that the threads end together.
    let longest_first = rows.iter_mut().zip(numbers).rev().par_bridge();
    longest_first.for_each(|(row, &number)| {
        *row = seeded_row(&genomes[number], &genomes[..number]);
        progress(row.as_ref().map_or(0, Vec::len) as u64);
    });
    // One r-index at a time, since each may take much memory.
    let complete = |(row, &number): (Option<_>, &usize)| {
        row.map_or_else(
            || indexed_row(&genomes[number], &genomes[..number], progress),
            Ok,
        )
    };
    rows.into_iter().zip(numbers).map(complete).collect()
}

fn seeded_row(genome: &PackedGenome, others: &[PackedGenome]) -> Option<Vec<f64>> {
    if others.is_empty() {
        return Some(Vec::new());
    }
    let (seeds, mut copies) = (Seeds::new(genome)?, Copies::default());
    let distance = |other: &PackedGenome| {
        crate::search::seeded::scan::matches(&seeds, &mut copies, other)
            .map(|matches| mumi(&matches, [genome.len, other.len]))
    };
    others.iter().map(distance).collect()
}

fn indexed_row(
    genome: &PackedGenome,
    others: &[PackedGenome],
    progress: Progress,
) -> Result<Vec<f64>> {
    let add = |builder: IndexBuilder, letters| builder.add_record("", "", letters);
    let index = genome.spelled().fold(IndexBuilder::new(), add).build()?;
    let collection = Collection::with_lengths(&index, vec![genome.len]);
    let distance = |other| {
        progress(1);
        Ok(collection.distances(other)?[0])
    };
    others.par_iter().map(distance).collect()
}
