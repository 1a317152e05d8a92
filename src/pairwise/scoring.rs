//! Scores: about eight times the natural log odds of homology.

use super::column::{Column, Presence};

pub(crate) const MATCH: i32 = 10;
/// Two columns that may hold the same base, and may not.
pub(crate) const LIKELY_MATCH: i32 = 7;
/// A pair with a column that another alignment holds.
pub(crate) const BLOCKED: i32 = -60;
/// What an end of a gap costs where an earlier indel ends too.
const SHARED_GAP_END: i32 = 4;

/// The score that justifies a breakpoint in a one-to-one alignment.
pub(crate) const BREAKPOINT: i64 = 80 * MATCH as i64;

/// The scores that depend on how far apart the genomes are, and on what the alignment is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Scoring {
    pub(crate) transition: i32,
    pub(crate) transversion: i32,
    /// A pair with an unknown column, when a path is judged. It scores 0 when one is sought.
    pub(crate) unknown: i32,
    /// A gap costs this at each of its two ends,
    pub(crate) gap_end: i32,
    /// and this for each column.
    pub(crate) gap_column: i32,
    /// The score that a part of a path needs to count as homologous, and the loss that ends one.
    pub(crate) entry: i64,
    pub(crate) loss: i64,
    /// If given, a longer indel ends one whatever it costs, and no shorter one does so alone.
    pub(crate) longest_indel: Option<u32>,
    /// An extension ends when its score has fallen by so much.
    pub(crate) drop: i32,
    /// Whether gaps are searched with words so short that most are there by chance.
    pub(crate) is_sensitive: bool,
    /// Whether a part of low identity needs exact matches too.
    pub(crate) is_strict: bool,
}

impl Scoring {
    /// For merges of sequences about 90% identical. Any run of N aligns between homologous flanks.
    pub(crate) const CLOSE: Self = Self {
        transition: -11,
        transversion: -17,
        unknown: 0,
        gap_end: 20,
        gap_column: 3,
        entry: 250,
        loss: 250,
        longest_indel: None,
        drop: 350,
        is_sensitive: false,
        is_strict: false,
    };

    /// For merges of sequences about 75% identical.
    pub(crate) const DISTANT: Self = Self {
        transition: -8,
        transversion: -13,
        gap_end: 22,
        entry: 200,
        loss: 300,
        is_sensitive: true,
        ..Self::CLOSE
    };

    /// For alignments whose differences are counted. A doubtful stretch would add many, and is left
    /// out: as in nucmer, sequence breaks even at 70% identity.
    pub(crate) const STRICT: Self = Self {
        transition: -23,
        transversion: -23,
        unknown: -4,
        gap_end: 10,
        gap_column: 15,
        entry: 180,
        loss: 600,
        longest_indel: Some(49),
        drop: 800,
        is_sensitive: false,
        is_strict: true,
    };

    /// Itself, for alignments that cross `percent` of the usual length of unrelated sequence.
    pub(crate) fn stretched(self, percent: u32) -> Self {
        let percent = percent.clamp(10, 1000);
        Self {
            loss: self.loss * i64::from(percent) / 100,
            longest_indel: self.longest_indel.map(|len| len * percent / 100),
            drop: self.drop * percent as i32 / 100,
            ..self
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
            MATCH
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

    /// What an indel of `len` columns and that `cost` counts for when a path is judged.
    pub(crate) fn judged(self, len: usize, cost: i64) -> i64 {
        match self.longest_indel {
            Some(longest) if len > longest as usize => cost.max(self.loss + 1),
            Some(_) => cost.min(self.loss * 7 / 8),
            None => cost,
        }
    }

    /// What an indel of so many columns costs where no earlier one is known; `None` if it ends an alignment.
    pub(crate) fn indel(self, len: usize) -> Option<i64> {
        let ends = i64::from(2 * self.gap_end) * i64::from(len > 0);
        let cost = self.judged(len, ends + len as i64 * i64::from(self.gap_column));
        (cost <= self.loss).then_some(cost)
    }
}
