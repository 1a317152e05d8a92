//! Matches as MUMmer 3 prints them: 1-based, under a header for each query record and strand.

use std::ops::Range;

use super::targets::target_name;
use crate::formats::table::push_number;
use crate::index::results::{Checked, Index, Place};
use crate::seq::{GenomeId, Match, PackedGenome, Strand};

/// MUMmer's output options.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct MummerStyle {
    /// `-c`: a reverse match's query position counts on the forward strand.
    pub(crate) forward_positions: bool,
    /// `-F`: name the reference record even if there is only one.
    pub(crate) four_columns: bool,
    /// `-L`: give the query's length in its header.
    pub(crate) query_lengths: bool,
    /// `-s`: print each match's bases.
    pub(crate) substrings: bool,
}

pub(crate) struct MummerWriter {
    style: MummerStyle,
    strands: Vec<Strand>,
    /// The width of the column of names, if there is one.
    name_width: Option<usize>,
}

impl MummerWriter {
    pub(super) fn new(index: &Index, style: MummerStyle, strands: Vec<Strand>) -> Checked<Self> {
        let records = &index.catalog.records;
        let mut width = 0;
        for record in 0..records.len() {
            let [record_len, genome] = records.get(record)?;
            let place = Place {
                genome: GenomeId(genome as u32),
                record,
                record_len,
                ..Place::default()
            };
            width = width.max(target_name(index, &place)?.len());
        }
        Ok(Self {
            style,
            strands,
            name_width: (style.four_columns || records.len() > 1).then_some(width),
        })
    }

    /// How many of the batch's headers stand before the line of `hit`.
    fn headers_before(&self, hit: Option<&Match>) -> usize {
        hit.map_or(0, |hit| {
            hit.record as usize * self.strands.len()
                + self
                    .strands
                    .partition_point(|&strand| strand <= hit.strand())
        })
    }

    fn write_headers(&self, batch: &PackedGenome, headers: Range<usize>, out: &mut Vec<u8>) {
        for header in headers {
            let record = header / self.strands.len();
            out.extend_from_slice(b"> ");
            out.extend_from_slice(batch.record_name(record));
            if self.strands[header % self.strands.len()] == Strand::Reverse {
                out.extend_from_slice(b" Reverse");
            }
            if self.style.query_lengths {
                out.extend_from_slice(b"  Len = ");
                push_number(out, batch.range(record).len());
            }
            out.push(b'\n');
        }
    }

    /// `before` is the batch's last hit so far.
    pub(super) fn write(
        &self,
        index: &Index,
        batch: &PackedGenome,
        before: Option<&Match>,
        hits: &[Match],
        out: &mut Vec<u8>,
    ) -> Checked<()> {
        let mut written = self.headers_before(before);
        for hit in hits {
            let due = self.headers_before(Some(hit));
            self.write_headers(batch, std::mem::replace(&mut written, due)..due, out);
            let (place, record) = (
                index.catalog.place(hit.reference)?,
                batch.range(hit.record as usize),
            );
            if let Some(width) = self.name_width {
                let end = out.len() + width + 4;
                out.extend_from_slice(b"  ");
                out.extend_from_slice(&target_name(index, &place)?);
                out.resize(end, b' ');
            }
            let position = match hit.strand() {
                Strand::Forward => hit.query + 1,
                Strand::Reverse if self.style.forward_positions => hit.query_end(),
                Strand::Reverse => record.len() as u64 - hit.query_end() + 1,
            };
            for (number, after) in [
                (place.offset + 1, "  "),
                (position, "  "),
                (hit.len.into(), "\n"),
            ] {
                let digits = number.checked_ilog10().unwrap_or(0) as usize + 1;
                out.resize(out.len() + 8_usize.saturating_sub(digits), b' ');
                push_number(out, number);
                out.extend_from_slice(after.as_bytes());
            }
            if self.style.substrings {
                let range =
                    record.start + hit.query as usize..record.start + hit.query_end() as usize;
                let bases = range.map(|at| usize::from(batch.dna.bases().get(at)));
                match hit.strand() {
                    Strand::Forward => out.extend(bases.map(|base| b"acgt"[base])),
                    Strand::Reverse => out.extend(bases.rev().map(|base| b"tgca"[base])),
                }
                out.push(b'\n');
            }
        }
        Ok(())
    }

    /// The headers after the batch's `last` hit.
    pub(super) fn finish(&self, batch: &PackedGenome, last: Option<&Match>) -> Vec<u8> {
        let mut out = Vec::new();
        self.write_headers(
            batch,
            self.headers_before(last)..batch.records() * self.strands.len(),
            &mut out,
        );
        out
    }
}
