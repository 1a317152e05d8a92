//! Finds the columns in which the alignments of a delta file differ, from the sequences that it names.

use foldhash::HashMap;

use crate::error::{Error, Result};
use crate::formats::alignments::delta::DeltaFile;
use crate::formats::input::{self, Sink, Source};
use crate::msa::results::complement_letter;
use crate::seq::{Side, Strand, shown};

/// Stands for the letter of the side that has none in a column.
pub(super) const GAP: u8 = b'.';

/// The letters of the records that some alignments lie in, in upper case, by side and number.
pub(crate) struct Sequences([HashMap<usize, Vec<u8>>; 2]);

/// A column of an alignment that is a substitution or holds a gap.
pub(super) struct Difference {
    /// 1-based and on the forward strand. A gap has the position of the letter before it there.
    pub(super) positions: [u64; 2],
    /// On the reference's strand.
    pub(super) letters: [u8; 2],
}

impl Sequences {
    /// Reads the records of the alignments with these `numbers`. Refuses files that do not fit the delta file.
    pub(crate) fn read(delta: &DeltaFile, numbers: &[usize], files: &[Source; 2]) -> Result<Self> {
        let mut sequences = Self(Default::default());
        for (side, file) in files.iter().enumerate() {
            let alignments = || numbers.iter().map(|&number| &delta.alignments[number]);
            let mut loader = Loader {
                wanted: (alignments().map(|one| (delta.names(one)[side], one.records[side])))
                    .collect(),
                records: &mut sequences.0[side],
                open: None,
            };
            input::read(file, &mut loader)?;
            for one in alignments() {
                let (name, len) = (delta.names(one)[side], delta.record_lens(one)[side]);
                let fault = match loader.records.get(&one.records[side]).map(Vec::len) {
                    Some(found) if found as u64 == len => continue,
                    Some(found) => format!("has {found} bases, and {len} in the delta file"),
                    None => "is in the delta file and not in this one".into(),
                };
                let cause = format!("record '{}' {fault}; align the two again", shown(name));
                return Err(Error::input(file, None, cause));
            }
        }
        Ok(sequences)
    }

    /// The differences of the alignment with this number, along the reference.
    pub(super) fn differences(&self, delta: &DeltaFile, number: usize) -> Vec<Difference> {
        let alignment = &delta.alignments[number];
        let records = [0, 1].map(|side| &self.0[side][&alignment.records[side]]);
        let strands = [Strand::Forward, alignment.strand];
        // For each side, the positions that are still to be aligned.
        let (mut left, mut found) = (alignment.ranges.clone(), Vec::new());
        let mut column = |has_letter: [bool; 2]| {
            let cells = [0, 1].map(|side| {
                let (left, strand) = (&mut left[side], strands[side]);
                let at = match (has_letter[side], strand) {
                    (false, Strand::Forward) => return Some((left.start, GAP)),
                    (false, Strand::Reverse) => return Some((left.end, GAP)),
                    (true, Strand::Forward) => left.next()?,
                    (true, Strand::Reverse) => left.next_back()?,
                };
                Some((at + 1, on_strand(records[side][at as usize], strand)))
            });
            let [Some((p1, a)), Some((p2, b))] = cells else {
                return false;
            };
            if a != b && (has_letter != [true; 2] || !may_be_same(a, b)) {
                found.push(Difference {
                    positions: [p1, p2],
                    letters: [a, b],
                });
            }
            true
        };
        for distance in delta.gap_distances(number) {
            (1..distance.abs()).for_each(|_| _ = column([true; 2]));
            column([distance > 0, distance < 0]);
        }
        while column([true; 2]) {}
        found
    }

    /// The letter of one side of a difference, between `reach` letters before and after it.
    pub(super) fn context(
        &self,
        (side, record, strand): (Side, usize, Strand),
        difference: &Difference,
        reach: usize,
    ) -> String {
        let letters = &self.0[side as usize][&record];
        let letter = difference.letters[side as usize];
        let after = difference.positions[side as usize] as usize;
        let before = after - usize::from(letter != GAP);
        let flank = |letters: &mut dyn Iterator<Item = &u8>| {
            let letters = letters.map(|&letter| on_strand(letter, strand));
            Vec::from_iter(letters.chain(std::iter::repeat(b'-')).take(reach))
        };
        let mut flanks = [
            flank(&mut letters[..before].iter().rev()),
            flank(&mut letters[after..].iter()),
        ];
        if strand == Strand::Reverse {
            flanks.reverse();
        }
        let all = flanks[0].iter().rev().chain([&letter]).chain(&flanks[1]);
        all.map(|&letter| char::from(letter)).collect()
    }
}

/// MUMmer takes U for a letter of its own, which has no complement.
fn on_strand(letter: u8, strand: Strand) -> u8 {
    match strand == Strand::Reverse && letter.is_ascii_alphabetic() && letter != b'U' {
        true => complement_letter(letter),
        false => letter,
    }
}

/// Whether MUMmer passes over a pair of letters: one is unknown, the query's allows all that the
/// reference's does, or the query's is a base that the reference's allows.
fn may_be_same(reference: u8, query: u8) -> bool {
    let bases = |letter| b"-ACMGRSVTWYHKDB".iter().position(|&code| code == letter);
    match (bases(reference), bases(query)) {
        (Some(a), Some(b)) => a & b == a || a & b == b && b.is_power_of_two(),
        _ => b"NX".contains(&reference) || b"NX".contains(&query),
    }
}

/// Keeps the first record of each wanted name.
struct Loader<'a> {
    wanted: HashMap<&'a [u8], usize>,
    records: &'a mut HashMap<usize, Vec<u8>>,
    open: Option<usize>,
}

impl Sink for Loader<'_> {
    fn begin(&mut self, name: &[u8]) -> Result<()> {
        self.open = self.wanted.remove(name);
        Ok(())
    }

    fn letters(&mut self, letters: &[u8]) -> Result<()> {
        let spelled = |&letter: &u8| match letter.is_ascii_alphabetic() || letter == b'*' {
            true => letter.to_ascii_uppercase(),
            false => b'X',
        };
        if let Some(record) = self.open {
            (self.records.entry(record).or_default()).extend(letters.iter().map(spelled));
        }
        Ok(())
    }

    fn end(&mut self) -> Result<()> {
        Ok(())
    }
}
