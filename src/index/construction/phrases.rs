//! The runs of a repetitive text, from its dictionary and parse (Rossi et al. 2022).
//!
//! Every text position starts a phrase suffix that is longer than the window, and no such suffix is
//! a prefix of another. So rows come in groups of equal phrase suffix, in the dictionary's suffix
//! order, and within a group in the order of the parse suffix that follows. A group whose rows all
//! have one letter is one span, whatever its size.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use rayon::prelude::*;

use super::int::Int;
use super::occurrences::Occurrences;
use super::parse::{Dictionary, TERMINATOR};
use super::phrase_sort::PackedDictionary;
use super::runs::{LetterRows, TaskRows};
use super::tasks;
use crate::seq::cpu;
use crate::seq::dna::{END, OTHER};

/// One end of a set of occurrences.
#[derive(Clone, Copy)]
struct Extreme {
    /// The outermost rank, and the one next to it. At the upper end they are complemented, so that
    /// outer is less at both. `NONE` for a single occurrence's second.
    outer: usize,
    inner: usize,
    /// The text position after the outermost, and its LCP with the next, once looked up.
    end: Option<u64>,
    lcp: Option<u32>,
}

const NONE: usize = usize::MAX;

impl Extreme {
    fn merge(self, other: Self) -> Self {
        let (mut outer, inner) = if self.outer < other.outer {
            (self, other)
        } else {
            (other, self)
        };
        if inner.outer < outer.inner {
            (outer.inner, outer.lcp) = (inner.outer, None);
        }
        outer
    }
}

/// What a span needs to know of a set of occurrences.
#[derive(Clone, Copy)]
struct OccurrenceSet {
    count: u64,
    lower: Extreme,
    upper: Extreme,
}

/// What a span takes from a set: its size, and each extreme's `end` and `lcp`.
#[derive(Clone, Copy)]
struct Outline {
    count: u64,
    ends: [u64; 2],
    lcps: [u32; 2],
}

impl OccurrenceSet {
    /// After [`look_up`](Self::look_up).
    fn outline(&self) -> Outline {
        let extremes = [self.lower, self.upper];
        Outline {
            count: self.count,
            ends: extremes.map(|extreme| extreme.end.unwrap_or(0)),
            lcps: extremes.map(|extreme| extreme.lcp.unwrap_or(0)),
        }
    }

    /// Of one or more ascending ranks.
    fn of<P: Int>(ranks: &[P]) -> Self {
        let extreme = |outer, inner: Option<usize>| Extreme {
            outer,
            inner: inner.unwrap_or(NONE),
            end: None,
            lcp: None,
        };
        let mut down = ranks.iter().rev().map(|rank| NONE - 1 - rank.get());
        Self {
            count: ranks.len() as u64,
            lower: extreme(ranks[0].get(), ranks.get(1).map(|rank| rank.get())),
            upper: extreme(down.next().unwrap_or(NONE), down.next()),
        }
    }

    fn merge(self, other: Self) -> Self {
        Self {
            count: self.count + other.count,
            lower: self.lower.merge(other.lower),
            upper: self.upper.merge(other.upper),
        }
    }

    fn last(&self) -> usize {
        NONE - 1 - self.upper.outer
    }

    #[inline(always)]
    fn look_up<P: Int>(mut self, all: &Occurrences<P>) -> Self {
        let (first, last) = (self.lower.outer, self.last());
        self.lower.end.get_or_insert_with(|| all.end(first));
        self.upper.end.get_or_insert_with(|| all.end(last));
        if self.count > 1 {
            self.lower
                .lcp
                .get_or_insert_with(|| all.lcp(first, self.lower.inner));
            self.upper
                .lcp
                .get_or_insert_with(|| all.lcp(NONE - 1 - self.upper.inner, last));
        }
        self
    }
}

/// All occurrences of one phrase.
struct Phrase<P> {
    /// Where it ends in the dictionary.
    end: usize,
    outline: Outline,
    /// Their first two ranks and their last two, where a single one stands for all.
    ranks: [P; 4],
}

impl<P: Int> Phrase<P> {
    fn set(&self) -> OccurrenceSet {
        let Outline { count, ends, lcps } = self.outline;
        let mut set = OccurrenceSet {
            count,
            ..OccurrenceSet::of(&self.ranks[..if count > 1 { 4 } else { 1 }])
        };
        for (side, extreme) in [&mut set.lower, &mut set.upper].into_iter().enumerate() {
            (extreme.end, extreme.lcp) = (Some(ends[side]), (count > 1).then_some(lcps[side]));
        }
        set
    }
}

