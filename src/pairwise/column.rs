//! What a node knows of one column of its alignment, in one byte.

use crate::seq::dna;

/// Whether the node's ancestor had the column, by parsimony.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Presence {
    Present,
    /// One child has it and the other does not: an insertion or a deletion.
    Either,
    /// It was inserted further down.
    Absent,
}

/// Bits 0 to 3 are the set of bases that the ancestor may have had (Fitch 1971), empty where every
/// genome has an unknown letter. Bits 4 and 5 are the one that stands for the column, and bits 6
/// and 7 its [`Presence`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(transparent)]
pub(crate) struct Column(u8);

impl Column {
    /// A column in which no genome has a base.
    pub(crate) const UNKNOWN: Self = Self(0);

    /// Stands in for a column that another alignment has taken. No node holds it.
    pub(crate) const TAKEN: Self = Self(0xc0);

    /// The columns of a lone genome.
    #[cfg(test)]
    pub(crate) fn of_letters(letters: &[u8]) -> impl Iterator<Item = Self> {
        let mut codes = Vec::new();
        dna::encode(letters, &mut codes);
        Self::of_codes(codes).into_iter()
    }

    /// The columns of a lone genome's [codes](dna::encode).
    pub(crate) fn of_codes(mut codes: Vec<u8>) -> Vec<Self> {
        for code in &mut codes {
            // Comparisons, because the compiler vectorises those and not a shift or a table.
            let is = |base: u8| u8::from(*code == base) * (1 << base | base << 4);
            *code = is(0) | is(1) | is(2) | is(3);
        }
        bytemuck::cast_vec(codes)
    }

    /// The [code](dna::encode) of its letter.
    pub(crate) fn code(self) -> u8 {
        if self.is_known() {
            self.base()
        } else {
            dna::OTHER
        }
    }

    /// How many columns at the start of `a` [match](Self::matches) those of `b`.
    #[inline]
    pub(crate) fn matching(a: &[Self], b: &[Self]) -> usize {
        const BYTES: u64 = 0x0101_0101_0101_0101;
        let word = |eight: &[Self; 8]| u64::from_le_bytes(bytemuck::cast(*eight));
        let unknown = |word: u64| !((word & (15 * BYTES)) + 15 * BYTES) & (16 * BYTES);
        let mut len = 0;
        for (a, b) in a.as_chunks().0.iter().zip(b.as_chunks().0) {
            let (a, b) = (word(a), word(b));
            let differences = (a ^ b) & (0x30 * BYTES) | unknown(a) | unknown(b);
            if differences != 0 {
                return len + differences.trailing_zeros() as usize / 8;
            }
            len += 8;
        }
        let rest = a[len..].iter().zip(&b[len..]);
        len + rest.take_while(|&(a, &b)| a.matches(b)).count()
    }

    pub(crate) fn bases(self) -> u8 {
        self.0 & 15
    }

    pub(crate) fn is_known(self) -> bool {
        self.bases() != 0
    }

    /// The code of the base that stands for it, if it is known.
    pub(crate) fn base(self) -> u8 {
        self.0 >> 4 & 3
    }

    pub(crate) fn letter(self) -> u8 {
        if self.is_known() {
            b"ACGT"[usize::from(self.base())]
        } else {
            b'N'
        }
    }

    /// Whether both are known and the same base stands for them.
    pub(crate) fn matches(self, other: Self) -> bool {
        self.is_known() & other.is_known() & (self.base() == other.base())
    }

    pub(crate) fn presence(self) -> Presence {
        // Not a match, which would keep the compiler from vectorising the loops over columns.
        let bits = self.0 >> 6;
        if bits == 1 {
            Presence::Either
        } else if bits == 2 {
            Presence::Absent
        } else {
            Presence::Present
        }
    }

    fn with(self, presence: Presence) -> Self {
        Self(self.0 & 63 | (presence as u8) << 6)
    }

    pub(crate) fn complement(self) -> Self {
        let base = if self.is_known() { 0x30 } else { 0 };
        let bases = (self.0 & 1) << 3 | (self.0 & 2) << 1 | (self.0 & 4) >> 1 | (self.0 & 8) >> 3;
        Self((self.0 & 0xf0 ^ base) | bases)
    }

    /// The parent's column, where its children's two are aligned.
    pub(crate) fn joined(self, other: Self) -> Self {
        use Presence::{Absent, Either, Present};
        if self == other {
            return self;
        }
        let shared = self.bases() & other.bases();
        let bases = match shared {
            0 => self.bases() | other.bases(),
            _ => shared,
        };
        let base = [self, other]
            .into_iter()
            .find(|child| child.is_known() && bases >> child.base() & 1 == 1)
            .map_or(bases.trailing_zeros() as u8 & 3, Self::base);
        Self(bases | base << 4).with(match (self.presence(), other.presence()) {
            (Present, Absent) | (Absent, Present) | (Either, Either) => Either,
            (Present, _) | (_, Present) => Present,
            _ => Absent,
        })
    }

    /// The parent's column, where the other child has a short gap.
    pub(crate) fn against_gap(self) -> Self {
        self.with(match self.presence() {
            Presence::Present => Presence::Either,
            _ => Presence::Absent,
        })
    }
}

/// The complement of an IUPAC letter, in its case. Other letters are their own.
pub(crate) fn complement_letter(letter: u8) -> u8 {
    const COMPLEMENTS: &[u8; 32] = b"@TVGHEFCDIJMLKNOPQYSAABWXRZ[\\]^_";
    COMPLEMENTS[usize::from(letter & 31)] | letter & 0x20
}

#[cfg(test)]
mod tests {
    use super::*;

    fn column(letter: u8) -> Column {
        Column::of_letters(&[letter]).next().unwrap()
    }

    #[test]
    fn complements_follow_iupac() {
        let letters = b"ACGTURYKMSWBDHVNXacgtn".map(complement_letter);
        assert_eq!(&letters, b"TGCAAYRMKSWVHDBNXtgcan");
        for letter in *b"ACGTN" {
            let expected = column(complement_letter(letter));
            assert_eq!(column(letter).complement(), expected);
        }
    }

    #[test]
    fn the_third_genome_settles_a_tie() {
        let tie = column(b'A').joined(column(b'G'));
        assert_eq!(tie.letter(), b'A');
        assert_eq!(tie.joined(column(b'g')), column(b'G'));
        assert_eq!(column(b'N').joined(column(b'T')), column(b'T'));
        let indel = column(b'C').against_gap();
        assert_eq!(indel.joined(column(b'C')).presence(), Presence::Present);
        assert_eq!(indel.against_gap().presence(), Presence::Absent);
    }
}
