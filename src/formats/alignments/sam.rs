//! SAM that `samtools view -b` can turn into BAM.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::num::NonZero;

use noodles_core::Position;
use noodles_sam::alignment::RecordBuf;
use noodles_sam::alignment::io::Write as _;
use noodles_sam::alignment::record::cigar::Op;
use noodles_sam::alignment::record::cigar::op::Kind;
use noodles_sam::alignment::record::data::field::Tag;
use noodles_sam::alignment::record::{Flags, MappingQuality};
use noodles_sam::alignment::record_buf::data::field::Value;
use noodles_sam::header::record::value::Map;
use noodles_sam::header::record::value::map::{self, Program, ReferenceSequence};

use super::line::{CigarStyle, NamedAlignment, reference_name};
use crate::error::{Error, Result};
use crate::index::results::Index;
use crate::pairwise::results::{
    AlignedLetters, Alignment, Cigar, Operation, Records, query_range, spell,
};
use crate::seq::{PackedGenome, Side, Strand, shown};

/// What a record of BAM can hold.
#[derive(Clone, Copy)]
pub(super) struct BamLimits {
    /// The longest operation of a CIGAR.
    pub(super) operation_len: u64,
    /// The most operations. A longer CIGAR goes to a tag, and two operations that span all of the
    /// record's sequence and all of its reference stand in for it.
    pub(super) operations: usize,
    /// The most letters. With a byte of quality for each, the record must stay below 2 GiB.
    pub(super) letters: u64,
}

impl BamLimits {
    pub(super) const BAM: Self = Self {
        operation_len: (1 << 28) - 1,
        // This leaves room for the clips, and for the parts of operations that are too long.
        operations: 65_000,
        letters: 1 << 30,
    };
}

pub(super) struct SamWriter {
    header: noodles_sam::Header,
    style: CigarStyle,
    limits: BamLimits,
    /// The file of the queries, for errors.
    file: String,
}

impl SamWriter {
    pub(super) fn new(
        index: &Index,
        file: String,
        style: CigarStyle,
        limits: BamLimits,
    ) -> Result<Self> {
        let mut program = Map::<Program>::default();
        program.other_fields_mut().extend([
            (map::program::tag::NAME, "mumph".into()),
            (map::program::tag::VERSION, env!("CARGO_PKG_VERSION").into()),
        ]);
        let builder = noodles_sam::Header::builder().set_header(Map::default());
        let mut header = builder.add_program("mumph", program).build();
        for record in 0..index.count() {
            // SAM has no empty reference, and nothing aligns to one.
            let Some(len) = NonZero::new(index.length(record)? as usize) else {
                continue;
            };
            let name = reference_name(index, record)?;
            let is_barred =
                |byte: &u8| !byte.is_ascii_graphic() || br#"\,"`'()[]{}<>"#.contains(byte);
            let references = header.reference_sequences_mut();
            let fault = if name.iter().any(is_barred) || matches!(name[..], [b'*' | b'=', ..]) {
                "its name must be ASCII without brackets, quotes, commas or backslashes, and not start with * or ="
            } else if len.get() > i32::MAX as usize {
                "it is longer than 2,147,483,647 bases"
            } else if (references.insert(name[..].into(), Map::<ReferenceSequence>::new(len)))
                .is_some()
            {
                "another record has the same name"
            } else {
                continue;
            };
            return Err(unfit(&index.name, &name, fault));
        }
        Ok(Self {
            header,
            style,
            limits,
            file,
        })
    }

    pub(super) fn header(&self) -> Result<Vec<u8>> {
        let mut writer = noodles_sam::io::Writer::new(Vec::new());
        (writer.write_header(&self.header)).map_err(|error| Error::io(&self.file, error))?;
        Ok(writer.into_inner())
    }

