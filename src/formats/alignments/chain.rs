//! UCSC chains, which lift positions from the reference to the query.

use super::line::{CigarStyle, NamedAlignment};
use crate::formats::table::{push_number, push_numbers};
use crate::pairwise::results::Operation;
use crate::seq::Strand;

/// Writes a chain without its number, which [`ChainIds`] adds.
pub(super) fn write(named: &NamedAlignment, out: &mut Vec<u8>) {
    let alignment = named.alignment;
    let (reference, query) = (&alignment.reference, &alignment.query);
    out.extend_from_slice(b"chain");
    push_numbers(out, b' ', &[alignment.cigar.count(Operation::Equal)]);
    out.push(b' ');
    out.extend_from_slice(&named.reference);
    push_numbers(out, b' ', &[named.reference_len]);
    out.extend_from_slice(b" +");
    push_numbers(out, b' ', &[reference.start, reference.end]);
    out.push(b' ');
    out.extend_from_slice(named.query);
    push_numbers(out, b' ', &[named.query_len]);
    out.extend([b' ', alignment.strand.sign().as_bytes()[0]]);
    // A chain counts along the strand that aligns.
    let range = match alignment.strand {
        Strand::Forward => [query.start, query.end],
        Strand::Reverse => [named.query_len - query.end, named.query_len - query.start],
    };
    push_numbers(out, b' ', &range);
    out.push(b'\n');

    let mut gaps = [0, 0];
    for (letter, len) in CigarStyle::Match.runs(&alignment.cigar) {
        match letter {
            b'D' => gaps[0] += len,
            b'I' => gaps[1] += len,
            _ => {
                if gaps != [0, 0] {
                    push_numbers(out, b'\t', &std::mem::take(&mut gaps));
                    out.push(b'\n');
                }
                push_number(out, len);
            }
        }
    }
    out.extend_from_slice(b"\n\n");
}

/// Numbers the chains of one file from 1. Threads write chains in any order, so this is a step of its
/// own, through which all bytes of the file pass in order. They may be cut anywhere.
#[derive(Default)]
pub(crate) struct ChainIds {
    chains: u64,
    is_in_header: bool,
}

impl ChainIds {
    pub(crate) fn number(&mut self, bytes: &[u8]) -> Vec<u8> {
        let mut out = Vec::with_capacity(bytes.len());
        for &byte in bytes {
            // Only a header holds letters.
            self.is_in_header |= byte.is_ascii_alphabetic();
            if byte == b'\n' && std::mem::take(&mut self.is_in_header) {
                self.chains += 1;
                push_numbers(&mut out, b' ', &[self.chains]);
            }
            out.push(byte);
        }
        out
    }
}
