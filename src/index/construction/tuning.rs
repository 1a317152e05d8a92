//! The sizes and choices of a build.

use crate::index::kmers::MAX_K;
use crate::index::runs::bwt::MAX_LCP_CAP;

/// Internal sizes. No answer depends on them, and tests shrink them to reach every branch.
#[derive(Clone, Copy, Debug)]
pub(crate) struct RunTuning {
    /// The length of a trigger, and the mean distance between two.
    pub(crate) window: usize,
    pub(crate) period: u64,
    /// Letters or rows in one task.
    pub(crate) task: usize,
    /// A level of the grammar must save one segment for this many plain bases.
    pub(crate) bases_per_segment: u64,
    /// The runs hold LCP values up to this, which is at most [`MAX_LCP_CAP`].
    pub(crate) lcp_cap: u32,
    /// The suffixes of a phrase of so many letters are ranked by induced sorting. At least 16.
    pub(crate) long_phrase: usize,
    /// What is otherwise chosen by the data.
    pub(crate) filter_k: Option<usize>,
    pub(crate) start_k: Option<usize>,
    /// The longest text that is sorted with 32-bit integers.
    pub(crate) narrow: usize,
    /// A shorter text is held packed even if it looks like a collection so far.
    pub(crate) least_parsed: usize,
    /// The LCP values of the parse stop here, far above `lcp_cap`.
    pub(crate) saturated_lcp: u32,
    /// The length of a run is staged in its word up to this, which has at most 23 bits.
    pub(crate) longest_staged: u64,
}

impl Default for RunTuning {
    fn default() -> Self {
        Self {
            // Every K-mer then lies inside a phrase.
            window: MAX_K - 1,
            period: 100,
            task: 1 << 15,
            bases_per_segment: 160,
            lcp_cap: MAX_LCP_CAP,
            long_phrase: 1024,
            filter_k: None,
            start_k: None,
            narrow: i32::MAX as usize - 1,
            least_parsed: 1 << 22,
            saturated_lcp: u32::MAX,
            longest_staged: (1 << 23) - 1,
        }
    }
}
