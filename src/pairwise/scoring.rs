//! The scoring model: every number that decides which alignments are found, by stage.
//!
//! A score is [`SCORE_PER_NAT`] times the natural logarithm of the odds that two stretches are
//! homologous. An equal base scores [`MATCH`], so a threshold of `45 * MATCH` reads "as good as 45 equal
//! bases". What depends on the genomes' distance or on the alignment's purpose is in [`Scoring`].

use super::column::{Column, Presence};

pub(crate) const SCORE_PER_NAT: f64 = 8.0;
pub(crate) const MATCH: i32 = 10;
/// Two columns of nodes that may hold the same base, and may not.
pub(crate) const LIKELY_MATCH: i32 = 7;
/// A pair with a taken column.
pub(crate) const BLOCKED: i32 = -60;
/// What an end of a gap costs where an indel of an earlier merge ends too.
const SHARED_GAP_END: i32 = 4;

// Anchors.

/// The most places of a match in the reference that are all tried.
pub(crate) const MAX_COPIES: u64 = 128;
/// One word in this many bases is looked up, to learn whether a repeat has more.
pub(crate) const WORD_SPACING: usize = 64;
/// Short anchors that are tried to tell distant nodes from unrelated ones.
pub(crate) const TRIAL_ANCHORS: usize = 256;
/// Distant nodes get one short anchor for this many columns.
pub(crate) const COLUMNS_PER_SHORT_ANCHOR: usize = 64;

// Chains. Their scores count matched bases.

/// The most bases between two anchors of a chain, in either sequence.
pub(crate) const MAX_CHAIN_GAP: usize = 5000;
/// Earlier anchors that are tried as an anchor's predecessor.
pub(crate) const LOOK_BACK: usize = 64;

/// What a chain pays for a gap with sides of `a` and `b` bases.
pub(crate) fn chain_gap_cost(a: usize, b: usize) -> i64 {
    let indel = match a.abs_diff(b) {
        0 => 0,
        // Long indels are hardly rarer than middling ones.
        shift => 3 + (shift / 4).min(2 * shift.ilog2() as usize + shift / 500),
    };
    (indel + a.min(b) / 200) as i64
}

// Extension.

/// A chain is followed only if the adjusted score of one anchor is this much a base, over up to 20 bases.
pub(crate) const ANCHOR_SCORE_PER_BASE: i64 = 6;
/// The adjusted score that each segment needs.
pub(crate) const MIN_ADJUSTED_SCORE: i64 = 16 * MATCH as i64;
/// The bases in anchors that a segment of low identity may need, each at most the gap from the last.
pub(crate) const CLUSTER_BASES: usize = 65;
pub(crate) const CLUSTER_GAP: usize = 90;
/// An exact match often runs a little past an indel, so this many bases at its ends are aligned anew.
pub(crate) const MARGIN: usize = 5;
/// The most bases of a repeat around an indel that are aligned anew.
pub(crate) const MAX_OVERLAP: usize = 40;
/// A gap with this many bases on both sides is searched for shorter anchors, its *seeds*.
pub(crate) const SEEDED_GAP: usize = 100;
/// How often that is done again in the gaps between seeds.
pub(crate) const SEEDINGS: u32 = 3;
/// Seeds are so long that chance gives one in 4 to this power columns: for close genomes, and for distant ones.
pub(crate) const RARE_SEEDS: usize = 7;
pub(crate) const COMMON_SEEDS: usize = 3;
/// A common seed is extended until the score falls by this much, to see whether it is more than chance.
pub(crate) const LOCAL_DROP: i16 = 20 * MATCH as i16;
/// If so, each run of this many pairs in that alignment becomes an anchor.
pub(crate) const LOCAL_ANCHOR: usize = 12;
/// The longest side of a gap that is aligned from corner to corner. In a larger one each end is extended.
pub(crate) const MAX_FILLED_GAP: usize = 3072;
/// The most by which the two sides of such a gap differ.
pub(crate) const MAX_FILLED_SHIFT: usize = 300;
/// The farthest that its path leaves the diagonals of the corners.
pub(crate) const MAX_SLACK: usize = 64;
/// The mismatches that an inversion inside a gap must explain. A palindrome with a few SNPs would pass for one.
pub(crate) const MIN_INVERTED: usize = 8;
/// The end of a segment is trimmed no further than to where it has gained this much.
pub(crate) const SURE_END: i64 = 15 * MATCH as i64;
/// Paths within about this many diagonals of each other count as one. It is more than an extension can jump.
pub(crate) const SAME_PATH: isize = 128;
/// nucmer extends a cluster by at most this many bases.
pub(crate) const MAX_CLUSTER_EXTENSION: usize = 9999;
/// The clusters or alignments that are tried as the target of such an extension.
pub(crate) const TARGETS_TRIED: usize = 4096;

