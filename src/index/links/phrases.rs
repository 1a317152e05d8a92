//! Spells a stretch as phrases, with its links as hints where to copy from.

use std::ops::Range;

use super::shape::Shape;
use super::strands::{Locus, Placed, Sought};
use super::text::PhraseText;
use crate::index::part::Checked;
use crate::seq::dna::OTHER;

/// Appends one stretch and its separator to a text.
pub(super) struct Speller<'a> {
    text: &'a mut PhraseText,
    stretch: &'a Sought<'a>,
    /// The first position that has no phrase yet.
    at: usize,
}

impl<'a> Speller<'a> {
    /// Puts all of the stretch in the pool.
    pub(super) fn plain(text: &'a mut PhraseText, stretch: &'a Sought<'a>) {
        let at = stretch.range.start;
        Self { text, stretch, at }.add_new(stretch.range.end + 1);
    }

    /// `links` are those of the stretch, in order.
    ///
    /// Only a window that mostly repeats earlier stretches is copied. The repeats of a first genome
    /// would save little, and every later genome would inherit their many short phrases.
    pub(super) fn copying(
        text: &'a mut PhraseText,
        stretch: &'a Sought<'a>,
        mut links: &[Placed],
        shape: &Shape,
    ) -> Checked<()> {
        let (first, at) = (text.len(), stretch.range.start);
        let mut speller = Self { text, stretch, at };
        while speller.at <= stretch.range.end {
            let window = speller.at..(speller.at + shape.window).min(stretch.range.end + 1);
            links = &links[links
                .iter()
                .take_while(|link| link.end <= window.start)
                .count()..];
            let met = &links[..links
                .iter()
                .take_while(|link| link.start < window.end)
                .count()];
            let long = met.iter().filter(|link| {
                link.len() >= 2 * shape.shortest_copy && link.locus().position() < first
            });
            match 2 * covered(long, window.clone()) >= window.len() {
                true => speller.add_copied(window.end, met, shape.shortest_copy)?,
                false => speller.add_new(window.end),
            }
        }
        Ok(())
    }

    /// Adds a phrase whose copy has `len` bases from `source` on.
    fn push(&mut self, source: Locus, len: usize) {
        let last = self.at + len;
        let letter = match last < self.stretch.range.end {
            true => self.stretch.bases.get(last),
            false => OTHER,
        };
        self.text.push(source, len, letter);
        self.at = last + 1;
    }

    /// Puts the letters before `end` in the pool.
    fn add_new(&mut self, end: usize) {
        let diagonal = Locus(self.text.pool_len() as i64) - self.at;
        let bases = self.at..end.min(self.stretch.range.end);
        self.text.growing_pool().append(self.stretch.bases, bases);
        while self.at < end {
            self.push(diagonal + self.at, self.text.room().min(end - 1 - self.at));
        }
    }

    /// How many of the next bases the pool has from `source` on, as far as one phrase may go.
    fn common(&self, source: Locus) -> usize {
        let copy = self.text.pool(source, self.text.room());
        copy.map_or(0, |copy| copy.common(self.stretch.right_of(self.at)))
    }

    /// Spells the letters before `end` greedily, and perhaps some more.
    fn add_copied(&mut self, end: usize, links: &[Placed], shortest: usize) -> Checked<()> {
        let mut links = links
            .iter()
            .filter(|link| link.len() >= shortest)
            .peekable();
        let (mut furthest, mut onward): (Option<&Placed>, _) = (None, None);
        while self.at < end {
            // Most phrases end at a substitution, after which the same copy goes on.
            let mut best = onward.map_or((0, Locus(0)), |source| (self.common(source), source));
            if best.0 < shortest {
                while let Some(link) = links.next_if(|link| link.start <= self.at) {
                    furthest = furthest.filter(|kept| kept.end >= link.end).or(Some(link));
                }
                let hint = furthest.filter(|link| link.end > self.at);
                let hint = hint.map(|link| link.diagonal + self.at);
                let Some(hint) = hint.filter(|hint| hint.position() < self.text.len()) else {
                    self.add_new(links.peek().map_or(end, |next| next.start));
                    onward = None;
                    continue;
                };
                if let Some(source) = self.text.source(hint)? {
                    best = best.max((self.common(source), source));
                }
            }
            let (len, source) = best;
            self.push(source, len);
            onward = Some(source + (len + 1));
        }
        Ok(())
    }
}

/// How many positions of `window` lie in one of `links`, which are in order.
fn covered<'a>(links: impl Iterator<Item = &'a Placed>, window: Range<usize>) -> usize {
    let (mut count, mut reach) = (0, window.start);
    for link in links {
        let end = link.end.min(window.end);
        count += end.saturating_sub(reach.max(link.start));
        reach = reach.max(end);
    }
    count
}
