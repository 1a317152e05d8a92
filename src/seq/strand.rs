//! The two strands of DNA.

/// The strand of the query on which a match lies.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Strand {
    /// The query's stretch equals the reference's.
    #[default]
    Forward,
    /// The query's stretch is the reverse complement of the reference's.
    Reverse,
}

impl Strand {
    /// The one list of strands. `strand as usize` is a strand's place in it.
    pub(crate) const BOTH: [Self; 2] = [Self::Forward, Self::Reverse];

    #[inline(always)]
    pub(crate) fn reverse_if(is_reverse: bool) -> Self {
        Self::BOTH[usize::from(is_reverse)]
    }

    /// `+` or `-`, as every format writes it.
    pub(crate) fn sign(self) -> &'static str {
        match self {
            Self::Forward => "+",
            Self::Reverse => "-",
        }
    }
}
