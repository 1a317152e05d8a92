//! Matches as PAF.

use super::targets::target_name;
use crate::formats::table::push_number;
use crate::index::results::{Checked, Index};
use crate::seq::{Match, PackedGenome};

pub(super) fn write(
    index: &Index,
    batch: &PackedGenome,
    hits: &[Match],
    out: &mut Vec<u8>,
) -> Checked<()> {
    /// PAF's "missing" mapping quality.
    const QUALITY: u64 = 255;
    let numbers = |out: &mut Vec<u8>, numbers: &[u64]| {
        for &number in numbers {
            out.push(b'\t');
            push_number(out, number);
        }
        out.push(b'\t');
    };
    for hit in hits {
        let (record, len) = (hit.record as usize, u64::from(hit.len));
        let place = index.catalog.place(hit.reference)?;
        out.extend_from_slice(batch.record_name(record));
        numbers(
            out,
            &[batch.range(record).len() as u64, hit.query, hit.query_end()],
        );
        out.extend_from_slice(hit.strand().sign().as_bytes());
        out.push(b'\t');
        out.extend_from_slice(&target_name(index, &place)?);
        numbers(
            out,
            &[
                place.record_len,
                place.offset,
                place.offset + len,
                len,
                len,
                QUALITY,
            ],
        );
        out.extend_from_slice(b"cg:Z:");
        push_number(out, len);
        out.extend_from_slice(b"=\tcs:Z::");
        push_number(out, len);
        out.extend_from_slice(b"\tgn:Z:");
        out.extend_from_slice(index.catalog.genome_names.get(place.genome.0.into())?);
        out.extend_from_slice(b"\ttp:A:P\tNM:i:0\n");
    }
    Ok(())
}
