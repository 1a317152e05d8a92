//! The sizes at which a search changes its way through repeats and many genomes.

/// No match depends on them, and tests shrink them to reach every branch.
#[derive(Clone, Copy, Debug)]
pub(crate) struct RepeatTuning {
    /// The length of a shorter hit is part of the word by which it is sorted, so that the hit need not be read.
    pub(crate) short_hit: u32,
    /// More bands of genomes would cost a short query more than they save a long one.
    pub(crate) most_bands: usize,
    /// In a suffix array, a match with more copies is not extended copy by copy.
    pub(crate) few_copies: u64,
    /// There, a shorter match is cheap to find again, so its period is not sought.
    pub(crate) periodic_match: usize,
    /// In the run-length layout, comparisons longer than this are remembered.
    pub(crate) long_comparison: u32,
    /// While occurrences are listed, extensions of this length are remembered.
    pub(crate) long_extension: usize,
    /// A position may waste this many steps of φ for each genome. After that, its K-mer's occurrences
    /// are listed once and kept in the census. Dispersed repeats seldom repay that.
    pub(crate) tolerated_steps: usize,
    /// The census starts afresh when it holds this many positions, or one K-mer for every 32 of them.
    pub(crate) census_capacity: usize,
    /// The census leaves matches of this length to φ, which need not compare them. That keeps exact
    /// tandem repeats linear.
    pub(crate) census_match: usize,
    /// The bases that can be compared, and those that can go into a K-mer filter, in the time of a step of φ.
    pub(crate) compared_per_step: usize,
    pub(crate) filtered_per_step: u64,
}

impl Default for RepeatTuning {
    fn default() -> Self {
        Self {
            short_hit: 511,
            most_bands: 256,
            few_copies: 12,
            periodic_match: 64,
            long_comparison: 512,
            long_extension: 1024,
            tolerated_steps: 32,
            census_capacity: 1 << 26,
            census_match: 4096,
            compared_per_step: 256,
            filtered_per_step: 8,
        }
    }
}
