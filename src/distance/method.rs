//! The distances of all pairs, by each method.

use rayon::prelude::*;

use super::indexed::Collection;
use super::matrix::{Comparison, Matrix, Progress};
use super::mumi::mumi;
use super::order::by_sequence;
use super::strangers::{self, NEXT_TO_NOTHING};
use super::{ani, sketch};
use crate::error::Result;
use crate::index::Index;
use crate::index::construction::IndexBuilder;
use crate::search::multi::Genomes;
use crate::search::seeded::{Finder, MAX_GENOME_LEN};
use crate::seq::{GenomeId, PackedGenome};

/// Up to this many genomes, there are few enough pairs for MUMi to be cheap.
const MAX_EXACT_GENOMES: usize = 24;

/// Sketches that stay in the cache while all earlier ones pass by.
const SKETCH_ROWS: usize = 4;

/// What a distance measures.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The share of the genomes that their MUMs do not cover
    #[default]
    Mumi,
    /// An estimate of the share of their 19-mers that the other lacks; far faster
    Sketch,
    /// One less the identity of their one-to-one alignments
    Ani,
    /// As `mumph align` does: MUMi for a few genomes, sketches for many
    Auto,
}

impl Method {
    /// The method that it stands for in a set of this many genomes.
    pub(crate) fn for_genomes(self, genomes: usize) -> Self {
        match self {
            Self::Auto if genomes > MAX_EXACT_GENOMES => Self::Sketch,
            Self::Auto => Self::Mumi,
            other => other,
        }
    }

    /// Bytes of memory for so many `pairs` of `genomes`, these included: the least, and what is likely.
    pub(crate) fn memory(self, genomes: &[PackedGenome], pairs: usize) -> (u64, u64) {
        /// For each base of a genome: a table of K-mers, and the least and the likely for building an index.
        const TABLE: u64 = 18;
        const INDEX: [u64; 2] = [5, 22];
        const SKETCH: u64 = 136 << 10;
        let lengths = || genomes.iter().map(|genome| genome.dna.len() as u64);
        let held = lengths().sum::<u64>() / 4 + 8 * pairs as u64;
        let longest = lengths().max().unwrap_or(0) * u64::from(pairs > 0);
        let at_once = rayon::current_num_threads()
            .min(genomes.len().saturating_sub(1))
            .max(1) as u64;
        let [least, likely] = match self.for_genomes(genomes.len()) {
            Self::Sketch => {
                [SKETCH / 16, SKETCH.min(longest / 4)].map(|each| each * genomes.len() as u64)
            }
            Self::Ani => [INDEX[0] * longest, INDEX[1] * longest * at_once],
            _ if longest > MAX_GENOME_LEN as u64 => INDEX.map(|each| each * longest),
            _ => [TABLE * longest, TABLE * longest * at_once],
        };
        (held + least, held + likely.max(least))
    }
}

/// Some rows of a matrix.
pub(crate) struct Rows {
    /// For each row, the distances to the genomes before it, rounded as they are printed.
    pub(crate) distances: Vec<Vec<f64>>,
    /// Of the pairs in these rows that share next to nothing.
    pub(crate) warning: Option<String>,
}

/// The distances of all pairs.
pub(crate) fn matrix(
    genomes: &[PackedGenome],
    method: Method,
    progress: Progress,
) -> Result<Matrix> {
    let all: Vec<_> = (0..genomes.len()).collect();
    Ok(Matrix::of(
        genomes,
        rows(genomes, &all, method, progress)?.distances,
    ))
}

/// The rows of the rising `numbers`.
pub(crate) fn rows(
    genomes: &[PackedGenome],
    numbers: &[usize],
    method: Method,
    progress: Progress,
) -> Result<Rows> {
    let pairs = || {
        numbers
            .iter()
            .flat_map(|&row| (0..row).map(move |column| [row, column]))
    };
    let mut unrelated = vec![0; genomes.len()];
    let mut count = |pair: [usize; 2], share: f64| {
        pair.into_iter()
            .for_each(|genome| unrelated[genome] += usize::from(share < NEXT_TO_NOTHING));
    };
    let distances = match method.for_genomes(genomes.len()) {
        Method::Ani => {
            let compared =
                ani::compare(&Genomes::new(genomes), &Vec::from_iter(pairs()), progress)?;
            for (pair, comparison) in pairs().zip(&compared) {
                let [query, other] = pair.map(|genome| genomes[genome].dna.len() as f64);
                count(pair, comparison.query_share * query / query.min(other));
            }
            let mut distances = compared.iter().map(|comparison| comparison.distance);
            numbers
                .iter()
                .map(|&row| distances.by_ref().take(row).collect())
                .collect()
        }
        method => {
            let distances = match method {
                Method::Sketch => sketched_rows(genomes, numbers, progress),
                _ => exact_rows(genomes, numbers, progress)?,
            };
            (pairs().zip(distances.iter().flatten()))
                .for_each(|(pair, distance)| count(pair, 1.0 - distance));
            distances
        }
    };
    let counted = genomes.iter().zip(&unrelated);
    let strangers = counted.filter(|&(_, &count)| count > 0 && count + 1 == genomes.len());
    let strangers = Vec::from_iter(strangers.map(|(genome, _)| &genome.name[..]));
    let pairs = unrelated.iter().sum::<usize>() / 2;
    let of_pairs = (pairs > 0 && method == Method::Ani).then(|| format!(
        "in {pairs} pairs next to nothing aligns, and their distances rest on that little; compare each group of related genomes alone"
    ));
    let warning = strangers::warning(&strangers, "any other genome").or(of_pairs);
    Ok(Rows { distances, warning })
}

