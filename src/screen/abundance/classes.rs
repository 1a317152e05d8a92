//! Groups the K-mers of the reads by the genomes that hold them, in one pass over the index's text.

use std::hash::BuildHasher;

use foldhash::HashMap;
use foldhash::quality::FixedState;
use rayon::prelude::*;

use super::counts::ReadCounts;
use super::kmers::{self, K};
use crate::index::{Checked, Damaged, Index};

/// The positions of a record that one task reads.
const TASK_LEN: u64 = 1 << 18;
/// The counted K-mers on each side of one that tell the depth around it.
const NEIGHBOURS: usize = 16;
/// In place of the number of a K-mer that no read has.
const UNSEEN: u32 = u32::MAX;

/// A set of small numbers.
#[derive(Clone)]
pub(super) struct BitSet(Vec<u64>);

impl BitSet {
    fn new(len: usize) -> Self {
        Self(vec![0; len.div_ceil(64)])
    }

    pub(super) fn contains(&self, at: usize) -> bool {
        self.0[at / 64] >> (at % 64) & 1 == 1
    }

    fn insert(&mut self, at: usize) {
        self.0[at / 64] |= 1 << (at % 64);
    }

    /// How many numbers are in just one of the two.
    pub(super) fn distance(&self, other: &Self) -> u32 {
        let words = self.0.iter().zip(&other.0);
        words.map(|(a, b)| (a ^ b).count_ones()).sum()
    }

    pub(super) fn without<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = usize> {
        let words = self.0.iter().zip(&other.0).map(|(a, b)| a & !b).enumerate();
        words.flat_map(|(at, mut word)| {
            std::iter::from_fn(move || {
                let bit = (word != 0).then(|| word.trailing_zeros() as usize)?;
                word &= word - 1;
                Some(64 * at + bit)
            })
        })
    }
}

/// K-mers of the reads that the same genomes hold, amid about the same depth.
#[derive(Clone, Copy, Default)]
pub(super) struct Class {
    /// The sum of their counts. That of a repeat is divided by its number of copies.
    pub(super) count: f64,
    /// The count that errors would give each, if it differs in one base from the sequence that is present.
    pub(super) noise: f64,
}

/// What one genome has of the classes.
pub(super) struct Holdings {
    pub(super) classes: BitSet,
    /// Its counted K-mers, and how many of them the reads have.
    pub(super) kmers: f64,
    pub(super) seen: f64,
}

pub(super) struct Classes {
    pub(super) classes: Vec<Class>,
    pub(super) genomes: Vec<Holdings>,
    /// A genome with no sequence.
    pub(super) nothing: Holdings,
    /// The noise of a class, for each unit of the depth around it.
    pub(super) confusion: f64,
}

/// What the pass has learnt of one K-mer of the reads.
#[derive(Clone, Copy, Default)]
struct Sightings {
    /// The sum of the hashes of its genomes, which stands for their set.
    signature: u64,
    genomes: u32,
    occurrences: u32,
    /// The upper quartile of the counts around its first occurrence.
    background: u32,
}

