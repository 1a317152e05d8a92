//! Checks the rows of a matrix as they are read, whatever the file's format.

use foldhash::HashSet;

use crate::distance::results::Matrix;
use crate::formats::lines;
use crate::seq::shown;

/// The largest distance read: sums of these stay far from overflow.
const MAX_DISTANCE: f64 = 1e100;

/// How far two values may differ, relative to their size, and count as the same.
const TOLERANCE: f64 = 1e-9;

pub(super) fn parse_number(field: &[u8]) -> Option<f64> {
    lines::number(field.trim_ascii())
}

pub(super) fn parse_distance(field: &[u8]) -> Result<f64, String> {
    let distance = parse_number(field).filter(|distance| (0.0..=MAX_DISTANCE).contains(distance));
    distance.ok_or_else(|| {
        format!(
            "'{}' is not a distance, which is a number of 0 or more",
            shown(field)
        )
    })
}

/// Which distances a row holds.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum MatrixShape {
    Square,
    /// Those to the genomes before it.
    BelowDiagonal,
    /// Those, and the one to itself.
    UpToDiagonal,
}

pub(super) struct MatrixRows {
    pub(super) size: usize,
    pub(super) shape: MatrixShape,
    seen: HashSet<Vec<u8>>,
    /// For each row read, what it has right of the diagonal and no later row has met yet, last first.
    unmatched: Vec<Vec<f64>>,
    matrix: Matrix,
}

impl MatrixRows {
    pub(super) fn new(size: usize) -> Self {
        Self {
            size,
            shape: MatrixShape::Square,
            seen: HashSet::default(),
            unmatched: Vec::new(),
            matrix: Matrix::default(),
        }
    }

    /// The number of the next row, from 0. There must be room for one.
    pub(super) fn next(&self) -> Result<usize, String> {
        match self.matrix.names.len() {
            at if at < self.size => Ok(at),
            size => Err(format!(
                "the matrix is not square: it has more rows than its {size} columns"
            )),
        }
    }

    /// The number of distances in the next row.
    pub(super) fn expected(&self) -> usize {
        match self.shape {
            MatrixShape::Square => self.size,
            MatrixShape::BelowDiagonal => self.matrix.names.len(),
            MatrixShape::UpToDiagonal => self.matrix.names.len() + 1,
        }
    }

    pub(super) fn add(&mut self, name: &[u8], mut row: Vec<f64>) -> Result<(), String> {
        let (at, shown_name) = (self.next()?, shown(name));
        if name.is_empty() {
            return Err("a genome has no name".into());
        } else if !self.seen.insert(name.to_vec()) {
            return Err(format!("two genomes are named '{shown_name}'"));
        } else if row.len() != self.expected() {
            return Err(format!(
                "the row of '{shown_name}' has {} distances, and needs {}",
                row.len(),
                self.expected()
            ));
        } else if let Some(own) = row.get(at).filter(|&&own| own > TOLERANCE) {
            return Err(format!(
                "the distance of '{shown_name}' to itself is {own}, not 0"
            ));
        }
        if self.shape == MatrixShape::Square {
            self.check_symmetry(&shown_name, &row)?;
        }
        self.unmatched.push(row.drain(at..).skip(1).rev().collect());
        row.shrink_to_fit();
        self.matrix.names.push(name.to_vec());
        self.matrix.rows.push(row);
        Ok(())
    }

    fn check_symmetry(&mut self, name: &str, row: &[f64]) -> Result<(), String> {
        for ((other, unmatched), &back) in
            self.matrix.names.iter().zip(&mut self.unmatched).zip(row)
        {
            let forth = unmatched.pop().expect("every row is whole");
            if (forth - back).abs() > TOLERANCE * forth.max(back) {
                let other = shown(other);
                return Err(format!(
                    "the matrix is not symmetric: '{name}' to '{other}' is {back}, but '{other}' to '{name}' is {forth}"
                ));
            }
        }
        Ok(())
    }

    pub(super) fn finish(self) -> Result<Matrix, String> {
        match self.matrix.names.len() {
            rows if rows == self.size => Ok(self.matrix),
            rows => Err(format!(
                "the matrix is not square: it has {} columns and {rows} rows",
                self.size
            )),
        }
    }
}
