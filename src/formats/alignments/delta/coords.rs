//! The table of `show-coords -r`, which `nucmer --coords` writes beside its delta file.

use std::io::{self, Write};

use super::reader::DeltaFile;
use crate::seq::Strand;

const COLUMNS: &str =
    "    [S1]     [E1]  |     [S2]     [E2]  |  [LEN 1]  [LEN 2]  |  [% IDY]  | [TAGS]";

pub(crate) fn write_coords(delta: &DeltaFile, out: &mut dyn Write) -> io::Result<()> {
    out.write_all(&delta.header)?;
    writeln!(out, "\n{COLUMNS}\n{}", "=".repeat(85))?;
    let mut alignments: Vec<_> = delta.alignments.iter().collect();
    alignments.sort_by_key(|one| {
        let [reference, query] = delta.names(one);
        (reference, one.ranges[0].start, query, one.ranges[1].start)
    });
    for alignment in alignments {
        let [reference, query] = &alignment.ranges;
        let (first, last) = match alignment.strand {
            Strand::Forward => (query.start + 1, query.end),
            Strand::Reverse => (query.end, query.start + 1),
        };
        // In single precision, to round as show-coords does.
        let equal = alignment.columns - alignment.errors;
        write!(
            out,
            "{:8} {:8}  | {first:8} {last:8}  | {:8} {:8}  | {:8.2}  | ",
            reference.start + 1,
            reference.end,
            reference.end - reference.start,
            query.end - query.start,
            100.0 * (equal as f32 / alignment.columns as f32)
        )?;
        out.write_all(&delta.names(alignment).join(&b'\t'))?;
        writeln!(out)?;
    }
    Ok(())
}
