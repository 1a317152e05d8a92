//! Builds the grammar: the phrases are its lowest rules, and the parse is parsed again while that pays.

use foldhash::HashMap;

use super::Tuning;
use super::parse::Parsed;
use crate::dna::{END, OTHER, PackedDna, WORD_BASES};
use crate::index::grammar::{Grammar, MARK_BASES};
use crate::index::part::Part;
use crate::index::tiling::Tiling;

/// A stretch of the level below.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Piece {
    source: u64,
    len: u64,
}

/// A rule ends after about one piece in this many, by that piece's content.
const RULE_PERIOD: u64 = 2;
/// And at this length, so that a tandem repeat shrinks too.
const LONGEST_RULE: usize = 32;

pub(super) fn grammar(parsed: &Parsed, tuning: Tuning) -> Grammar {
    let dictionary = &parsed.dictionary;
    let mut size = 0;
    let bodies: Vec<Piece> = (0..dictionary.len())
        .map(|id| {
            let (source, len) = (size, dictionary.body(id).len() as u64);
            size += len;
            Piece { source, len }
        })
        .collect();
    if 4 * size > 3 * parsed.n {
        return spell(
            Vec::new(),
            parsed.parse.iter().map(|&id| dictionary.body(id as usize)),
        );
    }

    let mut top = Vec::new();
    for &id in &parsed.parse {
        append(&mut top, bodies[id as usize]);
    }
    // A level costs every comparison two cache misses, so it has to save much.
    let least_saving = (size / tuning.bases_per_piece) as usize;
    let mut levels = Vec::new();
    while top.len() > least_saving {
        let (rules, uses) = factor(&top);
        if rules.len() + uses.len() + least_saving >= top.len() {
            break;
        }
        levels.push(tiling(rules));
        top = uses;
    }
    levels.push(tiling(top));
    levels.reverse();
    spell(levels, (0..dictionary.len()).map(|id| dictionary.body(id)))
}

fn append(pieces: &mut Vec<Piece>, piece: Piece) {
    match pieces.last_mut() {
        Some(last) if last.source + last.len == piece.source => last.len += piece.len,
        _ => pieces.push(piece),
    }
}

/// Splits a level in two: its distinct rules end to end, and its uses of those.
fn factor(pieces: &[Piece]) -> (Vec<Piece>, Vec<Piece>) {
    let (mut rules, mut uses, mut size) = (Vec::new(), Vec::new(), 0);
    let mut known: HashMap<&[Piece], Piece> = HashMap::default();
    let ends_rule = |piece: &Piece| {
        let mixed = (piece.source ^ piece.len << 40).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        mixed < u64::MAX / RULE_PERIOD
    };
    for rule in pieces
        .split_inclusive(ends_rule)
        .flat_map(|rule| rule.chunks(LONGEST_RULE))
    {
        let place = known.entry(rule).or_insert_with(|| {
            rule.iter().for_each(|&piece| append(&mut rules, piece));
            let (source, len) = (size, rule.iter().map(|piece| piece.len).sum());
            size += len;
            Piece { source, len }
        });
        append(&mut uses, *place);
    }
    (rules, uses)
}

fn tiling(pieces: Vec<Piece>) -> Tiling<2> {
    let mut end = 0;
    let tile = |piece: Piece| {
        end += piece.len;
        [end - piece.len, piece.source]
    };
    let tiles = pieces.into_iter().map(tile).collect();
    Tiling::new(tiles, end)
}

/// The grammar whose lowest level refers to `parts`, end to end.
fn spell<'a>(levels: Vec<Tiling<2>>, parts: impl Iterator<Item = &'a [u8]>) -> Grammar {
    let (mut bases, mut stretches) = (PackedDna::default(), vec![[0]]);
    for part in parts {
        let separators = memchr::memchr2_iter(OTHER, END, part);
        stretches.extend(separators.map(|at| [(bases.len() + at + 1) as u64]));
        bases.extend(part);
    }
    let mut marks = vec![0_u8; bases.len() / MARK_BASES / 8 + 1];
    for &[next] in &stretches[1..] {
        let separator = next as usize - 1;
        for mark in [
            separator.saturating_sub(WORD_BASES) / MARK_BASES,
            separator / MARK_BASES,
        ] {
            marks[mark / 8] |= 1 << (mark % 8);
        }
    }
    // The text's last letter opened a stretch that does not exist.
    stretches.pop();
    Grammar {
        levels,
        stretches: Tiling::new(stretches, bases.len() as u64),
        marks: Part::copy_of(&marks),
        bases: Part::copy_of(bases.bytes()),
    }
}
