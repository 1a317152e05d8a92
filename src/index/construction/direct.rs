//! The runs of a text with little repetition, from its whole suffix array.

use super::clock::{Clock, Stage};
use super::int::Int;
use super::runs::{Runs, Span};
use super::suffixes::{Suffixes, saturate};
use super::tuning::Tuning;
use crate::error::Result;
use crate::seq::dna::END;

pub(super) fn runs<I: Int>(text: &[u8], tuning: Tuning, clock: &mut Clock) -> Result<Runs> {
    let suffixes = Suffixes::<I>::new(text, tuning, clock)?;
    clock.begin(Stage::RUNS);
    Ok(Runs::collect(text.len(), tuning, clock, |rows, spans| {
        for row in rows {
            suffixes.prefetch(row + 16);
            let position = suffixes.order[row].get();
            let letter = suffixes.letter_before(position).unwrap_or(END);
            let lcp = saturate(suffixes.lcp(row, usize::MAX));
            spans.push(Span::row(letter, position as u64, lcp));
        }
    }))
}
