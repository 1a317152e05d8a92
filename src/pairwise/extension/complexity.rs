//! The *adjusted score* of an alignment, which allows for composition and simple repeats.
//!
//! The plain score takes every base for a surprise of two bits. In sequence that is rich in A and T,
//! and in short tandem repeats, unrelated genomes would then align. So whether an alignment is
//! reported depends on a second score, in which an equal base is worth what it was hard to guess.

use crate::error::Result;
use crate::pairwise::cigar::Operation;
use crate::pairwise::column::Column;
use crate::pairwise::frame::GenomePair;

use crate::pairwise::scoring::MATCH;
use crate::pairwise::segment::Segment;
use crate::seq::Side;

/// A word of `WORD` bases scores nothing if it also starts up to `LONGEST_PERIOD` bases earlier.
const WORD: usize = 8;
const LONGEST_PERIOD: usize = 32;
/// Composition is measured in a `WINDOW` of bases, and the `CONTEXT` on each side of it.
const WINDOW: usize = 256;
const CONTEXT: usize = 64;
/// Added to the count of each base.
const PSEUDOCOUNT: f32 = 10.0;

/// The adjusted score of the best part of `segment`, or `enough` as soon as it has that much.
pub(crate) fn adjusted_score(genomes: GenomePair, segment: &Segment, enough: i64) -> Result<i64> {
    let (mut sum, mut best) = (0, 0);
    let (mut origin, mut worth) = (0, Vec::new());
    for ((_, from), step) in segment.placed() {
        if step.operation != Operation::Equal {
            sum = (sum + step.score).max(0);
            continue;
        }
        for at in from..from + step.len as usize {
            if at >= origin + worth.len() {
                let end = (at + WINDOW).min(segment.end.1);
                let context = at.saturating_sub(CONTEXT)..(end + CONTEXT).min(segment.frame.end.1);
                let columns = genomes.columns(&segment.frame, Side::Query, context.clone())?;
                (origin, worth) = (context.start, worth_of(&columns, end - context.start));
            }
            sum += i64::from(worth[at - origin]);
            if sum >= enough {
                return Ok(enough);
            }
        }
        best = best.max(sum);
    }
    Ok(best)
}

/// What it scores to match each of the first `len` of `columns`.
fn worth_of(columns: &[Column], len: usize) -> Vec<u8> {
    let count = |base| {
        columns
            .iter()
            .filter(|column| column.code() == base)
            .count() as f32
    };
    let counts = [0, 1, 2, 3].map(|base| count(base) + PSEUDOCOUNT);
    let total: f32 = counts.iter().sum();
    let by_base = counts.map(|count| (MATCH as f32 * (total / count).log2() / 2.0).round() as u8);
    // Any word will do before the first, so long as it is no simple repeat.
    let (mut word, mut recent) = (0x9d27u16, [0x1b6c; LONGEST_PERIOD]);
    let mut worth = Vec::with_capacity(len + WORD);
    for (at, column) in columns.iter().enumerate().take(len + WORD) {
        word = word << 2 | u16::from(column.base());
        worth.push(by_base[usize::from(column.base())]);
        if recent
            .iter()
            .fold(false, |any, &earlier| any | (earlier == word))
        {
            worth[(at + 1).saturating_sub(WORD)..].fill(0);
        }
        recent[at % LONGEST_PERIOD] = word;
    }
    worth.truncate(len);
    worth
}
