//! The summary, the rearrangements and the callable stretches of a comparison, as tables.

use std::ops::Range;

use super::vcf::contig_name;
use crate::error::Result;
use crate::formats::table::{push_cell, push_numbers};
use crate::pairwise::results::{DiffSummary, Rearrangement, Records};

pub(crate) const SUMMARY_HEADER: &[u8] = b"reference\tquery\tref_bases\tquery_bases\tref_aligned\t\
query_aligned\tidentity\tsnps\tinsertions\tdeletions\tinversions\trelocations\ttranslocations\t\
replacements\n";

pub(crate) fn summary_row(reference: &[u8], query: &[u8], summary: &DiffSummary) -> Vec<u8> {
    let mut row = Vec::new();
    push_cell(&mut row, reference);
    row.push(b'\t');
    push_cell(&mut row, query);
    push_numbers(
        &mut row,
        b'\t',
        &[
            summary.ref_bases,
            summary.query_bases,
            summary.ref_aligned,
            summary.query_aligned,
        ],
    );
    row.push(b'\t');
    if let Some(identity) = summary.identity() {
        // Enough digits that one difference in a human genome shows.
        row.extend(format!("{identity:.10}").bytes());
    }
    let counts = [
        summary.snps,
        summary.insertions,
        summary.deletions,
        summary.inversions,
        summary.relocations,
        summary.translocations,
        summary.replacements,
    ];
    push_numbers(&mut row, b'\t', &counts);
    row.push(b'\n');
    row
}

/// Stretches of the reference as BED, whose records are named as in the VCF.
pub(crate) fn bed(stretches: &[(u64, Range<u64>)], reference: &dyn Records) -> Result<Vec<u8>> {
    let mut table = Vec::new();
    for (record, range) in stretches {
        table.extend(contig_name(reference.name(*record)?).bytes());
        push_numbers(&mut table, b'\t', &[range.start, range.end]);
        table.push(b'\n');
    }
    Ok(table)
}

pub(crate) fn rearrangement_table(
    events: &[Rearrangement],
    reference: &dyn Records,
    query: &dyn Records,
) -> Result<Vec<u8>> {
    let mut table =
        b"kind\tref\tref_start\tref_end\tquery\tquery_start\tquery_end\tstrand\n".to_vec();
    let push_place = |table: &mut Vec<u8>, name: &[u8], range: &Range<u64>| {
        table.push(b'\t');
        push_cell(table, name);
        push_numbers(table, b'\t', &[range.start, range.end]);
    };
    for event in events {
        table.extend(event.kind.name().bytes());
        push_place(
            &mut table,
            reference.name(event.reference_record)?,
            &event.reference,
        );
        push_place(
            &mut table,
            query.name(event.query_record.into())?,
            &event.query,
        );
        table.extend(format!("\t{}\n", event.strand.sign()).bytes());
    }
    Ok(table)
}
