//! The sizes of the suffix-array layout, and the memory and the steps of its build.

use super::buckets::{MAX_RADIX_LEN, Prefixes};
use super::cover::DifferenceCover;
use super::text::{FinishedText, PackedText};
use super::ties::{BYTES_WHILE_RANKING, rank_samples};
use crate::error::Result;
use crate::index::bits::width_for;
use crate::index::catalog::Catalog;
use crate::index::construction::clock::{BuildStage, Clock};
use crate::index::construction::dealing::BucketSizes;
use crate::index::handle::{Index, Layout};
use crate::index::kmers::KmerFilter;
use crate::index::spool::Storage;
use crate::seq::cpu;
use crate::seq::dna::OTHER;

/// The bits a base that the layout may take, less some for the checksums and the catalog. The K-mer
/// filter gets what the other parts leave.
const BITS_PER_BASE: f64 = 35.7;

/// With fewer bits for a K-mer, the K-mer filter would pass too many to pay. More gain little where a lookup is so cheap.
const MIN_BITS_PER_KMER: u64 = 4;
const MAX_BITS_PER_KMER: u64 = 8;

/// A prefix has at least so many rows on average, and fewer than twice as many.
const ROWS_PER_PREFIX: u64 = 12;

/// Each pass scans the whole text, so their number is kept between these.
const USUAL_PASSES: usize = 3;
const MAX_PASSES: usize = 64;

/// Internal sizes. No answer depends on them, and tests shrink them to reach every branch.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SuffixTuning {
    /// Of the difference cover: a power of two.
    pub(crate) period: usize,
    /// No pass is made smaller than this without need.
    pub(crate) least_pass: usize,
    /// Buckets of about so many suffixes are sorted in the nearest caches.
    pub(crate) bucket_len: usize,
    /// What is otherwise chosen by the data.
    pub(crate) prefix_bits: Option<u32>,
    pub(crate) filter_k: Option<usize>,
}

impl Default for SuffixTuning {
    fn default() -> Self {
        Self {
            period: 1024,
            least_pass: 1 << 20,
            bucket_len: 1 << 11,
            prefix_bits: None,
            filter_k: None,
        }
    }
}

/// The parts whose size follows from the length of the text and its number of distinct K-mers.
struct PartSizes {
    prefix_bits: u32,
    /// 0 for no K-mer filter.
    filter_bits: u64,
    /// Of the suffix array and its prefix table.
    array_bits: u64,
}

impl PartSizes {
    fn new(n: u64, distinct: u64) -> Self {
        let prefix_bits = (n / ROWS_PER_PREFIX).max(1).ilog2();
        let array_bits = (n + (1 << prefix_bits)) * u64::from(width_for(n));
        let left = (((BITS_PER_BASE - 2.0) * n as f64) as u64).saturating_sub(array_bits);
        let filter_bits = match left.min(MAX_BITS_PER_KMER * distinct) {
            bits if bits < MIN_BITS_PER_KMER * distinct => 0,
            bits => bits,
        };
        Self {
            prefix_bits,
            filter_bits,
            array_bits,
        }
    }
}

/// A text that has been read, and is to get the suffix-array layout.
pub(in crate::index::construction) struct SuffixPlan {
    text: PackedText,
    catalog: Catalog,
    tuning: SuffixTuning,
    shape: PartSizes,
    cover: DifferenceCover,
    counted: BucketSizes,
    /// No pass can hold fewer suffixes.
    largest_bucket: usize,
}

impl SuffixPlan {
    /// The bytes of the index of a text of `n` letters, with so many `distinct` K-mers.
    pub(in crate::index::construction) fn index_size(n: u64, distinct: u64) -> u64 {
        let shape = PartSizes::new(n, distinct);
        (2 * n + shape.array_bits + shape.filter_bits) / 8
    }

    /// No less than the least [memory](Self::memory) for such a text, unless it is mostly one short repeat.
    pub(in crate::index::construction) fn estimate(
        n: u64,
        distinct: u64,
        tuning: SuffixTuning,
    ) -> u64 {
        let samples = DifferenceCover::new(tuning.period).places(n as usize);
        let busiest = (BYTES_WHILE_RANKING * samples) as u64;
        let counts = 32
            * (rayon::current_num_threads() as u64 + 1)
            * (n / tuning.bucket_len as u64).min(1 << 16);
        n / 4 + counts + busiest.max(PartSizes::new(n, distinct).filter_bits / 8)
    }

