//! PAF, with the tags that minimap2 writes under `-c --cs`.

use super::line::{CigarStyle, NamedAlignment};
use crate::formats::table::{push_number, push_numbers};
use crate::pairwise::results::{AlignedLetters, Operation};

pub(super) fn write(
    named: &NamedAlignment,
    letters: &AlignedLetters,
    style: CigarStyle,
    out: &mut Vec<u8>,
) {
    let alignment = named.alignment;
    let (reference, query, cigar) = (&alignment.reference, &alignment.query, &alignment.cigar);
    out.extend_from_slice(named.query);
    push_numbers(out, b'\t', &[named.query_len, query.start, query.end]);
    out.extend([b'\t', alignment.strand.sign().as_bytes()[0], b'\t']);
    out.extend_from_slice(&named.reference);
    let numbers = [
        named.reference_len,
        reference.start,
        reference.end,
        cigar.count(Operation::Equal),
        cigar.columns(),
        alignment.mapping_quality.into(),
    ];
    push_numbers(out, b'\t', &numbers);
    out.extend_from_slice(b"\tNM:i:");
    push_number(out, cigar.edits());
    out.extend_from_slice(b"\ttp:A:");
    out.push(if alignment.is_primary { b'P' } else { b'S' });
    out.extend_from_slice(b"\tgn:Z:");
    out.extend_from_slice(named.genome);
    out.extend_from_slice(b"\tcg:Z:");
    for (letter, len) in style.runs(cigar) {
        push_number(out, len);
        out.push(letter);
    }
    out.extend_from_slice(b"\tcs:Z:");
    push_cs(letters, out);
    out.push(b'\n');
}

/// Appends the short form of the difference string: `:12*ag+tt-c`.
fn push_cs(letters: &AlignedLetters, out: &mut Vec<u8>) {
    let letter = |&code: &u8| b"acgtn"[usize::from(code)];
    for run in letters.runs() {
        let (old, new) = (&letters.reference[run.reference], &letters.query[run.query]);
        match run.operation {
            Operation::Equal => push_numbers(out, b':', &[old.len() as u64]),
            Operation::Mismatch => {
                for (old, new) in old.iter().zip(new) {
                    out.extend([b'*', letter(old), letter(new)]);
                }
            }
            Operation::Insertion => out.extend([b'+'].into_iter().chain(new.iter().map(letter))),
            Operation::Deletion => out.extend([b'-'].into_iter().chain(old.iter().map(letter))),
        }
    }
}
