//! A share of a matrix's rows, for one job of a cluster.

use std::fmt;
use std::str::FromStr;

/// The `number`th of `count` shares of a matrix's rows, from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct MatrixPart {
    pub(crate) number: u32,
    pub(crate) count: u32,
}

impl FromStr for MatrixPart {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let numbers = text.split_once('/');
        match numbers.map(|(number, count)| (number.parse(), count.parse())) {
            Some((Ok(number), Ok(count))) if (1..=count).contains(&number) => {
                Ok(Self { number, count })
            }
            _ => Err("a part is I/N with I from 1 to N, such as 2/8"),
        }
    }
}

impl fmt::Display for MatrixPart {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}/{}", self.number, self.count)
    }
}

impl MatrixPart {
    pub(crate) const WHOLE: Self = Self {
        number: 1,
        count: 1,
    };

    /// Rows are dealt to and fro, longest first, which evens out the pairs.
    pub(crate) fn rows(self, genomes: usize) -> Vec<usize> {
        let (place, count) = (self.number as usize - 1, self.count as usize);
        let is_own = |row: &usize| {
            let turn = (genomes - 1 - row) % (2 * count);
            turn.min(2 * count - 1 - turn) == place
        };
        (0..genomes).filter(is_own).collect()
    }
}
