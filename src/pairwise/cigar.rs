//! The columns of a pairwise alignment, as runs.

use crate::seq::Side;

/// What a column of an alignment holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Operation {
    /// The same base on both sides.
    Equal,
    /// Different bases, or a letter that is no base: N against N too.
    Mismatch,
    /// A letter of the query alone.
    Insertion,
    /// A letter of the reference alone.
    Deletion,
}

impl Operation {
    /// `=`, `X`, `I` or `D`, as in SAM.
    pub(crate) fn letter(self) -> u8 {
        b"=XID"[self as usize]
    }

    /// Whether its columns hold a letter of that side.
    pub(crate) fn consumes(self, side: Side) -> bool {
        match side {
            Side::Reference => self != Self::Insertion,
            Side::Query => self != Self::Deletion,
        }
    }
}

/// Columns of one kind that follow each other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct CigarRun {
    pub(crate) operation: Operation,
    pub(crate) len: u32,
}

/// Runs in the reference's direction. None is empty, and no two neighbours are of one kind.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Cigar(Vec<CigarRun>);

impl Cigar {
    /// Appends `len` columns. A run fits in 32 bits because a record does.
    pub(crate) fn push(&mut self, operation: Operation, len: u32) {
        match self.0.last_mut() {
            Some(last) if last.operation == operation => last.len += len,
            _ if len > 0 => self.0.push(CigarRun { operation, len }),
            _ => {}
        }
    }

    pub(crate) fn runs(&self) -> &[CigarRun] {
        &self.0
    }

    /// The number of columns of one kind.
    pub(crate) fn count(&self, operation: Operation) -> u64 {
        self.columns_where(|other| other == operation)
    }

    /// The number of all columns, gaps included.
    pub(crate) fn columns(&self) -> u64 {
        self.columns_where(|_| true)
    }

    /// The number of letters that it holds of one side.
    pub(crate) fn span(&self, side: Side) -> u64 {
        self.columns_where(|operation| operation.consumes(side))
    }

    /// The columns that are not equal: SAM's `NM`.
    pub(crate) fn edits(&self) -> u64 {
        self.columns_where(|operation| operation != Operation::Equal)
    }

    fn columns_where(&self, counts: impl Fn(Operation) -> bool) -> u64 {
        let runs = self.0.iter().filter(|run| counts(run.operation));
        runs.map(|run| u64::from(run.len)).sum()
    }
}

impl FromIterator<CigarRun> for Cigar {
    fn from_iter<I: IntoIterator<Item = CigarRun>>(runs: I) -> Self {
        let mut cigar = Self::default();
        for run in runs {
            cigar.push(run.operation, run.len);
        }
        cigar
    }
}

impl std::fmt::Display for Cigar {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        let mut runs = self.0.iter();
        runs.try_for_each(|run| write!(out, "{}{}", run.len, char::from(run.operation.letter())))
    }
}
