//! A matrix with a header of names, as mumph, R, pandas and spreadsheets write it.

use super::rows::{MatrixRows, MatrixShape, parse_distance, parse_number};
use crate::distance::results::Matrix;
use crate::formats::table::split;
use crate::seq::shown;

/// In the order in which they are tried. Semicolons go with decimal commas.
const DELIMITERS: [u8; 4] = *b"\t;, ";

pub(super) struct Delimited {
    delimiter: u8,
    columns: Vec<Vec<u8>>,
    has_row_names: bool,
    rows: MatrixRows,
}

fn is_missing(cell: &[u8]) -> bool {
    matches!(cell, b"" | b"NA")
}

/// A cell's number with a decimal point, whichever mark it has.
fn with_point(cell: &[u8]) -> Vec<u8> {
    cell.iter()
        .map(|&byte| if byte == b',' { b'.' } else { byte })
        .collect()
}

impl Delimited {
    /// Finds the layout from the header and the first row, which is yet to be [added](Self::add).
    pub(super) fn new(header: &[u8], first: &[u8]) -> Option<Self> {
        let is_number = |cell: &[u8]| parse_number(&with_point(cell)).is_some();
        let fits = |&delimiter: &u8| match &split(first, delimiter)[..] {
            [_, second, ..] => is_number(second) || is_missing(second),
            _ => false,
        };
        let delimiter = DELIMITERS.into_iter().find(fits);
        let delimiter = delimiter.or(header.contains(&b'\t').then_some(b'\t'))?;
        let (header, first) = (split(header, delimiter), split(first, delimiter));
        // The first row of a matrix starts with 0, unless it starts with a name.
        let has_row_names = header.len() != first.len()
            || header[0].is_empty()
            || parse_number(&with_point(&first[0])) != Some(0.0)
            || header.get(1) == Some(&first[0]);
        // R's `write.table` gives the column of row names no cell in the header.
        let has_corner = has_row_names && first.len() != header.len() + 1;
        let mut columns: Vec<_> = header
            .into_iter()
            .skip(has_corner.into())
            .map(Vec::from)
            .collect();
        while columns.pop_if(|name| name.is_empty()).is_some() {}
        (!columns.is_empty()).then(|| Self {
            delimiter,
            rows: MatrixRows::new(columns.len()),
            columns,
            has_row_names,
        })
    }

    pub(super) fn add(&mut self, line: &[u8]) -> Result<(), String> {
        let mut cells = split(line, self.delimiter);
        let at = self.rows.next()?;
        let name = match self.has_row_names {
            true => self.name(at, &cells.remove(0))?,
            false => self.columns[at].clone(),
        };
        // A triangle's other cells are empty or NA.
        let triangle = cells
            .iter()
            .rposition(|cell| !is_missing(cell))
            .map_or(0, |last| last + 1);
        if at == 0 && triangle < self.rows.size.min(2) {
            self.rows.shape = [MatrixShape::BelowDiagonal, MatrixShape::UpToDiagonal][triangle];
        }
        cells.truncate(triangle.max(self.rows.expected()));
        let distance = |(column, cell): (usize, &std::borrow::Cow<[u8]>)| match self
            .columns
            .get(column)
        {
            _ if column == at && is_missing(cell) => Ok(0.0),
            Some(other) if is_missing(cell) => Err(format!(
                "'{}' and '{}' have no distance, and a tree needs all; leave one of them out",
                shown(&name),
                shown(other)
            )),
            _ if self.delimiter != b',' && cell.contains(&b',') => self.with_decimal_comma(cell),
            _ => parse_distance(cell),
        };
        let row = cells
            .iter()
            .enumerate()
            .map(distance)
            .collect::<Result<_, _>>()?;
        self.rows.add(&name, row)
    }

    /// Outside a file of semicolons, `1,234` could be a count of SNPs as well as a fraction.
    fn with_decimal_comma(&self, cell: &[u8]) -> Result<f64, String> {
        match cell {
            [b'1'..=b'9', .., b',', _, _, _] if self.delimiter != b';' => Err(format!(
                "the comma in '{}' may mark thousands or decimals; save the matrix with plain numbers",
                shown(cell)
            )),
            _ => parse_distance(&with_point(cell)).or_else(|_| parse_distance(cell)),
        }
    }

    /// The name of the genome of row `at`, which calls itself `own`.
    fn name(&self, at: usize, own: &[u8]) -> Result<Vec<u8>, String> {
        let column = &self.columns[at];
        let is_row_number = [at, at + 1]
            .iter()
            .any(|number| own == number.to_string().as_bytes());
        if own == column || is_changed_by_r(own, column) {
            Ok(own.to_vec())
        } else if is_row_number && !self.columns.iter().any(|column| column == own) {
            Ok(column.clone())
        } else {
            Err(format!(
                "this row is '{}', but the header has '{}' in its place; rows and columns must be the same genomes, in the same order",
                shown(own),
                shown(column)
            ))
        }
    }

    pub(super) fn finish(self) -> Result<Matrix, String> {
        self.rows.finish()
    }
}

/// Whether R would turn `name` into the name of this `column`: `1-a` becomes `X1.a`.
fn is_changed_by_r(name: &[u8], column: &[u8]) -> bool {
    let is_kept = |byte: u8| byte.is_ascii_alphanumeric() || byte == b'_' || !byte.is_ascii();
    let changed: Vec<_> = name
        .iter()
        .map(|&byte| if is_kept(byte) { byte } else { b'.' })
        .collect();
    column == changed || column.strip_prefix(b"X") == Some(&changed)
}