impl Classes {
    pub(super) fn new(index: &Index, reads: &ReadCounts) -> Checked<Self> {
        let mut sorted = Vec::from_iter(reads.kmers.iter().map(|(&kmer, &count)| (kmer, count)));
        sorted.par_sort_unstable();
        let numbers: HashMap<u64, u32> = (sorted.iter().map(|&(kmer, _)| kmer).zip(0..)).collect();
        let counts = Vec::from_iter(sorted.into_iter().map(|(_, count)| count));
        let empty = |len| Holdings {
            classes: BitSet::new(len),
            kmers: 0.0,
            seen: 0.0,
        };
        // Until the classes are known, each K-mer is one of its own.
        let mut genomes = Vec::from_iter((0..index.genomes()).map(|_| empty(counts.len())));
        let mut sightings = vec![Sightings::default(); counts.len()];
        read_text(index, &numbers, |genome, found| {
            let holdings = genomes.get_mut(genome).ok_or(Damaged)?;
            let hash = FixedState::default().hash_one(genome);
            for (at, &number) in found.iter().enumerate() {
                let Some(kmer) = sightings.get_mut(number as usize) else {
                    holdings.kmers += 1.0;
                    continue;
                };
                if kmer.occurrences == 0 {
                    kmer.background = background(found, at, &counts);
                }
                kmer.occurrences = kmer.occurrences.saturating_add(1);
                if !holdings.classes.contains(number as usize) {
                    holdings.classes.insert(number as usize);
                    holdings.kmers += 1.0;
                    holdings.seen += 1.0;
                    kmer.signature = kmer.signature.wrapping_add(hash);
                    kmer.genomes += 1;
                }
            }
            Ok(())
        })?;

        let (classes, examples) = group(&sightings, &counts, reads.confusion());
        genomes.par_iter_mut().for_each(|holdings| {
            let kmers = std::mem::replace(&mut holdings.classes, BitSet::new(classes.len()));
            let held = (0..classes.len()).filter(|&class| kmers.contains(examples[class]));
            held.for_each(|class| holdings.classes.insert(class));
        });
        Ok(Self {
            nothing: empty(classes.len()),
            confusion: reads.confusion(),
            classes,
            genomes,
        })
    }
}

/// Hands `visit` each stretch of the text in order: its genome, and the `numbers` of its counted K-mers.
fn read_text(
    index: &Index,
    numbers: &HashMap<u64, u32>,
    mut visit: impl FnMut(usize, &[u32]) -> Checked<()>,
) -> Checked<()> {
    let mut tasks = Vec::new();
    for record in 0..index.catalog.records.len() {
        let [len, genome] = index.catalog.records.get(record)?;
        let starts = (0..len).step_by(TASK_LEN as usize);
        let range = |start| start..len.min(start + TASK_LEN + K as u64 - 1);
        tasks.extend(starts.map(|start| (genome as usize, record, range(start))));
    }
    for tasks in tasks.chunks(16 * rayon::current_num_threads()) {
        let found = tasks.par_iter().map(|(_, record, range)| {
            let (mut codes, mut found) = (Vec::new(), Vec::new());
            index.extract(*record, range.clone(), &mut codes)?;
            kmers::sample(&codes, &mut found);
            let number = |kmer| numbers.get(kmer).copied().unwrap_or(UNSEEN);
            Ok(Vec::from_iter(found.iter().map(number)))
        });
        for (task, found) in tasks.iter().zip(found.collect::<Checked<Vec<_>>>()?) {
            visit(task.0, &found)?;
        }
    }
    Ok(())
}

fn background(found: &[u32], at: usize, counts: &[u32]) -> u32 {
    let near = &found[at.saturating_sub(NEIGHBOURS)..found.len().min(at + NEIGHBOURS + 1)];
    let mut depths = [0; 2 * NEIGHBOURS + 1];
    for (depth, &number) in depths.iter_mut().zip(near) {
        *depth = counts.get(number as usize).copied().unwrap_or(0);
    }
    let quartile = depths[..near.len()].select_nth_unstable(near.len() * 3 / 4);
    (*quartile.1).max(1)
}

/// The classes, and the number of one K-mer of each.
fn group(sightings: &[Sightings], counts: &[u32], confusion: f64) -> (Vec<Class>, Vec<usize>) {
    let (mut classes, mut examples) = (Vec::<Class>::new(), Vec::new());
    let mut numbers = HashMap::default();
    for (number, kmer) in sightings.iter().enumerate() {
        let copies = f64::from(kmer.occurrences.max(1)) / f64::from(kmer.genomes.max(1));
        let depth = (f64::from(kmer.background) / copies).max(1.0);
        let key = (kmer.signature, depth.log2() as u32);
        let class = *numbers.entry(key).or_insert(classes.len());
        if class == classes.len() {
            classes.push(Class::default());
            examples.push(number);
        }
        classes[class].add(Class {
            count: f64::from(counts[number]) / copies,
            noise: confusion * depth,
        });
    }
    (classes, examples)
}

impl Class {
    /// Takes in another, and averages their noise.
    pub(super) fn add(&mut self, other: Self) {
        self.count += other.count;
        self.noise += (other.noise - self.noise) * other.count / self.count;
    }
}
