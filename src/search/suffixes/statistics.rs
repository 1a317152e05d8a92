//! The paper's eMS from a suffix array: the two longest matches lie next to where the query sorts.

use std::cmp::Reverse;
use std::ops::Range;

use super::periods::{LongestMatch, Overlapping};
use crate::index::Checked;
use crate::index::bisection::{Bisection, Sought, Suffix};
use crate::index::grammar::Grammar;
use crate::index::suffix_array::{Rank, SuffixArray};
use crate::search::tuning::RepeatTuning;
use crate::seq::TextPos;
use crate::seq::dna::Bases;

/// The longest and the second longest match at each position of `range`, in a stretch of bases of
/// `query` that ends at `end`.
pub(in crate::search) fn statistics(
    array: &SuffixArray,
    text: &Grammar,
    query: Bases,
    range: Range<usize>,
    end: usize,
) -> Checked<Vec<[Suffix; 2]>> {
    let mut all = vec![[Suffix::default(); 2]; range.len()];
    let (mut overlapping, mut period) = (Overlapping::default(), None);
    for (number, at) in range.enumerate().rev() {
        period = period.filter(|period| query.get(at) == query.get(at + period));
        if let Some(period) = period {
            all[number] = all[number + period];
            continue;
        }
        let mut extended = [None; 2];
        for (new, old) in extended
            .iter_mut()
            .zip(all.get(number + 1).into_iter().flatten())
        {
            if old.shared > 0 && text.match_left(old.position, query, at + 1, 1)? == 1 {
                *new = Some(Suffix {
                    position: TextPos(old.position.0 - 1),
                    shared: old.shared + 1,
                });
            }
        }
        // No match gains more than one letter, so two that do stay the longest.
        if let [Some(first), Some(second)] = extended {
            all[number] = [first, second];
            continue;
        }
        let known = |position| {
            let same = extended
                .iter()
                .flatten()
                .find(|suffix| suffix.position == position);
            same.map_or(0, |suffix| suffix.shared)
        };
        all[number] = two_longest(
            array,
            text,
            Sought {
                query,
                at,
                len: end - at,
            },
            known,
        )?;
        let Suffix { position, shared } = all[number][0];
        // A match that only grows is no sign of a period.
        if extended[0].is_none() {
            period = overlapping.note(
                LongestMatch {
                    start: at,
                    end: at + shared,
                    position,
                    is_unique: false,
                },
                RepeatTuning::default().periodic_match,
            );
        }
    }
    Ok(all)
}

fn two_longest(
    array: &SuffixArray,
    text: &Grammar,
    sought: Sought,
    known: impl Fn(TextPos) -> usize,
) -> Checked<[Suffix; 2]> {
    let Sought { query, at, len } = sought;
    let mut bisection = Bisection::new(array, array.bucket(array.prefix_of(query.word(at), len))?);
    while bisection.prepare(array, text)? {
        bisection.compare(text, sought, &known)?;
    }
    let (Rank(place), [above, below]) = (bisection.place(), bisection.bounds);
    let beyond = Rank(if below.shared > above.shared {
        place + 1
    } else {
        place.wrapping_sub(2)
    });
    let mut nearest = [above, below, Suffix::default()];
    if array.rows().contains(&beyond) {
        let position = array.position(beyond)?;
        let depth = known(position);
        let more = text.match_right(position + depth as u64, query, at + depth, len - depth)?;
        nearest[2] = Suffix {
            position,
            shared: depth + more,
        };
    }
    nearest.sort_by_key(|suffix| Reverse(suffix.shared));
    Ok([nearest[0], nearest[1]])
}
