//! What to align, and what to keep of it.

use crate::search::Mode;
use crate::seq::Strand;

/// Which of several alignments of one stretch are reported.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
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
    /// The alignment of every cluster of anchors, whatever it overlaps, as in nucmer.
    Clusters(Clustering),
}

/// The options of nucmer that make a chain a *cluster*, and say how far one is extended.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Clustering {
    pub(crate) anchors: Mode,
    /// `-c`: the fewest bases in the anchors of a cluster.
    pub(crate) min_bases: usize,
    /// `-g`: the most bases of the query between two anchors.
    pub(crate) max_gap: usize,
    /// `-D` and `-d`: two anchors' diagonals differ by at most so many bases, or this share of their gap.
    pub(crate) max_shift: usize,
    pub(crate) max_shift_share: f64,
    /// `-b`: the most bases, of both sequences together, that an extension passes without a new best score.
    pub(crate) break_length: usize,
    /// Whether an alignment goes on past the outermost anchors of its cluster.
    pub(crate) extend: bool,
    /// Whether a cluster is dropped if an earlier alignment spans it in both sequences.
    pub(crate) simplify: bool,
}

/// The settings of a pairwise alignment.
#[derive(Clone, Debug)]
pub(crate) struct Parameters {
    pub(crate) keep: Keep,
    /// The length of the shortest anchor.
    pub(crate) min_match: usize,
    /// Under [`Keep::All`], how often the anchor of a secondary alignment may occur in the reference.
    pub(crate) max_occurrences: u64,
    /// The query's strand, or `None` for both.
    pub(crate) strand: Option<Strand>,
    /// Whether each genome of the reference is aligned as if it were the only one.
    pub(crate) per_genome: bool,
    /// The names of the genomes to align with, or `None` for all.
    pub(crate) genomes: Option<Vec<Vec<u8>>>,
    /// Whether to look for other places that fit as well. Without that, the mapping quality is 255.
    pub(crate) mapping_quality: bool,
}

impl Default for Parameters {
    fn default() -> Self {
        Self {
            keep: Keep::default(),
            min_match: 20,
            max_occurrences: 1000,
            strand: None,
            per_genome: false,
            genomes: None,
            mapping_quality: true,
        }
    }
}
