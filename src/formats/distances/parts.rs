//! A matrix computed in parts, on several machines.
//!
//! A part's file has a line that says which part of which genomes it is and whether it is sketched,
//! the matrix's header, its rows up to the diagonal, and a last line that shows it is whole.

use std::fmt;
use std::io::BufRead;
use std::str::FromStr;

use crate::distance::matrix::{Format, Matrix, parse_distance, push_header, push_row};
use crate::distance::{Method, PackedGenome, Progress};
use crate::error::{Error, Result};
use crate::formats::input::{self, Source, shown};
use crate::formats::lines::for_each_line;

pub(crate) const MAGIC: &str = "#mumph-dist-part\t";
const VERSION: &str = "1";
const SKETCHED: &str = "sketch";
const LAST_LINE: &[u8] = b"#end";

/// The `number`th of `count` shares of a matrix's rows, from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Part {
    number: u32,
    count: u32,
}

impl FromStr for Part {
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

impl fmt::Display for Part {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}/{}", self.number, self.count)
    }
}

impl Part {
    /// Rows are dealt to and fro, longest first, which evens out the pairs.
    pub(crate) fn rows(self, genomes: usize) -> Vec<usize> {
        let (place, count) = (self.number as usize - 1, self.count as usize);
        let is_own = |row: &usize| {
            let turn = (genomes - 1 - row) % (2 * count);
            turn.min(2 * count - 1 - turn) == place
        };
        (0..genomes).filter(is_own).collect()
    }

    /// The text of its file.
    pub(crate) fn compute(
        self,
        genomes: &[PackedGenome],
        method: Method,
        progress: Progress,
    ) -> Result<Vec<u8>> {
        let mut title = format!("{MAGIC}{VERSION}\t{self}\t{:08x}", checksum(genomes));
        if method.sketches(genomes.len()) {
            title.extend(["\t", SKETCHED]);
        }
        let mut text = (title + "\n").into_bytes();
        let names: Vec<_> = genomes.iter().map(|genome| &genome.name).collect();
        push_header(&mut text, &names);
        let numbers = self.rows(genomes.len());
        for (row, &number) in crate::distance::rows(genomes, &numbers, method, progress)?
            .into_iter()
            .zip(&numbers)
        {
            push_row(&mut text, Format::Tsv, names[number], row);
        }
        text.extend([LAST_LINE, b"\n"].concat());
        Ok(text)
    }
}

/// Tells apart sets of genomes that have the same names.
fn checksum(genomes: &[PackedGenome]) -> u32 {
    let mut hasher = crc32fast::Hasher::new();
    for genome in genomes {
        let ends = genome.stretches.iter().map(|stretch| stretch.end as u64);
        (ends.chain([genome.len])).for_each(|number| hasher.update(&number.to_le_bytes()));
        hasher.update(&genome.dna.bytes()[..genome.dna.len().div_ceil(4)]);
    }
    hasher.finalize()
}

/// Joins all parts of one matrix, given in any order. There is at least one source.
pub(crate) fn gather(sources: &[Source]) -> Result<Matrix> {
    let mut gathered = Gathered::default();
    for source in sources {
        gathered.add(&source.to_string(), &mut input::open_text(source)?)?;
    }
    gathered.finish()
}

#[derive(Default)]
struct Gathered {
    /// Each part read, and its file.
    parts: Vec<(Part, String)>,
    checksum: String,
    sketched: bool,
    matrix: Matrix,
}

/// What a part's next line must be.
enum Expect {
    Title,
    Header(Part),
    /// These rows, last first, and then the last line.
    Rows(Vec<usize>),
    Nothing,
}