// Choice.

/// Chains with this many matched bases come before the gaps between chains, and others after.
pub(crate) const STRONG_CHAIN: i64 = 1000;
/// The most that the rest of its chain adds to a segment's rank. So a copy of a repeat at the end of a
/// long chain does not displace the middle of a shorter one.
pub(crate) const MAX_CONTEXT: i64 = 2000 * MATCH as i64;
/// The longest gap between two segments that is searched for more.
pub(crate) const MAX_BRIDGE: usize = 200_000;
/// The longest such gap, in bases for each point of the weaker segment's support.
pub(crate) const BRIDGE_PER_SUPPORT: usize = 20;
/// Segments along the query that are tried as the one that continues a segment.
pub(crate) const NEIGHBOURS: usize = 8;

// Mapping quality.

/// The chains of a doubtful stretch that are aligned because they score nearly as much as its best.
pub(crate) const CLOSE_RIVALS: usize = 8;
/// A cell is this many bases longer than the shortest anchor.
pub(crate) const CELL_MARGIN: usize = 12;
/// The cells of a segment that are looked up at first, and then if it is still in doubt.
pub(crate) const SAMPLED_CELLS: [usize; 2] = [32, 512];
/// The cells by which a mere sample must lead, beside twice the differences that speak against it.
pub(crate) const SAMPLING_DOUBT: i64 = 6;

/// The scores that depend on how far apart the genomes are, and on what the alignment is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Scoring {
    /// The scores of a pair of columns.
    pub(crate) equal: i32,
    pub(crate) transition: i32,
    pub(crate) transversion: i32,
    pub(crate) unknown: i32,
    /// A gap costs this at each of its two ends,
    pub(crate) gap_end: i32,
    /// and this for each column.
    pub(crate) gap_column: i32,
    /// The score that a part of a path needs to be a segment.
    pub(crate) min_segment: i64,
    /// The score that the segments of a chain need together.
    pub(crate) min_support: i64,
    /// The fall in score that ends a segment.
    pub(crate) max_loss: i64,
    /// If given, a longer indel ends a segment whatever it costs, and no shorter one does so alone.
    pub(crate) longest_indel: Option<u32>,
    /// The fall in score that ends an extension.
    pub(crate) drop: i32,
    /// If given, an extension also ends after this many antidiagonals without a new best score.
    pub(crate) break_length: Option<usize>,
    /// Whether gaps are searched with seeds so short that most are there by chance.
    pub(crate) is_sensitive: bool,
    /// Whether a segment under 80% identity needs [`CLUSTER_BASES`].
    pub(crate) needs_cluster: bool,
}

impl Scoring {
    /// For merges of sequences about 90% identical. Any run of N aligns between homologous flanks.
    /// A chain must score enough to justify two breakpoints.
    pub(crate) const CLOSE: Self = Self {
        equal: MATCH,
        transition: -11,
        transversion: -17,
        unknown: 0,
        gap_end: 20,
        gap_column: 3,
        min_segment: 250,
        min_support: 80 * MATCH as i64,
        max_loss: 250,
        longest_indel: None,
        drop: 350,
        break_length: None,
        is_sensitive: false,
        needs_cluster: false,
    };

    /// For merges of sequences about 75% identical, between which chance scores more.
    pub(crate) const DISTANT: Self = Self {
        transition: -8,
        transversion: -13,
        gap_end: 22,
        min_segment: 200,
        min_support: 100 * MATCH as i64,
        max_loss: 300,
        is_sensitive: true,
        ..Self::CLOSE
    };

