//! Reads a matrix of distances in the format that its first lines show.

use std::io::BufRead;

use super::delimited::Delimited;
use super::parts::MAGIC;
use super::phylip::Phylip;
use crate::distance::results::Matrix;
use crate::error::{Error, Result};
use crate::formats::lines::{self, for_each_line};

const FOREIGN: &str = "not a distance matrix: a table starts with a header of names, with no title above it and a row of numbers below, and PHYLIP with their number";

enum MatrixReader {
    Empty,
    Header(Vec<u8>),
    Delimited(Delimited),
    Phylip(Phylip),
}

impl Matrix {
    pub(crate) fn read_from(file: &str, text: &mut dyn BufRead) -> Result<Self> {
        let (mut reader, mut first_line, mut last_line) = (MatrixReader::Empty, None, None);
        for_each_line(file, text, &mut |number, line| {
            // A spreadsheet saves an empty row as its delimiters, and DOS ends a file with 0x1a.
            if line.iter().all(|byte| b",; \t\x1a".contains(byte)) {
                return Ok(());
            }
            (first_line, last_line) = (first_line.or(Some(number)), Some(number));
            reader.add(line).map_err(|cause| {
                let line = if cause == FOREIGN {
                    first_line
                } else {
                    last_line
                };
                Error::input(file, line, cause)
            })
        })?;
        let matrix = match reader {
            MatrixReader::Empty => Err("no distances: the file is empty".into()),
            MatrixReader::Header(_) => Err(FOREIGN.into()),
            MatrixReader::Delimited(table) => table.finish(),
            MatrixReader::Phylip(phylip) => phylip.finish(),
        };
        matrix.map_err(|cause| Error::input(file, last_line, cause))
    }
}

impl MatrixReader {
    fn add(&mut self, line: &[u8]) -> Result<(), String> {
        match self {
            Self::Empty if line.starts_with(MAGIC.as_bytes()) => {
                return Err(
                    "this is a part of a matrix: join them with `mumph dist --gather`".into(),
                );
            }
            Self::Empty => {
                let size = lines::number(line.trim_ascii());
                *self = match size {
                    Some(size @ 1..) => Self::Phylip(Phylip::new(size)),
                    _ => Self::Header(line.to_vec()),
                };
            }
            Self::Header(header) => {
                *self = Self::Delimited(Delimited::new(header, line).ok_or(FOREIGN)?);
                self.add(line)?;
            }
            Self::Delimited(table) => table.add(line)?,
            Self::Phylip(phylip) => phylip.add(line)?,
        }
        Ok(())
    }
}