impl Gathered {
    fn add(&mut self, file: &str, text: &mut dyn BufRead) -> Result<()> {
        let mut expect = Expect::Title;
        for_each_line(file, text, &mut |number, line| {
            let next = match std::mem::replace(&mut expect, Expect::Nothing) {
                Expect::Title => self.title(file, line).map(Expect::Header),
                Expect::Header(part) => self.header(part, line).map(Expect::Rows),
                Expect::Rows(mut rows) => match rows.pop() {
                    Some(row) => self.row(row, line).map(|()| Expect::Rows(rows)),
                    None if line == LAST_LINE => Ok(Expect::Nothing),
                    None => Err("the part should end here".into()),
                },
                Expect::Nothing => Err("text follows the end of the part".into()),
            };
            expect = next.map_err(|cause| Error::input(file, Some(number), cause))?;
            Ok(())
        })?;
        match expect {
            Expect::Nothing => Ok(()),
            _ => Err(Error::input(
                file,
                None,
                "the part is cut short: compute it again",
            )),
        }
    }

    fn title(&mut self, file: &str, line: &[u8]) -> Result<Part, String> {
        const FOREIGN: &str = "not a part written by `mumph dist --part`";
        let text = str::from_utf8(line)
            .ok()
            .and_then(|text| text.strip_prefix(MAGIC));
        let (part, checksum, sketched): (Part, _, _) =
            match text.ok_or(FOREIGN)?.split('\t').collect::<Vec<_>>()[..] {
                [VERSION, part, checksum] => (part.parse()?, checksum, false),
                [VERSION, part, checksum, SKETCHED] => (part.parse()?, checksum, true),
                [version, ..] if version != VERSION => {
                    return Err(format!(
                        "this part has format {version}, and this mumph reads {VERSION}"
                    ));
                }
                _ => return Err(FOREIGN.into()),
            };
        match self.parts.first() {
            None => (self.checksum, self.sketched) = (checksum.into(), sketched),
            Some((first, other)) if first.count != part.count => {
                return Err(format!("this is part {part}, but {other} is part {first}"));
            }
            Some(_) if self.checksum != checksum => return Err(self.other_genomes()),
            Some((_, other)) if self.sketched != sketched => {
                return Err(format!(
                    "this part was computed by another --method than {other}"
                ));
            }
            Some(_) => {}
        }
        if let Some((_, other)) = self.parts.iter().find(|(seen, _)| *seen == part) {
            return Err(format!("part {part} is repeated: {other} is that part too"));
        }
        self.parts.push((part, file.into()));
        Ok(part)
    }

    fn other_genomes(&self) -> String {
        let first = &self.parts[0].1;
        format!("this part was computed from other genomes than {first}, or in another order")
    }

    fn header(&mut self, part: Part, line: &[u8]) -> Result<Vec<usize>, String> {
        let names: Vec<_> = (line.split(|&byte| byte == b'\t').skip(1).map(Vec::from)).collect();
        if names.is_empty() {
            return Err("the part's header names no genome".into());
        } else if self.parts.len() == 1 {
            let rows = vec![Vec::new(); names.len()];
            self.matrix = Matrix { names, rows };
        } else if names != self.matrix.names {
            return Err(self.other_genomes());
        }
        Ok(part
            .rows(self.matrix.names.len())
            .into_iter()
            .rev()
            .collect())
    }

    fn row(&mut self, row: usize, line: &[u8]) -> Result<(), String> {
        let (fields, name): (Vec<_>, _) = (
            line.split(|&byte| byte == b'\t').collect(),
            &self.matrix.names[row],
        );
        if fields[0] != name || fields.len() != row + 1 {
            return Err(format!(
                "the part is damaged: expected '{}' and {row} distances",
                shown(name)
            ));
        }
        self.matrix.rows[row] = fields[1..]
            .iter()
            .copied()
            .map(parse_distance)
            .collect::<Result<_, _>>()?;
        Ok(())
    }

    fn finish(self) -> Result<Matrix> {
        let (Part { count, .. }, file) = &self.parts[0];
        let is_missing = |number: &u32| self.parts.iter().all(|(part, _)| part.number != *number);
        let Some(first) = (1..=*count).find(is_missing) else {
            return Ok(self.matrix);
        };
        let cause = format!(
            "part {first}/{count} of this matrix is missing: {} of {count} parts were given",
            self.parts.len()
        );
        Err(Error::input(file, None, cause))
    }
}
