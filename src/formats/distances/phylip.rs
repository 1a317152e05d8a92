//! A PHYLIP matrix after its first line: square or a lower triangle, its rows on any number of lines.

use super::matrix::PHYLIP_NAME_LEN;
use super::rows::{MatrixRows, MatrixShape, parse_distance, parse_number};
use crate::distance::results::Matrix;
use crate::formats::lines;

pub(super) struct Phylip {
    rows: MatrixRows,
    /// The row that may go on in the next line.
    open: Option<(Vec<u8>, Vec<f64>)>,
}

fn words(text: &[u8]) -> Vec<&[u8]> {
    lines::words(text).collect()
}

fn is_number(word: &[u8]) -> bool {
    // Not `NaN` or `inf`, which are names.
    parse_number(word).is_some_and(f64::is_finite)
}

fn is_decimal(word: &[u8]) -> bool {
    is_number(word) && word.contains(&b'.')
}

impl Phylip {
    pub(super) fn new(size: usize) -> Self {
        Self {
            rows: MatrixRows::new(size),
            open: None,
        }
    }

    pub(super) fn add(&mut self, line: &[u8]) -> Result<(), String> {
        let mut numbers = line;
        if !self.continues(line) {
            self.close()?;
            let name;
            (name, numbers) = self.split_name(line);
            self.open = Some((name.to_vec(), Vec::new()));
        }
        let (_, row) = self.open.as_mut().expect("a row has begun");
        for word in words(numbers) {
            row.push(parse_distance(word)?);
        }
        if row.len() >= self.rows.expected() {
            self.close()
        } else {
            Ok(())
        }
    }

    fn continues(&self, line: &[u8]) -> bool {
        let Some((_, row)) = &self.open else {
            return false;
        };
        let first = words(line)[0];
        // The first row of a triangle is followed by a name, which may be a number.
        let may_be_whole = self.rows.next() == Ok(0) && row.len() < 2;
        let is_unlike_name = line[0].is_ascii_whitespace() || first.starts_with(b"0.");
        is_number(first) && (!may_be_whole || is_unlike_name)
    }

    fn close(&mut self) -> Result<(), String> {
        let Some((name, row)) = self.open.take() else {
            return Ok(());
        };
        if self.rows.next()? == 0 && row.len() < self.rows.size.min(2) {
            self.rows.shape = [MatrixShape::BelowDiagonal, MatrixShape::UpToDiagonal][row.len()];
        }
        self.rows.add(&name, row)
    }

    /// A row's name and what follows it. Most programs end the name at the first blank. PHYLIP itself
    /// gives it ten columns, which may hold blanks or touch the first distance.
    fn split_name<'a>(&self, line: &'a [u8]) -> (&'a [u8], &'a [u8]) {
        let all = words(line);
        let (field, rest) = line.split_at(line.len().min(PHYLIP_NAME_LEN));
        let (inside, after) = (words(field), words(rest));
        let has_too_many = all.len() - 1 != self.rows.expected();
        let is_strict = if inside.len() + after.len() > all.len() {
            // The tenth column is in the middle of a word.
            inside.len() == 1
                && has_too_many
                && matches!(after[0], [_, b'.', _, _, _, _, ..])
                && is_decimal(after[0])
                || inside.len() > 1
                    && !all[1..].iter().all(|word| is_number(word))
                    && is_decimal(after[0])
        } else if inside.len() > 1 && inside[1..].iter().all(|word| is_number(word)) {
            // `strain 1  0.25`, as against a name and its first distances.
            let is_padded =
                field.ends_with(b" ") && (rest.starts_with(b" ") || field.ends_with(b"  "));
            let is_bare = after.is_empty() && self.rows.next() == Ok(0) && inside[1] != b"0";
            let has_distances = !after.is_empty() && after.iter().all(|word| is_decimal(word));
            !inside[1..].iter().any(|word| is_decimal(word))
                && (is_bare || has_distances && (is_padded || has_too_many))
        } else {
            inside.len() > 1
                && inside[1..].iter().all(|word| !is_decimal(word))
                && (has_too_many || !after.is_empty())
        };
        match is_strict {
            true => (field.trim_ascii(), rest),
            false => line.trim_ascii_start().split_at(all[0].len()),
        }
    }

    pub(super) fn finish(mut self) -> Result<Matrix, String> {
        // No row follows to show that this is a triangle.
        if self.rows.size > 1
            && let Some((name, row)) = self.open.take()
        {
            self.rows.add(&name, row)?;
        }
        self.close()?;
        self.rows.finish()
    }
}
