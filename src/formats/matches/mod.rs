//! The formats of the filter's output.

pub(crate) mod ems;
mod mummer;
mod paf;
mod tsv;

use std::borrow::Cow;

use rayon::prelude::*;

pub(crate) use self::mummer::MummerStyle;
use crate::cli::pipeline::Emit;
use crate::error::Result;
use crate::index::catalog::Place;
use crate::index::{Checked, Index};
use crate::search::{Batch, FEW_HITS, Order, Search};
use crate::seq::Match;

/// Hits that are formatted together.
const CHUNK: usize = 2048;
/// Bytes that most rows stay below.
const ROW: usize = 120;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Format {
    Tsv { header: bool },
    Paf,
    Mummer(MummerStyle),
}

impl Format {
    pub(crate) fn order(self) -> Order {
        if let Self::Mummer(_) = self {
            Order::Mummer
        } else {
            Order::Query
        }
    }

    pub(crate) fn header(self) -> &'static [u8] {
        if let Self::Tsv { header: true } = self {
            tsv::HEADER
        } else {
            b""
        }
    }
}

/// Searches batches and formats their hits.
pub(crate) struct Report<'a> {
    search: &'a Search<'a>,
    writer: Writer,
}

enum Writer {
    Tsv,
    Paf,
    Mummer(mummer::Writer),
}

impl<'a> Report<'a> {
    /// The search's order must be the format's.
    pub(crate) fn new(search: &'a Search<'a>, format: Format) -> Result<Self> {
        let writer = match format {
            Format::Tsv { .. } => Writer::Tsv,
            Format::Paf => Writer::Paf,
            Format::Mummer(style) => Writer::Mummer(
                search
                    .scope
                    .index
                    .checked(mummer::Writer::new(search, style))?,
            ),
        };
        Ok(Self { search, writer })
    }

    pub(crate) fn write(&self, batch: &Batch, emit: &mut Emit) -> Result<()> {
        let mut last = None;
        self.search.run(batch, &mut |hits| {
            let format = |chunk: usize| {
                let before = hits[..chunk * CHUNK].last().or(last.as_ref());
                self.format(
                    batch,
                    before,
                    &hits[chunk * CHUNK..hits.len().min((chunk + 1) * CHUNK)],
                )
            };
            let (index, count) = (self.search.scope.index, hits.len().div_ceil(CHUNK));
            if hits.len() > FEW_HITS {
                emit_in_order(index, count, format, emit)?;
            } else {
                (0..count).try_for_each(|chunk| emit(index.checked(format(chunk))?))?;
            }
            last = hits.last().copied().or(last);
            Ok(())
        })?;
        match &self.writer {
            Writer::Mummer(writer) => emit(writer.finish(batch, last.as_ref())),
            _ => Ok(()),
        }
    }

    fn format(&self, batch: &Batch, before: Option<&Match>, hits: &[Match]) -> Checked<Vec<u8>> {
        let (index, mut out) = (
            self.search.scope.index,
            Vec::with_capacity(ROW * hits.len()),
        );
        index
            .catalog
            .prefetch(hits.iter().map(|hit| hit.reference))?;
        match &self.writer {
            Writer::Tsv => tsv::write(index, batch, hits, &mut out),
            Writer::Paf => paf::write(index, batch, hits, &mut out),
            Writer::Mummer(writer) => writer.write(index, batch, before, hits, &mut out),
        }?;
        Ok(out)
    }
}

/// Formats `count` chunks, a few for each thread at a time.
fn emit_in_order(
    index: &Index,
    count: usize,
    format: impl Fn(usize) -> Checked<Vec<u8>> + Sync,
    emit: &mut Emit,
) -> Result<()> {
    let wave = 4 * rayon::current_num_threads();
    for first in (0..count).step_by(wave) {
        let chunks: Checked<Vec<_>> = (first..count.min(first + wave))
            .into_par_iter()
            .map(&format)
            .collect();
        index
            .checked(chunks)?
            .into_iter()
            .try_for_each(&mut *emit)?;
    }
    Ok(())
}

/// A reference record's name in the formats that have no column for the genome.
///
/// Their readers split at blanks, which a genome's name may hold, so those become `_`.
fn target_name<'a>(index: &'a Index, place: &Place) -> Checked<Cow<'a, [u8]>> {
    let record = index.catalog.record_names.get(place.record)?;
    if !index.catalog.shares_names {
        return Ok(record.into());
    }
    let genome = index
        .catalog
        .genome_names
        .get(place.genome.0.into())?
        .iter();
    let genome = genome.map(|&byte| {
        if byte.is_ascii_whitespace() {
            b'_'
        } else {
            byte
        }
    });
    Ok(genome
        .chain(*b"#1#")
        .chain(record.iter().copied())
        .collect())
}

fn push_number(out: &mut Vec<u8>, number: impl itoa::Integer) {
    out.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
}
