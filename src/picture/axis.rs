//! Records laid end to end.

use std::ops::Range;

use hashbrown::HashMap;

/// Bases of a named record: 0-based, on its forward strand, and not empty.
pub(crate) struct NamedStretch<'a> {
    pub(crate) record: &'a [u8],
    /// Without it, the record is drawn as far as its last stretch.
    pub(crate) record_len: Option<u64>,
    pub(crate) range: Range<u64>,
}

pub(super) struct AxisRecord {
    pub(super) name: Vec<u8>,
    pub(super) len: u64,
    start: u64,
}

impl AxisRecord {
    /// Its place on the axis, once that is laid out.
    pub(super) fn range(&self) -> Range<u64> {
        self.start..self.start.saturating_add(self.len)
    }
}

#[derive(Default)]
pub(super) struct Axis {
    /// In order of first appearance.
    pub(super) records: Vec<AxisRecord>,
    numbers: HashMap<Vec<u8>, usize>,
    /// The length of all records, once they are laid out.
    pub(super) len: u64,
    /// Whether some record's length is unknown, so that it ends with its last stretch.
    pub(super) is_cut_short: bool,
}

impl Axis {
    /// The named records of a whole genome, laid out in their order, which gives their numbers.
    pub(super) fn of(records: impl IntoIterator<Item = (impl AsRef<[u8]>, u64)>) -> Self {
        let mut axis = Self::default();
        (records.into_iter()).for_each(|(name, len)| axis.push(name.as_ref(), len));
        axis.lay_out(|number, _| number);
        axis
    }

    fn push(&mut self, name: &[u8], len: u64) {
        self.records.push(AxisRecord {
            name: name.to_vec(),
            len,
            start: 0,
        });
    }

    /// Makes room for a stretch, and returns its record's number.
    pub(super) fn add(&mut self, stretch: &NamedStretch) -> usize {
        self.is_cut_short |= stretch.record_len.is_none();
        let len = stretch.record_len.unwrap_or(stretch.range.end);
        let next = self.records.len();
        let number = *self.numbers.entry_ref(stretch.record).or_insert(next);
        if number == next {
            self.push(stretch.record, len);
        }
        self.records[number].len = self.records[number].len.max(len);
        number
    }

    /// Puts the records in the order of their keys.
    pub(super) fn lay_out<K: Ord>(&mut self, key: impl Fn(usize, &[u8]) -> K) {
        let mut order: Vec<usize> = (0..self.records.len()).collect();
        order.sort_by_cached_key(|&number| key(number, &self.records[number].name));
        self.len = 0;
        for number in order {
            self.records[number].start = self.len;
            self.len = self.records[number].range().end;
        }
    }

    /// A position of a record, counted from the start of the axis.
    pub(super) fn place(&self, record: usize, position: u64) -> u64 {
        self.records[record].start.saturating_add(position)
    }

    /// How far along the axis a position of a record is, from 0 to 1.
    pub(super) fn fraction(&self, record: usize, position: u64) -> f64 {
        self.place(record, position) as f64 / self.len as f64
    }
}

/// A key that sorts `chr2` before `chr10`, and `chrV` before `chrIX`.
pub(super) fn natural(name: &[u8]) -> Vec<(usize, Vec<u8>)> {
    let stem = name.iter().rposition(|letter| !b"IVX".contains(letter));
    let (stem, numeral) = name.split_at(stem.map_or(0, |last| last + 1));
    let pieces = stem.chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    let key = |piece: &[u8]| {
        let digits = if piece[0].is_ascii_digit() {
            piece.len()
        } else {
            usize::MAX
        };
        (digits, piece.to_vec())
    };
    // A Roman numeral comes after any Arabic one, so that chrX follows chr22.
    let numeral =
        (!numeral.is_empty()).then(|| (usize::MAX / 2 + roman(numeral), numeral.to_vec()));
    pieces.map(key).chain(numeral).collect()
}

/// The value of a numeral of I, V and X. A digit before a greater one is taken away.
fn roman(numeral: &[u8]) -> usize {
    let digits = numeral.iter().rev().map(|letter| match letter {
        b'I' => 1,
        b'V' => 5,
        _ => 10,
    });
    let add = |(sum, after): (usize, usize), digit: usize| match digit < after {
        true => (sum.saturating_sub(digit), after),
        false => (sum + digit, digit),
    };
    digits.fold((0, 0), add).0
}
