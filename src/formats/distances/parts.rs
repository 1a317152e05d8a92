//! A matrix computed in parts, on several machines.
//!
//! A part's file has a line that says which part of which genomes it is and by which method,
//! the matrix's header, its rows up to the diagonal, and a last line that shows it is whole.

use std::io::BufRead;

use super::matrix::{MatrixFormat, push_header, push_row};
use super::rows::parse_distance;
use crate::distance::results::{Matrix, MatrixPart, Method};
use crate::error::{Error, Result};
use crate::formats::input::{self, Source};
use crate::formats::lines::for_each_line;
use crate::formats::table::unquoted;
use crate::seq::dna::PackedDna;
use crate::seq::{PackedGenome, shown};

pub(super) const MAGIC: &str = "#mumph-dist-part\t";
const VERSION: &str = "1";
/// The last field of the first line, for each method but MUMi.
const METHOD_TAGS: [(Method, &str); 2] = [(Method::Sketch, "sketch"), (Method::Ani, "ani")];
const LAST_LINE: &[u8] = b"#end";

impl MatrixPart {
    /// The text of its file, given its [rows](Self::rows) of the matrix.
    pub(crate) fn text(
        self,
        genomes: &[PackedGenome],
        method: Method,
        rows: Vec<Vec<f64>>,
    ) -> Vec<u8> {
        let mut title = format!("{MAGIC}{VERSION}\t{self}\t{:08x}", checksum(genomes));
        let method = method.for_genomes(genomes.len());
        if let Some((_, tag)) = METHOD_TAGS.iter().find(|(tagged, _)| *tagged == method) {
            title.extend(["\t", tag]);
        }
        let mut text = (title + "\n").into_bytes();
        let names: Vec<_> = genomes.iter().map(|genome| &genome.name).collect();
        push_header(&mut text, &names);
        for (row, number) in rows.into_iter().zip(self.rows(genomes.len())) {
            push_row(&mut text, MatrixFormat::Tsv, names[number], row);
        }
        text.extend([LAST_LINE, b"\n"].concat());
        text
    }
}

/// Tells apart sets of genomes that have the same names. It covers each genome's stretches of bases,
/// end to end, and its length.
fn checksum(genomes: &[PackedGenome]) -> u32 {
    let (mut hasher, mut codes) = (crc32fast::Hasher::new(), Vec::new());
    for genome in genomes {
        let mut bases = PackedDna::default();
        for (stretch, _) in genome.stretches() {
            codes.clear();
            genome.append_codes(stretch.clone(), &mut codes);
            bases.extend(&codes);
            hasher.update(&(bases.len() as u64).to_le_bytes());
        }
        hasher.update(&(genome.dna.len() as u64).to_le_bytes());
        hasher.update(&bases.bytes()[..bases.len().div_ceil(4)]);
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
    parts: Vec<(MatrixPart, String)>,
    checksum: String,
    method_tag: String,
    matrix: Matrix,
}

/// What a part's next line must be.
enum Expect {
    Title,
    Header(MatrixPart),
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

    fn title(&mut self, file: &str, line: &[u8]) -> Result<MatrixPart, String> {
        const FOREIGN: &str = "not a part written by `mumph dist --part`";
        let text = str::from_utf8(line)
            .ok()
            .and_then(|text| text.strip_prefix(MAGIC));
        let (part, checksum, tag): (MatrixPart, _, _) =
            match text.ok_or(FOREIGN)?.split('\t').collect::<Vec<_>>()[..] {
                [VERSION, part, checksum] => (part.parse()?, checksum, ""),
                [VERSION, part, checksum, tag]
                    if METHOD_TAGS.iter().any(|(_, known)| *known == tag) =>
                {
                    (part.parse()?, checksum, tag)
                }
                [version, ..] if version != VERSION => {
                    return Err(format!(
                        "this part has format {version}, and this mumph reads {VERSION}"
                    ));
                }
                _ => return Err(FOREIGN.into()),
            };
        match self.parts.first() {
            None => (self.checksum, self.method_tag) = (checksum.into(), tag.into()),
            Some((first, other)) if first.count != part.count => {
                return Err(format!("this is part {part}, but {other} is part {first}"));
            }
            Some(_) if self.checksum != checksum => return Err(self.other_genomes()),
            Some((_, other)) if self.method_tag != tag => {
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

    fn header(&mut self, part: MatrixPart, line: &[u8]) -> Result<Vec<usize>, String> {
        let names: Vec<_> = (line.split(|&byte| byte == b'\t').skip(1))
            .map(|cell| unquoted(cell).into_owned())
            .collect();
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
        if unquoted(fields[0]) != &name[..] || fields.len() != row + 1 {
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
        let (MatrixPart { count, .. }, file) = &self.parts[0];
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