/// Turns the sorted suffixes of the dictionary into rows of the BWT. `D` indexes the dictionary, and `P` the parse.
pub(super) struct PhraseSuffixes<'a, D, P> {
    window: usize,
    /// Of the start table.
    k: usize,
    letters: &'a PackedDictionary<D>,
    occurrences: Occurrences<P>,
    phrases: Vec<Phrase<P>>,
    /// For each 64 dictionary positions, the terminators before them and a bit for each among them.
    terminators: Vec<(usize, u64)>,
}

/// The phrases that end with one suffix, each with its letter before that; `TERMINATOR` if it has none.
#[derive(Default)]
struct Group {
    /// Where the suffix of the first starts in the dictionary, and its length.
    position: usize,
    len: usize,
    lcp_before: usize,
    members: Vec<(usize, u8)>,
}

/// For each letter, the ranges of `Occurrences::ranks` still to be merged, by their first rank.
type Heads = [BinaryHeap<Reverse<(usize, usize, usize)>>; END as usize + 1];

impl<'a, D: Int, P: Int> PhraseSuffixes<'a, D, P> {
    pub(super) fn new(
        dictionary: Dictionary,
        letters: &'a PackedDictionary<D>,
        occurrences: Occurrences<P>,
        k: usize,
        task: usize,
    ) -> Self {
        let (window, len, starts) = (
            dictionary.window,
            dictionary.bytes.len(),
            dictionary.into_starts(),
        );
        let phrases = tasks::tabulate(starts.len() - 1, task.div_ceil(64), |id| {
            let ranks = &occurrences.ranks[occurrences.list(id)];
            let last = ranks.len() - 1;
            Phrase {
                end: starts[id + 1] - 1,
                outline: OccurrenceSet::of(ranks).look_up(&occurrences).outline(),
                ranks: [0, last.min(1), last.saturating_sub(1), last].map(|at| ranks[at]),
            }
        });
        drop(starts);
        let mut terminators = cpu::huge_vec::<(usize, u64)>(len.div_ceil(64));
        (terminators.par_chunks_mut(task).enumerate()).for_each(|(at, entries)| {
            let mut id = phrases.partition_point(|phrase| phrase.end / 64 < at * task);
            for (word, (before, bits)) in (at * task..).zip(entries) {
                *before = id;
                while let Some(Phrase { end, .. }) =
                    phrases.get(id).filter(|phrase| phrase.end / 64 == word)
                {
                    *bits |= 1 << (end % 64);
                    id += 1;
                }
            }
        });
        Self {
            window,
            k,
            letters,
            occurrences,
            phrases,
            terminators,
        }
    }

    #[inline(always)]
    fn phrase_at(&self, position: usize) -> usize {
        let (before, bits) = self.terminators[position / 64];
        before + (bits & ((1 << (position % 64)) - 1)).count_ones() as usize
    }

    /// Emits the groups that start in `rows` of some sorted suffixes, which follow the suffix `above`.
    pub(super) fn emit(
        &self,
        order: &[D],
        above: Option<usize>,
        rows: Range<usize>,
        spans: &mut TaskRows,
    ) {
        let (mut group, mut heads, words) =
            (Group::default(), Heads::default(), &self.letters.words);
        let mut above = rows
            .start
            .checked_sub(1)
            .map(|row| order[row].get())
            .or(above);
        for row in rows.start..order.len() {
            if let Some(ahead) = order.get(row + 24) {
                words.prefetch(ahead.get().saturating_sub(1));
                cpu::prefetch(&self.terminators[ahead.get() / 64]);
                cpu::prefetch_whole(&self.phrases[self.phrase_at(order[row + 12].get())]);
            }
            let position = order[row].get();
            let id = self.phrase_at(position);
            let len = self.phrases[id].end - position;
            let lcp = (above.replace(position))
                .map_or(0, |above| self.letters.lcp(above, position, len + 1));
            let continues = lcp > len;
            if row >= rows.end && (!continues || group.members.is_empty()) {
                break;
            }
            if !continues {
                self.emit_group(&group, &mut heads, spans);
                group.members.clear();
                (group.position, group.len, group.lcp_before) = (position, len, lcp);
            }
            if !continues || !group.members.is_empty() {
                let before = position
                    .checked_sub(1)
                    .map_or(TERMINATOR, |at| words.letter(at));
                group.members.push((id, before));
            }
        }
        self.emit_group(&group, &mut heads, spans);
    }

