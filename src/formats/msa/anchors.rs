//! A node's representative as FASTA, and the filter's MUMs between two such files.

use std::io::{self, Write};
use std::ops::Range;

use crate::error::{Error, Result};
use crate::formats::anchors::{self, AnchorRow, AnchorSide};
use crate::formats::input::Source;
use crate::formats::lines;
use crate::msa::results::{Pairing, Representative};
use crate::seq::{Strand, shown};

const FASTA_LINE: usize = 80;

/// Why a row of anchors does not belong to two nodes. `which` is "first" or "second".
#[derive(Debug, thiserror::Error)]
enum ForeignAnchor {
    #[error("the {which} node has no record '{}'", shown(record))]
    NoRecord {
        which: &'static str,
        record: Vec<u8>,
    },
    #[error("record '{}' of the {which} node ends at {len}", shown(record))]
    PastTheEnd {
        which: &'static str,
        record: Vec<u8>,
        len: usize,
    },
    #[error("the two nodes do not match here")]
    NoMatch,
}

/// Writes a base for each column, in records named `c1`, `c2` and so on.
pub(crate) fn write_representative(
    representative: &Representative,
    out: &mut dyn Write,
) -> io::Result<()> {
    for (number, contig) in (1..).zip(representative.contigs()) {
        writeln!(out, ">c{number}")?;
        for columns in representative.columns[contig].chunks(FASTA_LINE) {
            let letters = columns.iter().map(|column| column.letter());
            out.write_all(&Vec::from_iter(letters.chain([b'\n'])))?;
        }
    }
    Ok(())
}

/// Reads the filter's output, and refuses a row that is no match between these two.
pub(crate) fn read_anchors(
    source: &Source,
    first: &Representative,
    second: &Representative,
) -> Result<Vec<Pairing>> {
    let mut pairings = Vec::new();
    anchors::read(source, &mut |anchor| {
        pairings.push(pairing(&anchor, first, second).map_err(|cause| {
            let advice = "anchors come from `mumph -x FIRST.fa SECOND.fa`, on the files of `mumph node fasta`";
            Error::input(source, Some(anchor.line), format!("{cause}; {advice}"))
        })?);
        Ok(())
    })?;
    Ok(pairings)
}

fn pairing(
    anchor: &AnchorRow,
    first: &Representative,
    second: &Representative,
) -> Result<Pairing, ForeignAnchor> {
    let left = columns_of(&anchor.reference, first, "first")?;
    let right = columns_of(&anchor.query, second, "second")?;
    let pairing = Pairing {
        first: left.start,
        second: right.start,
        len: left.len(),
        reverse: anchor.strand == Strand::Reverse,
    };
    let (left, right) = (&first.columns[left], &second.columns[right]);
    let equal = if pairing.reverse {
        (left.iter().zip(right.iter().rev())).all(|(a, b)| a.matches(b.complement()))
    } else {
        left.iter().zip(right).all(|(a, &b)| a.matches(b))
    };
    let is_match = equal && left.len() == right.len() && !left.is_empty();
    is_match.then_some(pairing).ok_or(ForeignAnchor::NoMatch)
}

fn columns_of(
    span: &AnchorSide,
    node: &Representative,
    which: &'static str,
) -> Result<Range<usize>, ForeignAnchor> {
    let digits = span.record.strip_prefix(b"c").unwrap_or_default();
    let number = lines::number::<usize>(digits);
    let Some(number) = number.filter(|number| (1..=node.ends.len()).contains(number)) else {
        let record = span.record.to_vec();
        return Err(ForeignAnchor::NoRecord { which, record });
    };
    let contig = node.contig(number - 1);
    if span.range.end > contig.len() as u64 {
        let (record, len) = (span.record.to_vec(), contig.len());
        return Err(ForeignAnchor::PastTheEnd { which, record, len });
    }
    Ok(contig.start + span.range.start as usize..contig.start + span.range.end as usize)
}