    /// `text` lacks only its last letter.
    pub(in crate::index::construction) fn new(
        mut text: PackedText,
        catalog: Catalog,
        distinct: u64,
        tuning: SuffixTuning,
    ) -> Self {
        text.push(&[OTHER]);
        let mut shape = PartSizes::new(text.len() as u64, distinct);
        shape.prefix_bits = tuning.prefix_bits.unwrap_or(shape.prefix_bits);
        let bucket_bits = text.len().ilog2().saturating_sub(tuning.bucket_len.ilog2());
        let counted = BucketSizes::new(&Prefixes {
            text: &FinishedText::new(&text),
            bits: bucket_bits.min(16).min(shape.prefix_bits),
        });
        // The ranks of the samples have 31 bits.
        let period = tuning.period
            << (2
                * (text.len() >> 35)
                    .checked_ilog2()
                    .map_or(0, |bits| bits + 1));
        Self {
            cover: DifferenceCover::new(period),
            text,
            catalog,
            tuning,
            shape,
            largest_bucket: counted.largest(1),
            counted,
        }
    }

    /// The bytes that the build holds when the finished parts are in files, and a pass has `room` suffixes.
    fn memory_with(&self, room: usize) -> u64 {
        let samples = self.cover.places(self.text.len());
        let spare = 8 * self.largest_bucket.min(MAX_RADIX_LEN) * rayon::current_num_threads();
        let sorting = 4 * samples + 8 * room + spare;
        let busiest = sorting
            .max(BYTES_WHILE_RANKING * samples)
            .max(self.shape.filter_bits as usize / 8);
        (self.text.memory() + self.counted.memory() + busiest) as u64
    }

    fn least_room(&self) -> usize {
        self.largest_bucket
            .max(self.text.bases().div_ceil(MAX_PASSES))
    }

    fn usual_room(&self) -> usize {
        let share = self.text.bases().div_ceil(USUAL_PASSES) + self.largest_bucket;
        share.max(self.tuning.least_pass.min(self.text.bases()))
    }

    /// Bytes of memory: the least that the build can take, and what it takes without a bound.
    pub(in crate::index::construction) fn memory(&self) -> (u64, u64) {
        let unbounded = self.memory_with(self.usual_room()) + self.shape.array_bits / 8;
        (self.memory_with(self.least_room()), unbounded)
    }

    /// `bound` is at least the least [memory](Self::memory). It changes no byte of the index.
    pub(in crate::index::construction) fn build(
        self,
        bound: u64,
        clock: &mut Clock,
    ) -> Result<Index> {
        let storage = if bound >= self.memory().1 {
            Storage::Memory
        } else {
            Storage::TemporaryFile
        };
        let mut room = self.usual_room();
        while room > self.least_room() && self.memory_with(room) > bound {
            room = self.least_room().max(room - room.div_ceil(32));
        }
        clock.begin(BuildStage::RANK);
        let text = FinishedText::new(&self.text);
        let ranks = rank_samples(&text, &self.cover)?;
        cpu::release_freed_memory();
        clock.begin(BuildStage::SORT);
        let prefixes = Prefixes {
            text: &text,
            bits: self.counted.sizes.len().ilog2(),
        };
        let array = prefixes.sort(&self.counted, &ranks, self.shape.prefix_bits, room, storage)?;
        drop(ranks);
        cpu::release_freed_memory();

        clock.begin(BuildStage::KMERS);
        let n = self.text.len();
        let k = self
            .tuning
            .filter_k
            .unwrap_or(KmerFilter::k_for(array.runs));
        let kmers = match self.shape.filter_bits {
            0 => KmerFilter::passing_all(),
            bits => KmerFilter::of_text(k, bits, n, |range, codes| {
                self.text.append_codes(range, codes)
            }),
        };
        Ok(Index::assemble(
            n as u64,
            self.catalog,
            self.text.into_grammar(),
            kmers,
            Layout::Suffixes(array),
        ))
    }
}
