//! The sizes and choices of a build.

use crate::index::kmers::MAX_K;

/// Internal sizes. No answer depends on them, and tests shrink them to reach every branch.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tuning {
    /// The length of a trigger, and the mean distance between two.
    pub(crate) window: usize,
    pub(crate) period: u64,
    /// Letters or rows in one task.
    pub(crate) task: usize,
    /// A level of the grammar must save one piece for this many plain bases.
    pub(crate) bases_per_piece: u64,
    /// The shortest and the longest repeated match that a walk may jump over.
    pub(crate) unique_lengths: [u32; 2],
    /// What is otherwise chosen by the data.
    pub(crate) direct: Option<bool>,
    pub(crate) filter_k: Option<usize>,
    pub(crate) start_k: Option<usize>,
    /// The longest text that is sorted with 32-bit integers.
    pub(crate) narrow: usize,
}

impl Default for Tuning {
    fn default() -> Self {
        Self {
            // Every K-mer then lies inside a phrase.
            window: MAX_K - 1,
            period: 100,
            task: 1 << 15,
            bases_per_piece: 160,
            unique_lengths: [48, u32::MAX],
            direct: None,
            filter_k: None,
            start_k: None,
            narrow: i32::MAX as usize - 1,
        }
    }
}
