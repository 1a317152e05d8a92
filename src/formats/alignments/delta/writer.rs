//! Writes alignments as nucmer does.

use std::os::unix::ffi::OsStringExt;

use crate::error::{Error, Result};
use crate::formats::alignments::line::{CigarStyle, NamedAlignment};
use crate::formats::input::Source;
use crate::formats::table::{push_number, push_numbers};
use crate::seq::Strand;

fn full_path(file: &Source) -> Result<Vec<u8>> {
    let path = match file {
        Source::Stdin => "/dev/stdin".into(),
        Source::Path(path) => std::path::absolute(path).map_err(|error| Error::io(file, error))?,
    };
    Ok(path.into_os_string().into_vec())
}

/// Whether the [`header`] cannot give a file's true path.
pub(crate) fn has_blank(file: &Source) -> bool {
    full_path(file).is_ok_and(|path| path.iter().any(u8::is_ascii_whitespace))
}

/// The first two lines. MUMmer's programs find the sequences by these paths, from any folder.
pub(crate) fn header(files: [&Source; 2]) -> Result<Vec<u8>> {
    let mut paths = Vec::new();
    for file in files {
        let mut path = full_path(file)?;
        // The format has no quotes, and none of its readers gets past a path with a blank.
        for byte in path.iter_mut().filter(|byte| byte.is_ascii_whitespace()) {
            *byte = b'?';
        }
        paths.push(path);
    }
    Ok([&paths.join(&b' ')[..], b"\nNUCMER\n"].concat())
}

/// Writes the alignments of one query record.
pub(crate) fn write(mut alignments: Vec<NamedAlignment>, out: &mut Vec<u8>) {
    let record = |named: &NamedAlignment| named.alignment.reference_record;
    alignments.sort_by_key(|named| (record(named), named.alignment.reference.start));
    for pair in alignments.chunk_by(|a, b| record(a) == record(b)) {
        out.push(b'>');
        out.extend_from_slice(&pair[0].reference);
        out.push(b' ');
        out.extend_from_slice(pair[0].query);
        push_numbers(out, b' ', &[pair[0].reference_len, pair[0].query_len]);
        out.push(b'\n');
        for NamedAlignment { alignment, .. } in pair {
            let (reference, query) = (&alignment.reference, &alignment.query);
            let (first, last) = match alignment.strand {
                Strand::Forward => (query.start + 1, query.end),
                Strand::Reverse => (query.end, query.start + 1),
            };
            let errors = alignment.cigar.edits();
            push_number(out, reference.start + 1);
            push_numbers(out, b' ', &[reference.end, first, last, errors, errors, 0]);
            out.push(b'\n');
            let mut distance = 1;
            for (letter, len) in CigarStyle::Match.runs(&alignment.cigar) {
                if letter == b'M' {
                    distance += len as i64;
                    continue;
                }
                for _ in 0..len {
                    push_number(out, if letter == b'D' { distance } else { -distance });
                    out.push(b'\n');
                    distance = 1;
                }
            }
            out.extend_from_slice(b"0\n");
        }
    }
}

/// A file of the `header` and of `texts` that [`write`] made. Their order and their cuts make no difference.
pub(crate) fn joined(header: &[u8], texts: &[Vec<u8>]) -> Vec<u8> {
    let pairs = texts
        .iter()
        .flat_map(|text| text.chunk_by(|&last, &next| (last, next) != (b'\n', b'>')));
    let mut pairs = Vec::from_iter(pairs);
    pairs.sort_unstable();
    [header, &pairs.concat()].concat()
}
