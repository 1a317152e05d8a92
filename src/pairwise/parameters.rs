//! What to align, and what to keep of it.

use crate::seq::Strand;

/// The most copies of a repeat that are all tried when only the best is wanted.
pub(crate) const FEW_COPIES: u64 = 32;

/// Which of several alignments of one stretch are reported.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Keep {
    /// The best alignment of each stretch of the query. A worse one is trimmed where they overlap.
    #[default]
    Best,
    /// Each stretch of either genome at most once.
    OneToOne,
    /// Those, and as secondary ones the alignments of the query's further copies of a stretch.
    Duplications,
    /// The best, and the alignments with the other copies of a repeat as secondary ones.
    All,
    /// Every local alignment whole, whatever it overlaps.
    Untrimmed,
}

/// Which exact matches an alignment may start from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Anchors {
    /// Those that occur once in the reference and once in the query's record.
    Unique,
    /// Those that occur once in the reference.
    UniqueInReference,
    /// Those first, and then repeated ones in what is left.
    #[default]
    Repeated,
}

/// The settings of a pairwise alignment.
#[derive(Clone, Debug)]
pub(crate) struct Parameters {
    pub(crate) keep: Keep,
    pub(crate) anchors: Anchors,
    /// The length of the shortest anchor.
    pub(crate) min_match: usize,
    /// How often a repeated anchor may occur in the reference, where every copy is to be aligned.
    pub(crate) max_occurrences: u64,
    /// The fewest bases that the anchors of a chain must hold together.
    pub(crate) min_chain: u64,
    /// The longest gap between two anchors of a chain.
    pub(crate) max_gap: usize,
    /// The most by which the two sides of such a gap may differ in length.
    pub(crate) max_shift: usize,
    /// About how many unrelated bases an extension crosses before it gives up.
    pub(crate) break_length: usize,
    /// Whether an alignment goes on past the outermost anchors of its chain.
    pub(crate) extend: bool,
    /// The query's strand, or `None` for both.
    pub(crate) strand: Option<Strand>,
    /// Whether each genome of the reference is aligned as if it were the only one.
    pub(crate) per_genome: bool,
    /// The names of the genomes to align with, or `None` for all.
    pub(crate) genomes: Option<Vec<Vec<u8>>>,
    /// Whether to look for each alignment's closest rival. Without that, the mapping quality is 255.
    pub(crate) mapping_quality: bool,
}

impl Default for Parameters {
    fn default() -> Self {
        Self {
            keep: Keep::default(),
            anchors: Anchors::default(),
            min_match: 20,
            max_occurrences: 1000,
            min_chain: 0,
            max_gap: 5000,
            max_shift: usize::MAX,
            break_length: 200,
            extend: true,
            strand: None,
            per_genome: false,
            genomes: None,
            mapping_quality: true,
        }
    }
}
