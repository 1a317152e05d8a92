//! The files of a matrix of distances.

use std::io::{self, BufRead, Write};

use foldhash::HashSet;

use crate::distance::results::{DECIMALS, Matrix};
use crate::error::{Error, Result};
use crate::formats::input::{self, Source, shown};
use crate::formats::lines::for_each_line;

/// How the file of a part of a matrix starts.
pub(super) const PART_MAGIC: &str = "#mumph-dist-part\t";

/// The largest distance read: sums of these stay far from overflow.
const MAX_DISTANCE: f64 = 1e100;

/// How far two values may differ, relative to their size, and count as the same.
const TOLERANCE: f64 = 1e-9;

/// The width to which PHYLIP's programs need a name padded.
const PHYLIP_NAME_LEN: usize = 10;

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

    /// Reads TSV, or PHYLIP that is square or lower-triangular and has a row to a line.
    pub(crate) fn read(source: &Source) -> Result<Self> {
        Self::read_from(&source.to_string(), &mut input::open_text(source)?)
    }

    pub(crate) fn read_from(file: &str, text: &mut dyn BufRead) -> Result<Self> {
        let mut reader: Option<Reader> = None;
        for_each_line(file, text, &mut |number, line| {
            let outcome = match &mut reader {
                None => Reader::new(line).map(|new| reader = Some(new)),
                Some(reader) => reader.row(line),
            };
            outcome.map_err(|cause| Error::input(file, Some(number), cause))
        })?;
        let cause = match reader {
            None => "no distances: the file is empty".into(),
            Some(Reader { size, matrix, .. }) if matrix.names.len() == size => return Ok(matrix),
            Some(Reader { size, matrix, .. }) => format!(
                "the matrix is not square: it has {size} columns and {} rows",
                matrix.names.len()
            ),
        };
        Err(Error::input(file, None, cause))
    }
}

pub(crate) fn push_header(text: &mut Vec<u8>, names: &[impl AsRef<[u8]>]) {
    text.extend(b"genome");
    for name in names {
        text.push(b'\t');
        text.extend(name.as_ref());
    }
    text.push(b'\n');
}

pub(crate) fn push_row(
    text: &mut Vec<u8>,
    format: MatrixFormat,
    name: &[u8],
    distances: impl IntoIterator<Item = f64>,
) {
    let unit = 10u64.pow(DECIMALS);
    let (separator, width) = match format {
        MatrixFormat::Tsv => (b'\t', 0),
        MatrixFormat::Phylip => (b' ', PHYLIP_NAME_LEN),
    };
    text.extend(name);
    text.extend(std::iter::repeat_n(b' ', width.saturating_sub(name.len())));
    let mut digits = itoa::Buffer::new();
    for distance in distances {
        let units = (distance * unit as f64).round() as u64;
        text.push(separator);
        text.extend(digits.format(units / unit).bytes());
        text.push(b'.');
        text.extend(&digits.format(unit + units % unit).as_bytes()[1..]);
    }
    text.push(b'\n');
}

pub(crate) fn parse_distance(field: &[u8]) -> Result<f64, String> {
    let text = str::from_utf8(field.trim_ascii()).unwrap_or_default();
    match text.parse() {
        Ok(distance) if (0.0..=MAX_DISTANCE).contains(&distance) => Ok(distance),
        _ => Err(format!(
            "'{}' is not a distance, which is a number of 0 or more",
            shown(field)
        )),
    }
}

struct Reader {
    size: usize,
    /// The columns' names in TSV; `None` for PHYLIP.
    header: Option<Vec<Vec<u8>>>,
    /// Whether a row stops before the diagonal, as the first one shows.
    triangular: bool,
    seen: HashSet<Vec<u8>>,
    /// For each row read, what it has right of the diagonal and no later row has met yet, last first.
    unmatched: Vec<Vec<f64>>,
    matrix: Matrix,
}

impl Reader {
    fn new(line: &[u8]) -> Result<Self, String> {
        let count = str::from_utf8(line.trim_ascii())
            .ok()
            .and_then(|text| text.parse().ok());
        let names: Vec<_> = (line.split(|&byte| byte == b'\t').skip(1).map(Vec::from)).collect();
        let (size, header) = match count {
            _ if line.starts_with(PART_MAGIC.as_bytes()) => {
                return Err(
                    "this is a part of a matrix: join them with `mumph dist --gather`".into(),
                );
            }
            Some(size @ 1..) => (size, None),
            _ if !names.is_empty() => (names.len(), Some(names)),
            _ => {
                let cause = "not a distance matrix: TSV starts with a header of tab-separated names, and PHYLIP with their number";
                return Err(cause.into());
            }
        };
        Ok(Self {
            size,
            header,
            triangular: false,
            seen: HashSet::default(),
            unmatched: Vec::new(),
            matrix: Matrix::default(),
        })
    }

    fn row(&mut self, line: &[u8]) -> Result<(), String> {
        let (at, size) = (self.matrix.names.len(), self.size);
        let fields: Vec<_> = match self.header {
            Some(_) => line.split(|&byte| byte == b'\t').collect(),
            None => (line
                .split(u8::is_ascii_whitespace)
                .filter(|field| !field.is_empty()))
            .collect(),
        };
        let (name, fields) = (fields[0], &fields[1..]);
        self.check_name(name)?;
        self.triangular |= at == 0 && fields.is_empty() && self.header.is_none();
        let expected = if self.triangular { at } else { size };
        if fields.len() != expected {
            return Err(format!(
                "the row of '{}' has {} distances, and needs {expected}",
                shown(name),
                fields.len()
            ));
        }
        let mut row: Vec<_> = fields
            .iter()
            .copied()
            .map(parse_distance)
            .collect::<Result<_, _>>()?;
        if !self.triangular {
            self.check_symmetry(name, &row)?;
            self.unmatched.push(row.drain(at..).skip(1).rev().collect());
            row.shrink_to_fit();
        }
        self.matrix.names.push(name.to_vec());
        self.matrix.rows.push(row);
        Ok(())
    }

    fn check_name(&mut self, name: &[u8]) -> Result<(), String> {
        let (at, size) = (self.matrix.names.len(), self.size);
        Err(match &self.header {
            _ if at == size => {
                format!("the matrix is not square: it has more rows than its {size} columns")
            }
            _ if name.is_empty() => "a genome has no name".into(),
            Some(header) if header[at] != name => format!(
                "this row is '{}', but the header has '{}' in its place; rows and columns must be the same genomes, in the same order",
                shown(name),
                shown(&header[at])
            ),
            _ if self.seen.insert(name.to_vec()) => return Ok(()),
            _ => format!("two genomes are named '{}'", shown(name)),
        })
    }

    fn check_symmetry(&mut self, name: &[u8], row: &[f64]) -> Result<(), String> {
        let own = row[self.matrix.names.len()];
        if own > TOLERANCE {
            return Err(format!(
                "the distance of '{}' to itself is {own}, not 0",
                shown(name)
            ));
        }
        for ((other, unmatched), &back) in
            self.matrix.names.iter().zip(&mut self.unmatched).zip(row)
        {
            let forth = unmatched.pop().expect("every row is whole");
            if (forth - back).abs() > TOLERANCE * forth.max(back) {
                let (name, other) = (shown(name), shown(other));
                return Err(format!(
                    "the matrix is not symmetric: '{name}' to '{other}' is {back}, but '{other}' to '{name}' is {forth}"
                ));
            }
        }
        Ok(())
    }
}
