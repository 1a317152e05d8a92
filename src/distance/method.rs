//! The distances of all pairs, by each method.

use rayon::prelude::*;

use super::indexed::Collection;
use super::matrix::Matrix;
use super::mumi::mumi;
use super::sketch;
use crate::error::Result;
use crate::index::construction::IndexBuilder;
use crate::search::seeded::{self, Copies, Seeds};
use crate::seq::PackedGenome;

/// Told of each number of pairs done.
pub(crate) type Progress<'a> = &'a (dyn Fn(u64) + Sync);

/// Up to this many genomes, there are few enough pairs for MUMi to be cheap.
const MAX_EXACT_GENOMES: usize = 24;

/// Sketches that stay in the cache while all earlier ones pass by.
const SKETCH_ROWS: usize = 4;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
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
pub(crate) fn matrix(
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

pub(super) fn seeded_row(genome: &PackedGenome, others: &[PackedGenome]) -> Option<Vec<f64>> {
    if others.is_empty() {
        return Some(Vec::new());
    }
    let (seeds, mut copies) = (Seeds::new(genome)?, Copies::default());
    let distance = |other: &PackedGenome| {
        seeded::matches(&seeds, &mut copies, other).map(|matches| {
            mumi(
                &matches,
                [genome, other].map(|genome| genome.dna.len() as u64),
            )
        })
    };
    others.iter().map(distance).collect()
}

pub(super) fn indexed_row(
    genome: &PackedGenome,
    others: &[PackedGenome],
    progress: Progress,
) -> Result<Vec<f64>> {
    let index = IndexBuilder::new().add_packed(genome).build()?;
    let collection = Collection::new(&index)?;
    let distance = |other| {
        progress(1);
        Ok(collection.distances(other)?[0])
    };
    others.par_iter().map(distance).collect()
}