    /// For one-to-one alignments whose differences are counted. A doubtful stretch would add many, and is
    /// left out: as in nucmer, sequence breaks even at 70% identity.
    pub(crate) const STRICT: Self = Self {
        transition: -23,
        transversion: -23,
        unknown: -4,
        gap_end: 10,
        gap_column: 15,
        min_segment: 180,
        max_loss: 600,
        longest_indel: Some(49),
        drop: 800,
        needs_cluster: true,

        ..Self::CLOSE
    };

    /// The same where alignments may share the reference, and each needs only what chance does not reach.
    pub(crate) const MAPPING: Self = Self {
        min_support: 45 * MATCH as i64,
        ..Self::STRICT
    };

    /// The scores of blastn, for a gene that may be far from its copy.
    pub(crate) const BLASTN: Self = Self {
        transition: -15,
        transversion: -15,
        gap_end: 12,
        gap_column: 10,
        drop: 600,
        ..Self::STRICT
    };

    /// nucmer's scores: 3 for an equal base, -7 for any other column, and -3 to open a gap.
    pub(crate) fn nucmer(break_length: usize) -> Self {
        let break_length = break_length.min(2 * MAX_CLUSTER_EXTENSION);
        // Doubled, so that each end of a gap can cost half, as long as 16 bits hold the greatest loss.
        let unit = if break_length <= 5000 { 2 } else { 1 };
        Self {
            equal: 3 * unit,
            transition: -7 * unit,
            transversion: -7 * unit,
            unknown: -7 * unit,
            gap_end: 1 + unit,
            gap_column: 7 * unit,
            max_loss: 3 * i64::from(unit) * break_length as i64,
            longest_indel: None,
            // From a greater fall, no path gets back to its best within the break length.
            drop: unit * (break_length as i32 * 5 / 4 + 10),
            break_length: Some(break_length),
            ..Self::STRICT
        }
    }

    #[inline(always)]
    pub(crate) fn pair(self, a: Column, b: Column) -> i32 {
        let (ours, theirs) = (a.bases(), b.bases());
        if ours == 0 || theirs == 0 {
            if a == Column::TAKEN || b == Column::TAKEN {
                BLOCKED
            } else {
                self.unknown
            }
        } else if ours == theirs && ours & (ours - 1) == 0 {
            self.equal
        } else if ours & theirs != 0 {
            LIKELY_MATCH
        } else if (ours << 2 | ours >> 2) & theirs != 0 {
            self.transition
        } else {
            self.transversion
        }
    }

    /// What it costs to leave a column unpaired.
    #[inline(always)]
    pub(crate) fn skip(self, column: Column) -> i32 {
        let presence = column.presence();
        i32::from(presence == Presence::Present) * self.gap_column
            + i32::from(presence == Presence::Either)
    }

    /// What it costs to begin or end a gap between two columns.
    #[inline(always)]
    pub(crate) fn gap_edge(self, before: Column, after: Column) -> i32 {
        if before.presence() == after.presence() {
            self.gap_end
        } else {
            SHARED_GAP_END
        }
    }

    /// What it costs to leave `columns[start..end]` unpaired.
    pub(crate) fn gap(self, columns: &[Column], start: usize, end: usize) -> i64 {
        if start == end {
            return 0;
        }
        let edge =
            |at: usize| self.gap_edge(columns[at.max(1) - 1], columns[at.min(columns.len() - 1)]);
        let skipped = columns[start..end]
            .iter()
            .map(|&column| i64::from(self.skip(column)));
        i64::from(edge(start) + edge(end)) + skipped.sum::<i64>()
    }

    /// What an indel of `len` columns and that `cost` counts for when a path is cut into segments.
    pub(crate) fn judged(self, len: usize, cost: i64) -> i64 {
        match self.longest_indel {
            Some(longest) if len > longest as usize => cost.max(self.max_loss + 1),
            Some(_) => cost.min(self.max_loss * 7 / 8),
            None => cost,
        }
    }

    /// What an indel of so many columns costs where no earlier one is known; `None` if it ends an alignment.
    pub(crate) fn indel(self, len: usize) -> Option<i64> {
        let ends = i64::from(2 * self.gap_end) * i64::from(len > 0);
        let cost = self.judged(len, ends + len as i64 * i64::from(self.gap_column));
        (cost <= self.max_loss).then_some(cost)
    }
}
