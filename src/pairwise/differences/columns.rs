//! What lies within alignments: equal columns, SNPs and indels.

use std::ops::Range;

use super::blocks::MIN_LEN;
use super::findings::{DiffSummary, Rearrangement, RearrangementKind, Variant};
use super::records::{AlignedLetters, PlacedRun, query_range};
use crate::pairwise::alignment::Alignment;
use crate::pairwise::cigar::Operation;
use crate::seq::dna::OTHER;

/// How far from a run of N the aligner may put its gap, because a few bases match by chance.
const NEAR_N: usize = 12;

/// Gathers the differences of one-to-one alignments.
pub(super) struct ColumnTally {
    pub(super) summary: DiffSummary,
    /// `None` if only their numbers are wanted. They are neither normalised nor in order.
    pub(super) edits: Option<Vec<Variant>>,
    /// The insertions and deletions that are long enough to count as rearrangements.
    pub(super) long_indels: Vec<Rearrangement>,
}

impl ColumnTally {
    pub(super) fn add_alignment(&mut self, alignment: &Alignment, letters: &AlignedLetters) {
        for run in letters.runs() {
            let start = alignment.reference.start + run.reference.start as u64;
            let (old, new) = (
                &letters.reference[run.reference.clone()],
                &letters.query[run.query.clone()],
            );
            match run.operation {
                Operation::Equal => {
                    self.summary.equal_columns += old.len() as u64;
                    self.summary.columns += old.len() as u64;
                }
                Operation::Mismatch => {
                    for at in (0..old.len()).filter(|&at| old[at] != OTHER && new[at] != OTHER) {
                        self.summary.columns += 1;
                        self.add_edit(
                            alignment.reference_record,
                            start + at as u64,
                            &old[at..=at],
                            &new[at..=at],
                        );
                    }
                }
                Operation::Insertion | Operation::Deletion => {
                    let bases = old.iter().chain(new).filter(|&&code| code != OTHER).count() as u64;
                    self.summary.columns += bases;
                    // The length of a run of N is a guess, so a gap in or beside one is no difference.
                    if touches_n(&letters.reference, &run.reference)
                        || touches_n(&letters.query, &run.query)
                    {
                        continue;
                    }
                    self.add_edit(alignment.reference_record, start, old, new);
                    if bases >= MIN_LEN {
                        self.long_indels.push(long_indel(alignment, &run));
                    }
                }
            }
        }
    }

    pub(super) fn add_edit(&mut self, record: u64, start: u64, old: &[u8], new: &[u8]) {
        *match new.len().cmp(&old.len()) {
            std::cmp::Ordering::Equal => &mut self.summary.snps,
            std::cmp::Ordering::Greater => &mut self.summary.insertions,
            std::cmp::Ordering::Less => &mut self.summary.deletions,
        } += 1;
        if let Some(edits) = &mut self.edits {
            edits.push(Variant {
                record,
                start,
                reference: old.into(),
                alternative: new.into(),
            });
        }
    }
}

/// Whether `range` holds or touches an N, or lies near a run of them.
fn touches_n(codes: &[u8], range: &Range<usize>) -> bool {
    let around =
        |margin| &codes[range.start.saturating_sub(margin)..codes.len().min(range.end + margin)];
    around(1).contains(&OTHER) || around(NEAR_N).windows(2).any(|pair| pair == [OTHER; 2])
}

fn long_indel(alignment: &Alignment, run: &PlacedRun) -> Rearrangement {
    let start = alignment.reference.start;
    Rearrangement {
        kind: match run.operation {
            Operation::Insertion => RearrangementKind::Insertion,
            _ => RearrangementKind::Deletion,
        },
        reference_record: alignment.reference_record,
        reference: start + run.reference.start as u64..start + run.reference.end as u64,
        query_record: alignment.query_record,
        query: query_range(alignment, run.query.start as u64..run.query.end as u64),
        strand: alignment.strand,
    }
}