    /// Hands on a span of `group`. The first may open a k-mer, which is no longer than a phrase suffix of bases.
    #[inline(always)]
    fn push(&self, group: &Group, span: LetterRows, spans: &mut TaskRows) {
        if span.lcp_before >= self.k as u64 {
            return spans.push(span);
        }
        let mut letters = (0..self.k).map(|at| self.letters.words.letter(group.position + at));
        let rank = letters.try_fold(0, |rank, letter| {
            (letter < OTHER).then_some(4 * rank + u64::from(letter))
        });
        spans.push_new_kmer(span, rank);
    }

    #[inline(always)]
    fn emit_group(&self, group: &Group, heads: &mut Heads, spans: &mut TaskRows) {
        let Some((&(id, letter), others)) = group.members.split_first() else {
            return;
        };
        if letter == TERMINATOR || others.iter().any(|other| other.1 != letter) {
            return self.emit_mixed(group, heads, spans);
        }
        let mut outline = self.phrases[id].outline;
        if !others.is_empty() {
            let all = (others.iter()).fold(self.phrases[id].set(), |all, other| {
                all.merge(self.phrases[other.0].set())
            });
            outline = all.look_up(&self.occurrences).outline();
        }
        self.push(group, self.span(group, letter, outline), spans);
    }

    /// Merges the members' lists by rank, a run at a time.
    fn emit_mixed(&self, group: &Group, heads: &mut Heads, spans: &mut TaskRows) {
        let Occurrences { ranks, letters, .. } = &self.occurrences;
        let head = |list: Range<usize>| Reverse((ranks[list.start].get(), list.start, list.end));
        for &(id, letter) in &group.members {
            let list = self.occurrences.list(id);
            if letter != TERMINATOR {
                heads[usize::from(letter)].push(head(list));
                continue;
            }
            let mut start = list.start;
            for same in letters[list].chunk_by(|a, b| a == b) {
                heads[usize::from(same[0])].push(head(start..start + same.len()));
                start += same.len();
            }
        }
        let mut previous = None;
        loop {
            let mut firsts: [_; END as usize + 1] = std::array::from_fn(|letter| {
                (heads[letter].peek().map_or(NONE, |head| head.0.0), letter)
            });
            firsts.sort_unstable();
            let [(_, letter), (bound, _), ..] = firsts;
            let mut run: Option<OccurrenceSet> = None;
            while let Some(&Reverse((first, start, end))) = heads[letter].peek()
                && first < bound
            {
                heads[letter].pop();
                let cut = start + ranks[start..end].partition_point(|rank| rank.get() < bound);
                let taken = OccurrenceSet::of(&ranks[start..cut]);
                run = Some(run.map_or(taken, |run| run.merge(taken)));
                heads[letter].extend((cut < end).then(|| head(cut..end)));
            }
            let Some(run) = run else { return };
            let (first, last) = (run.lower.outer, run.last());
            let mut span = self.span(
                group,
                letter as u8,
                run.look_up(&self.occurrences).outline(),
            );
            if let Some(previous) = previous.replace(last) {
                span.lcp_before = group.len as u64 + self.occurrences.exact_lcp(previous, first)
                    - self.window as u64;
            }
            if first < last {
                span.lcp_least = self.row_lcp(group, self.occurrences.lcp(first, last));
            }
            self.push(group, span, spans);
        }
    }

    /// The LCP of two rows of a group, from that of their occurrences.
    #[inline(always)]
    fn row_lcp(&self, group: &Group, lcp: u32) -> u32 {
        u32::try_from(group.len + lcp as usize - self.window).unwrap_or(u32::MAX)
    }

    #[inline(always)]
    fn span(
        &self,
        group: &Group,
        letter: u8,
        Outline { count, ends, lcps }: Outline,
    ) -> LetterRows {
        let [first, last] = ends.map(|end| end - group.len as u64);
        let [lcp_first, lcp_last] = lcps.map(|lcp| {
            if count > 1 {
                self.row_lcp(group, lcp)
            } else {
                0
            }
        });
        LetterRows {
            letter,
            len: count,
            first,
            last,
            lcp_before: group.lcp_before as u64,
            lcp_first,
            lcp_last,
            lcp_least: u32::MAX,
        }
    }
}
