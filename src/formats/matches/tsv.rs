//! Matches as tab-separated values.

use serde::Serialize;

use crate::formats::table::{cell, push_cell, push_numbers};
use crate::index::results::{Checked, Index};
use crate::seq::{Match, PackedGenome};

pub(super) const HEADER: &[u8] =
    b"query\tquery_start\tquery_end\tstrand\tgenome\tref\tref_start\tref_end\tlength\n";

/// A name, as a [`cell`].
pub(super) struct Name<'a>(pub(super) &'a [u8]);

impl Serialize for Name<'_> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_bytes(&cell(self.0))
    }
}

const INFALLIBLE: &str = "rows of one shape can be written to memory";

/// The writer would quote any name with a quote in it, and readers need that only for a first one.
fn writer(out: &mut Vec<u8>) -> csv::Writer<&mut Vec<u8>> {
    let mut builder = csv::WriterBuilder::new();
    (builder.delimiter(b'\t').quote_style(csv::QuoteStyle::Never))
        .has_headers(false)
        .from_writer(out)
}

/// Appends `rows` to `out`.
pub(super) fn write_rows(
    rows: impl Iterator<Item = Checked<impl Serialize>>,
    out: &mut Vec<u8>,
) -> Checked<()> {
    let mut writer = writer(out);
    for row in rows {
        writer.serialize(row?).expect(INFALLIBLE);
    }
    writer.flush().expect(INFALLIBLE);
    Ok(())
}

/// Writes the rows of matches by hand: against many genomes, the csv writer takes longer than the search.
pub(super) fn write(
    index: &Index,
    batch: &PackedGenome,
    hits: &[Match],
    out: &mut Vec<u8>,
) -> Checked<()> {
    // The stretch of the last hit, which is often the next one's too, its names, and where it starts.
    let (mut stretch, mut names, mut origin) = (0..0, Vec::new(), 0);
    let (mut record, mut query_name) = (None, cell(b""));
    for hit in hits {
        if !stretch.contains(&hit.reference.0) {
            let place = index.catalog.place(hit.reference)?;
            let location = index.named(&place)?;
            stretch = place.stretch[0]..place.stretch[1];
            names.clear();
            for name in [location.genome, location.record] {
                names.push(b'\t');
                push_cell(&mut names, name);
            }
            origin = place.offset - (hit.reference.0 - stretch.start);
        }
        let (start, len) = (
            origin + (hit.reference.0 - stretch.start),
            u64::from(hit.len),
        );
        if record.replace(hit.record) != Some(hit.record) {
            query_name = cell(batch.record_name(hit.record as usize));
        }
        out.extend_from_slice(&query_name);
        push_numbers(out, b'\t', &[hit.query, hit.query_end()]);
        out.extend_from_slice(&[b'\t', hit.strand().sign().as_bytes()[0]]);
        out.extend_from_slice(&names);
        push_numbers(out, b'\t', &[start, start + len, len]);
        out.push(b'\n');
    }
    Ok(())
}
