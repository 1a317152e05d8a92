//! The sequences of annotated files: GenBank, EMBL, and GFF3 with a `##FASTA` part.

use super::state::Parser;
use crate::error::Result;
use crate::formats::input::letters::{self, Class};
use crate::formats::lines::number;
use crate::seq::shown;

/// The words with which one of the two flat formats starts its lines.
struct Keywords {
    format: &'static str,
    record: &'static [u8],
    sequence: &'static [u8],
}

const FLAT_FORMATS: [Keywords; 2] = [
    Keywords {
        format: "GenBank",
        record: b"LOCUS ",
        sequence: b"ORIGIN",
    },
    Keywords {
        format: "EMBL",
        record: b"ID ",
        sequence: b"SQ",
    },
];

/// What annotation programs write where a record has no accession.
const PLACEHOLDERS: [&[u8]; 5] = [b"", b".", b"unknown", b"<unknown", b"XXX"];

/// What the lines before a record's sequence say of it.
#[derive(Default)]
struct Heading {
    /// From the best to the last resort. The best is that of the record's FASTA file at NCBI or ENA.
    versioned: Vec<u8>,
    accession: Vec<u8>,
    locus: Vec<u8>,
    len: Option<u64>,
}

fn words(line: &[u8]) -> Vec<&[u8]> {
    let words = line.split(|&byte| byte.is_ascii_whitespace() || byte == b';');
    words.filter(|word| !word.is_empty()).collect()
}

fn is_real(name: &[u8]) -> bool {
    !PLACEHOLDERS.contains(&name)
}

impl Heading {
    /// From a `LOCUS` or `ID` line.
    fn new(line: &[u8]) -> Self {
        let words = words(line);
        let is_unit = |word: &[u8]| matches!(word, b"bp" | b"BP." | b"BP");
        let len = words.windows(2).skip(2).find(|pair| is_unit(pair[1]));
        let locus = words.get(1).copied().unwrap_or_default();
        let versioned = match words[..] {
            [_, _, b"SV", version, ..] if is_real(locus) && number::<u64>(version).is_some() => {
                [locus, b".", version].concat()
            }
            _ => Vec::new(),
        };
        Self {
            versioned,
            accession: Vec::new(),
            locus: locus.to_vec(),
            len: len.and_then(|pair| number(pair[0])),
        }
    }

    fn add(&mut self, line: &[u8]) {
        let starts = |keyword: &&str| line.starts_with(keyword.as_bytes());
        if !["VERSION", "SV ", "ACCESSION", "AC ", "     source "]
            .iter()
            .any(starts)
        {
            return;
        }
        match words(line)[..] {
            [b"VERSION" | b"SV", name, ..] => self.versioned = name.to_vec(),
            [b"ACCESSION", name, ..] => self.accession = name.to_vec(),
            // A submission to ENA names its record so.
            [b"AC", b"*", [b'_', name @ ..]] => self.accession = name.to_vec(),
            // Prokka leaves no blank between a long name and the length.
            [b"source", [b'1', b'.', b'.', end @ ..]] if self.len.is_none() => {
                if let Some(name) = self.locus.strip_suffix(end).filter(|name| !name.is_empty()) {
                    (self.locus, self.len) = (name.to_vec(), number(end));
                }
            }
            _ => {}
        }
    }

    fn name(&self) -> &[u8] {
        let better = [&self.versioned, &self.accession];
        better
            .into_iter()
            .find(|name| is_real(name))
            .unwrap_or(&self.locus)
    }
}

impl Parser<'_> {
    /// Reads to the end of the input, whose first line shows its format.
    pub(super) fn annotated(&mut self) -> Result<()> {
        let line = self.line;
        self.take_whole_line()?;
        if self.header.starts_with(b"##gff-version") {
            return self.gff(line);
        }
        match FLAT_FORMATS
            .iter()
            .find(|flat| self.header.starts_with(flat.record))
        {
            Some(keywords) => self.flat_file(keywords, line),
            None => Err(self.foreign_file(line, [&self.header[..], b"\n"].concat())),
        }
    }

    /// Skips the features, and reads the FASTA that follows them.
    fn gff(&mut self, first_line: u64) -> Result<()> {
        loop {
            match self.skip_to_content()? {
                Some(b'>') => return self.fasta(),
                Some(_) => self.skip_comment()?,
                None => {
                    let cause = "this looks like GFF with no ##FASTA part, so it holds no sequence; give the genome's FASTA file";
                    return Err(self.refuse(first_line, cause));
                }
            }
        }
    }

    /// The first line of the first record, which is `line`, has been taken.
    fn flat_file(&mut self, keywords: &Keywords, mut line: u64) -> Result<()> {
        loop {
            let heading = self.heading(keywords, line)?;
            self.begin(heading.name(), line)?;
            self.numbered_sequence()?;
            if let Some(len) = heading.len.filter(|&len| len != self.record.sent) {
                let cause = format!(
                    "its first line says {len} bases, but it has {}",
                    self.record.sent
                );
                return Err(self.refuse_record(line, cause));
            }
            self.end()?;
            if self.skip_to_content()?.is_none() {
                return Ok(());
            }
            line = self.line;
            self.take_whole_line()?;
            if !self.header.starts_with(keywords.record) {
                let cause = format!(
                    "'{}' follows a record's '//', but does not start another {} record",
                    shown(&self.header),
                    keywords.format
                );
                return Err(self.refuse(line, cause));
            }
        }
    }

    /// Reads on from a record's first line, which is `line`, to the start of its sequence.
    fn heading(&mut self, keywords: &Keywords, line: u64) -> Result<Heading> {
        let mut heading = Heading::new(&self.header);
        let mut fault = "is cut short before its sequence";
        while self.peek()?.is_some() {
            self.take_whole_line()?;
            if self.header.starts_with(keywords.sequence) {
                return Ok(heading);
            } else if self.header.starts_with(b"//") || self.header.starts_with(keywords.record) {
                fault = "holds no sequence; download the full record, or the genome's FASTA file";
                break;
            }
            heading.add(&self.header);
        }
        let cause = format!(
            "this looks like {}, but record '{}' {fault}",
            keywords.format,
            shown(heading.name())
        );
        Err(self.refuse(line, cause))
    }

    /// Sends the letters up to `//`. Their lower case is the format's habit and marks no repeat, so
    /// they become upper case, as in the record's FASTA file.
    fn numbered_sequence(&mut self) -> Result<()> {
        let mut text = Vec::new();
        while self.peek()?.is_some() {
            let line = self.line;
            self.take_whole_line()?;
            std::mem::swap(&mut text, &mut self.header);
            if text.trim_ascii() == b"//" {
                return self.send_piece();
            }
            let is_keyword = FLAT_FORMATS
                .iter()
                .any(|flat| text.starts_with(flat.record));
            for &byte in &text {
                match letters::class(byte) {
                    Class::Plain | Class::Amino if !is_keyword => {
                        self.push_letter(byte.to_ascii_uppercase())?
                    }
                    Class::Blank | Class::Digit => {}
                    _ => {
                        let cause = format!(
                            "'{}' is neither sequence nor the '//' that ends it",
                            shown(&text)
                        );
                        return Err(self.refuse_record(line, cause));
                    }
                }
            }
        }
        Err(self.refuse_record(
            self.line,
            "the file is cut short: no '//' ends the sequence",
        ))
    }
}
