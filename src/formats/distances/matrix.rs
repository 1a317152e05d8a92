//! Writes a matrix of distances.

use std::io::{self, Write};

use crate::distance::results::{Comparison, DECIMALS, Matrix};
use crate::error::{Error, Result};
use crate::formats::table::{cell, push_cell};
use crate::seq::shown;

/// The width to which PHYLIP's programs need a name padded.
pub(super) const PHYLIP_NAME_LEN: usize = 10;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum MatrixFormat {
    /// A header of `genome` and the names, then a row for each genome
    #[default]
    Tsv,
    /// The number of genomes, then a row for each, with its whole name
    Phylip,
}

impl MatrixFormat {
    /// Refuses a name that would not be read back.
    pub(crate) fn check(self, name: &[u8]) -> Result<()> {
        if self == Self::Phylip && name.iter().any(u8::is_ascii_whitespace) {
            return Err(Error::Usage(format!(
                "PHYLIP cannot hold the blank in the name '{}'; write TSV, or name the genomes with --samples",
                shown(name)
            )));
        }
        Ok(())
    }
}

impl Matrix {
    pub(crate) fn write(&self, format: MatrixFormat, out: &mut dyn Write) -> io::Result<()> {
        let mut line = Vec::new();
        match format {
            MatrixFormat::Tsv => push_header(&mut line, &self.names),
            MatrixFormat::Phylip => writeln!(line, "{}", self.names.len())?,
        }
        for (a, name) in self.names.iter().enumerate() {
            let distances = (0..self.names.len()).map(|b| self.get(a, b));
            push_row(&mut line, format, name, distances);
            out.write_all(&line)?;
            line.clear();
        }
        Ok(())
    }
}

pub(crate) fn push_header(text: &mut Vec<u8>, names: &[impl AsRef<[u8]>]) {
    text.extend(b"genome");
    for name in names {
        text.push(b'\t');
        push_cell(text, name.as_ref());
    }
    text.push(b'\n');
}

pub(crate) fn push_row(
    text: &mut Vec<u8>,
    format: MatrixFormat,
    name: &[u8],
    distances: impl IntoIterator<Item = f64>,
) {
    let (name, separator, width) = match format {
        MatrixFormat::Tsv => (cell(name), b'\t', 0),
        MatrixFormat::Phylip => (name.into(), b' ', PHYLIP_NAME_LEN),
    };
    text.extend_from_slice(&name);
    text.extend(std::iter::repeat_n(b' ', width.saturating_sub(name.len())));
    for distance in distances {
        text.push(separator);
        push_fraction(text, distance);
    }
    text.push(b'\n');
}

/// The header of the table of each query's nearest genomes.
pub(crate) const NEAREST_HEADER: &[u8] = b"query\tgenome\tdistance\tquery_aligned_share\n";

/// Appends a row of that table.
pub(crate) fn push_nearest(
    text: &mut Vec<u8>,
    query: &[u8],
    genome: &[u8],
    comparison: Comparison,
) {
    for name in [query, genome] {
        push_cell(text, name);
        text.push(b'\t');
    }
    push_fraction(text, comparison.distance);
    text.push(b'\t');
    push_fraction(text, comparison.query_share);
    text.push(b'\n');
}

fn push_fraction(text: &mut Vec<u8>, fraction: f64) {
    let (unit, mut digits) = (10u64.pow(DECIMALS), itoa::Buffer::new());
    let units = (fraction * unit as f64).round() as u64;
    text.extend(digits.format(units / unit).bytes());
    text.push(b'.');
    text.extend(&digits.format(unit + units % unit).as_bytes()[1..]);
}
