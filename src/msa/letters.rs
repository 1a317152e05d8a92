//! A record's letters in a quarter of their size.

use std::ops::Range;
use std::sync::Arc;

use crate::seq::dna::{self, OTHER, PackedDna, WORD_BASES};

/// Letters that are checked at once for anything but an upper-case base.
const CHUNK: usize = 64;

/// The letters of a record, with their case and their ambiguity codes.
///
/// Space: two bits a letter, and up to 12 bytes for each run in lower case or of another letter.
#[derive(Clone)]
pub(crate) struct PackedLetters {
    /// Copies of a node share it.
    dna: Arc<PackedDna>,
    lower_case: Vec<Range<u32>>,
    /// The runs of each letter but A, C, G and T, which is given in upper case.
    others: Vec<(Range<u32>, u8)>,
}

fn is_upper_case_base(letter: u8) -> bool {
    (letter == b'A') | (letter == b'C') | (letter == b'G') | (letter == b'T')
}

impl PackedLetters {
    /// What is not a letter becomes N: every format would take a sign for a gap or for its own syntax.
    pub(crate) fn new(letters: &[u8]) -> Self {
        let mut dna = PackedDna::default();
        dna.extend_letters(letters);
        let mut packed = Self {
            dna: dna.into(),
            lower_case: Vec::new(),
            others: Vec::new(),
        };
        for (start, chunk) in (0..).step_by(CHUNK).zip(letters.chunks(CHUNK)) {
            if !(chunk.iter()).fold(true, |all, &letter| all & is_upper_case_base(letter)) {
                (start..)
                    .zip(chunk)
                    .for_each(|(at, &letter)| packed.note(at, letter));
            }
        }
        packed
    }