    /// Writes all lines of one query record: the primary one first.
    pub(super) fn write(
        &self,
        index: &Index,
        queries: &PackedGenome,
        record: u64,
        alignments: &[Alignment],
        out: &mut Vec<u8>,
    ) -> Result<()> {
        let name = queries.name(record)?;
        let is_barred = |&byte: &u8| !byte.is_ascii_graphic() || byte == b'@';
        if name.len() > 254 || name == b"*" || name.iter().any(is_barred) {
            let fault = "its name must be at most 254 letters of ASCII, without @, and not *";
            return Err(unfit(&self.file, name, fault));
        }
        let mut writer = noodles_sam::io::Writer::new(out);
        let mut put = |line: RecordBuf| {
            let written = writer.write_alignment_record(&self.header, &line);
            written.map_err(|error| Error::io(&self.file, error))
        };
        let parts: Vec<_> = alignments.iter().flat_map(|one| self.parts(one)).collect();
        let named = parts
            .iter()
            .map(|part| NamedAlignment::new(part, index, queries));
        let mut named = named.collect::<Result<Vec<_>>>()?;
        let rank = |at: &usize| (parts[*at].is_primary, parts[*at].score, Reverse(*at));
        let Some(best) = (0..parts.len()).max_by_key(rank) else {
            let len = Some(queries.length(record)?).filter(|&len| len <= self.limits.letters);
            let letters = spell(&queries.codes(record, 0..len.unwrap_or(0))?).into_bytes();
            let line = RecordBuf::builder()
                .set_name(name)
                .set_sequence(letters.into());
            return put(line.set_mapping_quality(MappingQuality::MIN).build());
        };
        named[..=best].rotate_right(1);

        // The primary line lists the supplementary ones, and each of those the primary one alone: a
        // chromosome may have thousands, and lists of all in all would grow with the square of that.
        let supplementary = named[1..].iter().filter(|named| named.alignment.is_primary);
        let list =
            Some(supplementary.map(outline).collect()).filter(|list: &String| !list.is_empty());
        put(self.line(&named[0], [index, queries], Flags::empty(), list)?)?;
        for other in &named[1..] {
            put(match other.alignment.is_primary {
                true => self.line(
                    other,
                    [index, queries],
                    Flags::SUPPLEMENTARY,
                    Some(outline(&named[0])),
                ),
                false => self.line(other, [index, queries], Flags::SECONDARY, None),
            }?)?;
        }
        Ok(())
    }

    fn line(
        &self,
        named: &NamedAlignment,
        [index, queries]: [&dyn Records; 2],
        mut flags: Flags,
        others: Option<String>,
    ) -> Result<RecordBuf> {
        let (alignment, limits) = (named.alignment, self.limits);
        let runs: Vec<_> = self.style.runs(&alignment.cigar).collect();
        let holds_whole_query = flags.is_empty()
            && named.query_len <= limits.letters
            && (named.query_len <= limits.operation_len || runs.len() <= limits.operations);
        let (clip, range) = match holds_whole_query {
            true => (b'S', 0..named.query_len),
            false => (b'H', alignment.query.clone()),
        };
        let [before, after] = clips(named).map(|len| [(clip, len)]);
        let operations = (before.into_iter().chain(runs).chain(after)).flat_map(|(letter, len)| {
            let starts = (0..len).step_by(limits.operation_len as usize);
            starts.map(move |start| {
                Op::new(kind(letter), limits.operation_len.min(len - start) as usize)
            })
        });
        let codes = queries.strand_codes(alignment.query_record.into(), range, alignment.strand)?;
        flags.set(
            Flags::REVERSE_COMPLEMENTED,
            alignment.strand == Strand::Reverse,
        );

        let mut line = RecordBuf::builder()
            .set_name(named.query)
            .set_flags(flags)
            .set_cigar(operations.collect())
            .set_sequence(spell(&codes).into_bytes().into())
            .build();
        let references = self.header.reference_sequences();
        *line.reference_sequence_id_mut() = references.get_index_of(&named.reference[..]);
        *line.alignment_start_mut() = Position::new(alignment.reference.start as usize + 1);
        *line.mapping_quality_mut() = MappingQuality::new(alignment.mapping_quality);
        let kind = if alignment.is_primary { b'P' } else { b'S' };
        // A tag holds printable ASCII only.
        let genome =
            String::from_utf8_lossy(named.genome).replace(|c| !(' '..='~').contains(&c), "_");
        let tags = line.data_mut();
        tags.insert(
            Tag::EDIT_DISTANCE,
            Value::from(alignment.cigar.edits() as u32),
        );
        let letters = AlignedLetters::new(alignment, index, queries)?;
        tags.insert(
            Tag::MISMATCHED_POSITIONS,
            mismatched_positions(&letters).into(),
        );
        tags.insert(Tag::new(b't', b'p'), Value::Character(kind));
        tags.insert(Tag::new(b'g', b'n'), genome.into());
        if let Some(others) = others {
            tags.insert(Tag::OTHER_ALIGNMENTS, others.into());
        }
        Ok(line)
    }