/// Hands `take` each query, in order, with its comparisons to the `wanted` genomes of `index`. The method is MUMi or ANI.
/// Returns a warning of the queries that share next to nothing with them.
pub(crate) fn against_index<'a>(
    (index, wanted): (&Index, &[GenomeId]),
    queries: &'a [PackedGenome],
    method: Method,
    progress: Progress,
    take: &mut dyn FnMut(&PackedGenome, &[Comparison]) -> Result<()>,
) -> Result<Option<String>> {
    let (count, mut strangers) = (wanted.len(), Vec::new());
    let mut take = |query: &'a PackedGenome, row: &[Comparison]| {
        if row.iter().all(|pair| pair.query_share < NEXT_TO_NOTHING) {
            strangers.push(&query.name[..]);
        }
        take(query, row)
    };
    if method == Method::Ani {
        let pairs_of = |query| (0..count).map(move |genome| [query, queries.len() + genome]);
        let pairs: Vec<_> = (0..queries.len()).flat_map(pairs_of).collect();
        let compared = ani::compare(
            &Genomes::new(queries).with_index(index, wanted)?,
            &pairs,
            progress,
        )?;
        let mut rows = queries.iter().zip(compared.chunks(count.max(1)));
        rows.try_for_each(|(query, row)| take(query, row))?;
    } else if index.links().is_some() {
        // MUMi rests on matches that a link index cannot give, so its genomes are compared as from their files.
        let (records, mut rows) = (
            index.checked(index.records_by_genome())?,
            vec![Vec::new(); queries.len()],
        );
        for (number, records) in (0..).zip(&records) {
            let genome = index.checked(index.extract_genome(GenomeId(number), records))?;
            let alone = IndexBuilder::new().add_packed(&genome).build()?;
            let collection = Collection::new(&alone)?;
            (rows.par_iter_mut().zip(queries)).try_for_each(|(row, query)| {
                collection.compare(query).map(|pair| row.extend(pair))
            })?;
            progress(queries.len() as u64);
        }
        (queries.iter().zip(&rows)).try_for_each(|(query, row)| take(query, row))?;
    } else {
        let collection = Collection::new(index)?;
        // Each query in flight holds its MUMs against every genome, so they are few.
        for queries in queries.chunks(rayon::current_num_threads()) {
            let rows = queries.par_iter().map(|query| collection.compare(query));
            for (query, row) in queries.iter().zip(rows.collect::<Result<Vec<_>>>()?) {
                progress(count as u64);
                take(
                    query,
                    &Vec::from_iter(wanted.iter().map(|genome| row[genome.index()])),
                )?;
            }
        }
    }
    Ok(strangers::warning(
        &strangers,
        &format!("any genome of {}", index.name),
    ))
}

fn sketched_rows(genomes: &[PackedGenome], numbers: &[usize], progress: Progress) -> Vec<Vec<f64>> {
    let sketches = sketch::sketches(genomes);
    let distance = |row: usize, column: usize| match sketches[row].distance(&sketches[column]) {
        // A genome without a word still equals its copy.
        1.0 if by_sequence(&genomes[row], &genomes[column]).is_eq() => 0.0,
        distance => distance,
    };
    let block = |numbers: &[usize]| {
        let mut rows: Vec<_> = numbers.iter().map(|&len| Vec::with_capacity(len)).collect();
        for column in 0..sketches.len() {
            for (row, &number) in rows.iter_mut().zip(numbers) {
                row.extend((column < number).then(|| distance(number, column)));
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
    let mut finder = Finder::new(genome)?;
    let distance = |other: &PackedGenome| {
        let matches = finder.matches(other, 0..other.records())?;
        Some(mumi(&matches, [genome, other]).ok()?.distance)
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
        Ok(collection.compare(other)?[0].distance)
    };
    others.par_iter().map(distance).collect()
}
