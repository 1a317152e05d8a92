//! Builds the grammar: the phrases are its lowest rules, and the parse is parsed again while that pays.

use foldhash::HashMap;
use rayon::prelude::*;

use super::bodies::{Bodies, Piece};
use super::clock::{Clock, Stage};
use super::parse::Parsed;
use super::tasks;
use super::tuning::Tuning;
use crate::index::grammar::{Grammar, MARK_BASES};
use crate::index::part::Part;
use crate::index::tiling::Tiling;
use crate::seq::cpu;
use crate::seq::dna::{END, OTHER, PackedDna, WORD_BASES};

/// A rule ends after about one piece in this many, by that piece's content.
const RULE_PERIOD: u64 = 2;
/// And at this length, so that a tandem repeat shrinks too.
const LONGEST_RULE: usize = 32;

pub(super) fn grammar(parsed: &Parsed, tuning: Tuning, clock: &mut Clock) -> Grammar {
    let (dictionary, task) = (&parsed.dictionary, tuning.task);
    let sizes = tasks::task_offsets(dictionary.len(), task, |id| dictionary.body(id).len());
    let size = sizes[sizes.len() - 1] as u64;
    if 4 * size > 3 * parsed.n {
        return spell(Vec::new(), &parsed.offsets(task), task, |at| {
            parsed.body(at)
        });
    }

    let bodies = clock.interlude(Stage::RULES, || Bodies::new(parsed));
    let mut top = join(parsed.parse.par_chunks(task).map(|ids| {
        let mut pieces = Vec::new();
        for &id in ids {
            bodies.of(id).for_each(|piece| append(&mut pieces, piece));
        }
        pieces
    }));
    // A level costs every comparison two cache misses, so it has to save much.
    let least_saving = (size / tuning.bases_per_piece) as usize;
    let mut levels = Vec::new();
    while top.len() > least_saving {
        let (rules, uses) = clock.interlude(Stage::RULES, || factor(&top));
        if rules.len() + uses.len() + least_saving >= top.len() {
            break;
        }
        levels.push(tiling(&rules, task));
        top = uses;
    }
    levels.push(tiling(&top, task));
    levels.reverse();
    spell(levels, &[0, bodies.plain.len()], task, |_| &bodies.plain)
}

/// Lists of pieces end to end, as if each piece had been [`append`]ed.
fn join(lists: impl ParallelIterator<Item = Vec<Piece>>) -> Vec<Piece> {
    let mut lists: Vec<_> = lists.filter(|list| !list.is_empty()).collect();
    for at in 1..lists.len() {
        if let [.., before, after] = &mut lists[..=at]
            && let Some(last) = before.pop_if(|last| last.source + last.len == after[0].source)
        {
            (after[0].source, after[0].len) = (last.source, last.len + after[0].len);
        }
    }
    tasks::concat(&lists)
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

fn tiling(pieces: &[Piece], task: usize) -> Tiling<2> {
    let starts = tasks::all_offsets(pieces.len(), task, |at| pieces[at].len as usize);
    let tile = |at: usize| [starts[at] as u64, pieces[at].source];
    let end = starts[pieces.len()] as u64;
    Tiling::new(tasks::tabulate(pieces.len(), task, tile), end)
}

/// The grammar whose lowest level refers to some parts, end to end at `offsets`.
fn spell<'a>(
    levels: Vec<Tiling<2>>,
    offsets: &[usize],
    task: usize,
    part: impl Fn(usize) -> &'a [u8] + Sync,
) -> Grammar {
    let (len, task) = (offsets[offsets.len() - 1], task.next_multiple_of(4));
    let mut bases = cpu::huge_vec::<u8>(Part::padded(8 * (len / 32 + 2)));
    let stretches =
        (bases.par_chunks_mut(task / 4).zip(tasks::ranges(len, task))).map(|(out, range)| {
            let first = range.start;
            let codes = tasks::slices(offsets, range, &part).collect::<Vec<_>>();
            let (codes, mut packed) = (codes.concat(), PackedDna::default());
            packed.extend(&codes);
            let size = codes.len().div_ceil(4);
            out[..size].copy_from_slice(&packed.bytes()[..size]);
            let starts = memchr::memchr2_iter(OTHER, END, &codes).map(|at| first + at + 1);
            let starts = (first == 0).then_some(0).into_iter().chain(starts);
            starts.map(|start| [start as u64]).collect()
        });
    let mut stretches: Vec<[u64; 1]> = tasks::concat(&stretches.collect::<Vec<Vec<_>>>());
    let marks = marks(&stretches[1..], len, task);
    // The text's last letter opened a stretch that does not exist.
    stretches.pop();
    Grammar {
        levels,
        stretches: Tiling::new(stretches, len as u64),
        marks: Part::copy_of(&marks),
        bases: Part::new(bases),
    }
}

/// The marks of `len` bases, given where each separator ends.
pub(in crate::index::construction) fn marks(ends: &[[u64; 1]], len: usize, task: usize) -> Vec<u8> {
    let (mut marks, task) = (vec![0; len / MARK_BASES / 8 + 1], task.div_ceil(64));
    (marks.par_chunks_mut(task).enumerate()).for_each(|(at, bytes)| {
        let own = 8 * at * task..8 * (at * task + bytes.len());
        let before = |position: usize| ends.partition_point(|&[end]| end as usize <= position);
        let near = before(own.start * MARK_BASES)..before(own.end * MARK_BASES + WORD_BASES);
        for &[end] in &ends[near] {
            let separator = end as usize - 1;
            let marks = [separator.saturating_sub(WORD_BASES), separator].map(|at| at / MARK_BASES);
            for mark in marks.into_iter().filter(|mark| own.contains(mark)) {
                bytes[(mark - own.start) / 8] |= 1 << (mark % 8);
            }
        }
    });
    marks
}