    /// The alignment, in parts if BAM cannot hold both its span and its operations in one record.
    fn parts<'a>(&self, alignment: &'a Alignment) -> Vec<Cow<'a, Alignment>> {
        let (runs, limits) = (alignment.cigar.runs(), self.limits);
        let fits = |side| alignment.cigar.span(side) <= limits.operation_len;
        if runs.len() <= limits.operations || Side::BOTH.into_iter().all(fits) {
            return vec![Cow::Borrowed(alignment)];
        }
        let mut parts = Vec::new();
        let (mut rest, mut reference, mut query) = (runs, alignment.reference.start, 0);
        while !rest.is_empty() {
            // A part ends with a column of a run of equal ones, and the next starts with another.
            let is_long_match =
                |at: &usize| rest[*at].operation == Operation::Equal && rest[*at].len > 1;
            let cut = (1..limits.operations)
                .rev()
                .filter(|_| rest.len() > limits.operations)
                .find(is_long_match);
            let cut = cut.unwrap_or(rest.len());
            let mut own = rest[..cut].to_vec();
            own[0].len -= u32::from(!parts.is_empty());
            let mut cigar: Cigar = own.into_iter().collect();
            rest = &rest[cut..];
            cigar.push(Operation::Equal, (!rest.is_empty()).into());
            let [reference_len, query_len] = Side::BOTH.map(|side| cigar.span(side));
            parts.push(Cow::Owned(Alignment {
                reference: reference..reference + reference_len,
                query: query_range(alignment, query..query + query_len),
                cigar,
                ..*alignment
            }));
            (reference, query) = (reference + reference_len, query + query_len);
        }
        parts
    }
}

/// The `MD` tag: counts of equal bases, and between them the reference's letters that the query lacks.
fn mismatched_positions(letters: &AlignedLetters) -> String {
    let (mut text, mut equal) = (String::new(), 0);
    for run in letters.runs() {
        let old = &letters.reference[run.reference];
        let mut push = |mark, codes| {
            text.extend([
                std::mem::take(&mut equal).to_string(),
                String::from(mark),
                spell(codes),
            ])
        };
        match run.operation {
            Operation::Equal => equal += old.len(),
            Operation::Mismatch => old.chunks(1).for_each(|code| push("", code)),
            Operation::Deletion => push("^", old),
            Operation::Insertion => {}
        }
    }
    text + &equal.to_string()
}

fn unfit(file: &str, record: &[u8], fault: &str) -> Error {
    let cause = format!(
        "SAM cannot hold the record '{}': {fault}; PAF can",
        shown(record)
    );
    Error::input(file, None, cause)
}

fn kind(letter: u8) -> Kind {
    match letter {
        b'=' => Kind::SequenceMatch,
        b'X' => Kind::SequenceMismatch,
        b'I' => Kind::Insertion,
        b'D' => Kind::Deletion,
        b'S' => Kind::SoftClip,
        b'H' => Kind::HardClip,
        _ => Kind::Match,
    }
}

/// The letters of the query before and after the alignment, in the reference's direction.
fn clips(named: &NamedAlignment) -> [u64; 2] {
    let query = &named.alignment.query;
    match named.alignment.strand {
        Strand::Forward => [query.start, named.query_len - query.end],
        Strand::Reverse => [named.query_len - query.end, query.start],
    }
}

/// An entry of the `SA` tag. Its CIGAR gives only the clips and the spans, as minimap2's does.
fn outline(named: &NamedAlignment) -> String {
    let alignment = named.alignment;
    let [reference, query] = Side::BOTH.map(|side| alignment.cigar.span(side));
    let ([before, after], both) = (clips(named), reference.min(query));
    let lens = [before, both, query - both, reference - both, after];
    let runs = lens
        .into_iter()
        .zip("SMIDS".chars())
        .filter(|&(len, _)| len > 0);
    format!(
        "{},{},{},{},{},{};",
        String::from_utf8_lossy(&named.reference),
        alignment.reference.start + 1,
        alignment.strand.sign(),
        runs.map(|(len, letter)| format!("{len}{letter}"))
            .collect::<String>(),
        alignment.mapping_quality,
        alignment.cigar.edits(),
    )
}
