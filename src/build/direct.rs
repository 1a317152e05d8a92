//! The runs of a text with little repetition, from its whole suffix array.

use super::runs::{Runs, Span};
use super::suffixes::{Int, Suffixes, saturate};
use super::{Stage, Tuning};
use crate::dna::END;
use crate::error::Result;

pub(super) fn runs<I: Int>(
    text: &[u8],
    tuning: Tuning,
    begin: &mut dyn FnMut(Stage),
) -> Result<Runs> {
    begin(Stage::SORT);
    let suffixes = Suffixes::<I>::new(text)?;
    begin(Stage::RUNS);
    Ok(Runs::collect(
        text.len().div_ceil(tuning.task),
        |task, spans| {
            for row in task * tuning.task..text.len().min((task + 1) * tuning.task) {
                suffixes.prefetch(row + 16);
                let position = suffixes.order[row].get();
                let letter = position.checked_sub(1).map_or(END, |before| text[before]);
                let lcp = saturate(suffixes.lcp(row, usize::MAX));
                spans.push(Span::row(letter, position as u64, lcp));
            }
        },
    ))
}
