//! Builds the grammar: the phrases are its lowest rules, and the parse is parsed again while that pays.

use foldhash::HashMap;

use super::bodies::{Bodies, PlainSegment};
use super::parse::Parsed;
use super::suffix_sort::PackedText;
use super::tuning::RunTuning;
use crate::index::grammar::Grammar;
use crate::index::tiling::Tiling;

/// A rule ends after about one segment in this many, by that segment's content.
const RULE_PERIOD: u64 = 2;
/// And at this length, so that a tandem repeat shrinks too.
const LONGEST_RULE: usize = 32;

pub(super) fn grammar(parsed: &Parsed, tuning: RunTuning) -> Grammar {
    let dictionary = &parsed.dictionary;
    let size: u64 = (0..dictionary.len())
        .map(|id| dictionary.body(id).len() as u64)
        .sum();
    if 4 * size > 3 * parsed.n {
        let mut plain = PackedText::default();
        (0..parsed.parse.len()).for_each(|at| plain.push(parsed.body(at)));
        return plain.into_grammar();
    }

    let (bodies, mut top) = (Bodies::new(parsed), Vec::new());
    for &id in &parsed.parse {
        bodies.of(id).for_each(|segment| append(&mut top, segment));
    }
    let plain = bodies.into_plain();
    // A level costs every comparison two cache misses, so it has to save much.
    let least_saving = (size / tuning.bases_per_segment) as usize;
    let mut levels = Vec::new();
    while top.len() > least_saving {
        let (rules, uses) = factor(&top);
        if rules.len() + uses.len() + least_saving >= top.len() {
            break;
        }
        top = uses;
        levels.push(tiling(rules));
    }
    levels.push(tiling(top));
    levels.reverse();
    Grammar {
        levels,
        ..plain.into_grammar()
    }
}

fn append(segments: &mut Vec<PlainSegment>, segment: PlainSegment) {
    match segments.last_mut() {
        Some(last) if last.source + last.len == segment.source => last.len += segment.len,
        _ => segments.push(segment),
    }
}

/// Splits a level in two: its distinct rules end to end, and its uses of those.
fn factor(segments: &[PlainSegment]) -> (Vec<PlainSegment>, Vec<PlainSegment>) {
    let (mut rules, mut uses, mut size) = (Vec::new(), Vec::new(), 0);
    let mut known: HashMap<&[PlainSegment], PlainSegment> = HashMap::default();
    let ends_rule = |segment: &PlainSegment| {
        let mixed = (segment.source ^ segment.len << 40).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        mixed < u64::MAX / RULE_PERIOD
    };
    for rule in segments
        .split_inclusive(ends_rule)
        .flat_map(|rule| rule.chunks(LONGEST_RULE))
    {
        let place = known.entry(rule).or_insert_with(|| {
            rule.iter().for_each(|&segment| append(&mut rules, segment));
            let (source, len) = (size, rule.iter().map(|segment| segment.len).sum());
            size += len;
            PlainSegment { source, len }
        });
        append(&mut uses, *place);
    }
    (rules, uses)
}

fn tiling(segments: Vec<PlainSegment>) -> Tiling<2> {
    let mut end = 0;
    let tile = |segment: PlainSegment| {
        end += segment.len;
        [end - segment.len, segment.source]
    };
    let tiles = segments.into_iter().map(tile).collect();
    Tiling::new(tiles, end)
}