    fn note(&mut self, at: u32, letter: u8) {
        if letter.is_ascii_lowercase() {
            match self.lower_case.last_mut() {
                Some(last) if last.end == at => last.end += 1,
                _ => self.lower_case.push(at..at + 1),
            }
        }
        let upper = Some(letter.to_ascii_uppercase()).filter(u8::is_ascii_uppercase);
        let upper = upper.unwrap_or(b'N');
        match self.others.last_mut() {
            _ if is_upper_case_base(upper) => {}
            Some((last, same)) if last.end == at && *same == upper => last.end += 1,
            _ => self.others.push((at..at + 1, upper)),
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.dna.len()
    }

    /// The runs of one letter that is no base.
    pub(crate) fn unknown_runs(&self) -> impl Iterator<Item = Range<usize>> {
        let unknown = self.others.iter().filter(|(_, letter)| *letter != b'U');
        unknown.map(|(run, _)| run.start as usize..run.end as usize)
    }

    /// The runs of all letters but an upper-case A, C, G or T, in no order.
    pub(super) fn odd_runs(&self) -> impl Iterator<Item = Range<usize>> {
        let runs = self
            .others
            .iter()
            .map(|(run, _)| run)
            .chain(&self.lower_case);
        runs.map(|run| run.start as usize..run.end as usize)
    }

    /// Compares some of its `bases`, or their reverse complement, with `other` from a position on, a word
    /// at a time. Hands `visit` each rising position of `other` at which it has another base, and that base.
    pub(super) fn for_each_difference(
        &self,
        bases: Range<usize>,
        reverse: bool,
        (other, first): (&PackedDna, usize),
        mut visit: impl FnMut(usize, u8),
    ) {
        let is_unknown =
            |at: usize| met(&self.others, |run| &run.0, at, 1).any(|(run, _)| run.1 != b'U');
        let (own, theirs) = (self.dna.bases(), other.bases());
        for offset in (0..bases.len()).step_by(WORD_BASES) {
            let len = (bases.len() - offset).min(WORD_BASES);
            let word = match reverse {
                false => own.word(bases.start + offset),
                true => dna::reverse(!own.word(bases.end - offset - len), len),
            };
            let mut differences = (word ^ theirs.word(first + offset)) & dna::mask(len);
            while differences != 0 {
                let shift = differences.trailing_zeros() & !1;
                let at = offset + shift as usize / 2;
                if !is_unknown(if reverse {
                    bases.end - 1 - at
                } else {
                    bases.start + at
                }) {
                    visit(first + at, (word >> shift & 3) as u8);
                }
                differences &= !(3 << shift);
            }
        }
    }

    /// Fills `codes` with the [codes](crate::seq::dna::encode) of the letters from `start` on.
    pub(crate) fn fill_codes(&self, start: usize, codes: &mut [u8]) {
        self.dna.bases().unpack(start, codes);
        for ((_, letter), part) in met(&self.others, |other| &other.0, start, codes.len()) {
            if *letter != b'U' {
                codes[part].fill(OTHER);
            }
        }
    }

    /// Fills `text` with the letters from `start` on.
    pub(crate) fn spell(&self, start: usize, text: &mut [u8]) {
        self.dna.bases().unpack(start, text);
        text.iter_mut().for_each(|cell| *cell = letter_of(*cell));
        for ((_, letter), part) in met(&self.others, |other| &other.0, start, text.len()) {
            text[part].fill(*letter);
        }
        for (_, part) in met(&self.lower_case, |run| run, start, text.len()) {
            text[part].make_ascii_lowercase();
        }
    }

    pub(crate) fn codes(&self) -> Vec<u8> {
        let mut codes = vec![0; self.len()];
        self.fill_codes(0, &mut codes);
        codes
    }

    pub(crate) fn spelled(&self) -> Vec<u8> {
        let mut text = vec![0; self.len()];
        self.spell(0, &mut text);
        text
    }
}

/// A, C, G or T for a base's code, N for [`OTHER`] and `-` above it, in a form that vectorises.
#[inline(always)]
pub(crate) fn letter_of(code: u8) -> u8 {
    let only = |wanted: u8, letter: u8| u8::from(code == wanted).wrapping_neg() & (letter ^ b'-');
    b'-' ^ only(0, b'A') ^ only(1, b'C') ^ only(2, b'G') ^ only(3, b'T') ^ only(OTHER, b'N')
}

/// The sorted `runs` that meet `len` positions from `start` on, each with those that it covers.
fn met<T>(
    runs: &[T],
    range_of: impl Fn(&T) -> &Range<u32>,
    start: usize,
    len: usize,
) -> impl Iterator<Item = (&T, Range<usize>)> {
    let first = runs.partition_point(|run| range_of(run).end as usize <= start);
    runs[first..].iter().map_while(move |run| {
        let range = range_of(run);
        let from = (range.start as usize).saturating_sub(start);
        (from < len).then(|| (run, from..len.min(range.end as usize - start)))
    })
}

impl PartialEq for PackedLetters {
    fn eq(&self, other: &Self) -> bool {
        self.spelled() == other.spelled()
    }
}

impl Eq for PackedLetters {}

impl std::fmt::Debug for PackedLetters {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "{}", self.spelled().escape_ascii())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_stretch_reads_back_as_letters_and_as_codes() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..200 {
            let mut text: Vec<u8> = (0..300).map(|_| b"ACGT"[rng.usize(..4)]).collect();
            for _ in 0..rng.usize(..8) {
                let (start, letter) = (rng.usize(..290), b"NnUuRyac-*"[rng.usize(..10)]);
                text[start..start + rng.usize(1..10)].fill(letter);
            }
            let letters = PackedLetters::new(&text);
            let (start, len) = (rng.usize(..150), rng.usize(..150));
            let (mut found, mut expected) = (vec![0; len], Vec::new());
            letters.fill_codes(start, &mut found);
            dna::encode(&text[start..start + len], &mut expected);
            assert_eq!(found, expected);
            letters.spell(start, &mut found);
            let signless = |&byte: &u8| if byte < b'A' { b'N' } else { byte };
            assert_eq!(
                found,
                Vec::from_iter(text[start..start + len].iter().map(signless))
            );
        }
    }
}
