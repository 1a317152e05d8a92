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

const INFALLIBLE: &str = "rows of one shape can be written to memory";

/// No name holds a tab or a line end, so nothing is quoted.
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

/// Writes whole records: field by field, as serde would, takes a tenth of a run on reads.
pub(super) fn write(index: &Index, batch: &Batch, hits: &[Hit], out: &mut Vec<u8>) -> Checked<()> {
    let (mut writer, mut row) = (writer(out), csv::ByteRecord::new());
    let mut digits = itoa::Buffer::new();
    for hit in hits {
        let (location, len) = (index.location(hit.text)?, u64::from(hit.len));
        row.clear();
        row.push_field(batch.name(hit.record as usize));
        for number in [hit.start, hit.end()] {
            row.push_field(digits.format(number).as_bytes());
        }
        for text in [
            strand_sign(hit).as_bytes(),
            location.genome,
            location.record,
        ] {
            row.push_field(text);
        }
        for number in [location.start, location.start + len, len] {
            row.push_field(digits.format(number).as_bytes());
        }
        writer.write_byte_record(&row).expect(INFALLIBLE);
    }
    writer.flush().expect(INFALLIBLE);
    Ok(())
}
