//! Matches as tab-separated values.

use serde::Serialize;

use super::strand_sign;
use crate::index::{Checked, Index};
use crate::search::{Batch, Hit};

pub(super) const HEADER: &[u8] =
    b"query\tquery_start\tquery_end\tstrand\tgenome\tref\tref_start\tref_end\tlength\n";

/// A name, which is written byte for byte.
pub(super) struct Name<'a>(pub(super) &'a [u8]);

impl Serialize for Name<'_> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_bytes(self.0)
    }
}

#[derive(Serialize)]
struct Row<'a> {
    query: Name<'a>,
    query_start: u32,
    query_end: u32,
    strand: &'static str,
    genome: Name<'a>,
    reference: Name<'a>,
    ref_start: u64,
    ref_end: u64,
    length: u32,
}

/// Appends `rows` to `out`. No name holds a tab or a line end, so nothing is quoted.
pub(super) fn write_rows(
    rows: impl Iterator<Item = Checked<impl Serialize>>,
    out: &mut Vec<u8>,
) -> Checked<()> {
    const INFALLIBLE: &str = "rows of one shape can be written to memory";
    let mut builder = csv::WriterBuilder::new();
    let mut writer = (builder.delimiter(b'\t').quote_style(csv::QuoteStyle::Never))
        .has_headers(false)
        .from_writer(out);
    for row in rows {
        writer.serialize(row?).expect(INFALLIBLE);
    }
    writer.flush().expect(INFALLIBLE);
    Ok(())
}

pub(super) fn write(index: &Index, batch: &Batch, hits: &[Hit], out: &mut Vec<u8>) -> Checked<()> {
    let rows = hits.iter().map(|hit| {
        let location = index.location(hit.text)?;
        Ok(Row {
            query: Name(batch.name(hit.record as usize)),
            query_start: hit.start,
            query_end: hit.end(),
            strand: strand_sign(hit),
            genome: Name(location.genome),
            reference: Name(location.record),
            ref_start: location.start,
            ref_end: location.start + u64::from(hit.len),
            length: hit.len,
        })
    });
    write_rows(rows, out)
}
