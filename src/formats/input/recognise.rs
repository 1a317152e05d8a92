//! Says what a file looks like from its start.

use std::io::Read;

use super::source::Source;
use super::text::open_text;
use crate::seq::shown;

/// How much of a file's start [`explain`] looks at.
pub(super) const SAMPLE_LEN: usize = 4096;

pub(super) const NODE_START: &[u8] = b"\x89mumph node";

const CONVERT: &str = "convert it to FASTA";
const SAMTOOLS: &str = "`samtools fasta` converts it";
const UNPACK: &str = "unpack it first";
const DOWNLOAD: &str = "did a download fail?";

/// How a file starts, what it then is, and what to do.
const STARTS: &[(&[u8], &str, &str)] = &[
    (
        b"\x89MUMPH",
        "a mumph index",
        "an index goes after -x, as an uncompressed file and not a pipe",
    ),
    (
        NODE_START,
        "a mumph node",
        "a node stands for its genomes only as a file and not a pipe, and not as a query or compressed",
    ),
    (b"BAM\x01", "BAM", SAMTOOLS),
    (b"CRAM", "CRAM", SAMTOOLS),
    (b"NCBI.sra", "an SRA archive", "`fasterq-dump` converts it"),
    (b"\x43\x27\x41\x1a", "2bit", "`twoBitToFa` converts it"),
    (b"##fileformat=VCF", "VCF", "give the genome's FASTA file"),
    (b"##maf", "a MAF alignment", CONVERT),
    (b"#FormatVersion Mauve", "an XMFA alignment", CONVERT),
    (b"# STOCKHOLM", "a Stockholm alignment", CONVERT),
    (b"#NEXUS", "NEXUS", CONVERT),
    (b"CLUSTAL", "a Clustal alignment", CONVERT),
    (b"H\tVN:Z:", "GFA", CONVERT),
    (b"S\t", "GFA", CONVERT),
    (b"PK\x03\x04", "a ZIP archive or an Office file", UNPACK),
    (b"7z\xbc\xaf", "a 7-Zip archive", UNPACK),
    (b"\x04\x22\x4d\x18", "LZ4 data", UNPACK),
    (b"\x1f\x9d", "a .Z file", UNPACK),
    (
        b"\xd0\xcf\x11\xe0",
        "an Office file",
        "save it as plain text",
    ),
    (b"{\\rtf", "rich text", "save it as plain text"),
    (b"%PDF", "a PDF document", DOWNLOAD),
    (b"\xff\xfe\0\0", "UTF-32 text", "save it as UTF-8"),
    (b"\0\0\xfe\xff", "UTF-32 text", "save it as UTF-8"),
    (b"\0\x05\x16\x07", "a macOS ._ file", "leave it out"),
    (
        b"version https://git-lfs",
        "a Git LFS pointer",
        "run `git lfs pull`",
    ),
    (b"<", "a web page (HTML or XML)", DOWNLOAD),
    (b"{", "JSON", DOWNLOAD),
];

/// The cause to report for a file that starts so.
pub(super) fn explain(start: &[u8]) -> String {
    let line = start.split(|&byte| byte == b'\n').next().unwrap_or(start);
    match recognise(start, line) {
        Some((what, advice)) => format!("this looks like {what}, not FASTA or FASTQ; {advice}"),
        None => format!(
            "not FASTA or FASTQ: a record starts with '>' or '@', but this line is '{}'",
            shown(line)
        ),
    }
}

fn recognise(start: &[u8], line: &[u8]) -> Option<(&'static str, &'static str)> {
    if let Some(&(_, what, advice)) = STARTS.iter().find(|known| start.starts_with(known.0)) {
        return Some((what, advice));
    }
    let fields: Vec<&[u8]> = line.split(|&byte| byte == b'\t').collect();
    let numeric = |i: usize| !fields[i].is_empty() && fields[i].iter().all(u8::is_ascii_digit);
    let is_base = |byte: &u8| b"ACGTUN".contains(&byte.to_ascii_uppercase());
    let has = |part: &[u8]| memchr::memmem::find(&line.to_ascii_lowercase(), part).is_some();
    Some(if memchr::memmem::find(start, b"\0ustar").is_some() {
        ("a tar archive", UNPACK)
    } else if is_sam_header(line) || fields.len() >= 11 && [1, 3, 4].into_iter().all(numeric) {
        ("SAM", SAMTOOLS)
    } else if start.iter().any(|byte| matches!(byte, 0..=8 | 14..=31)) {
        ("binary data", "is it damaged?")
    } else if matches!(fields.len(), 5 | 6) && (1..5).all(numeric) {
        ("a .fai index", "give the file that it indexes")
    } else if line.iter().all(is_base) {
        ("sequence without a header", "put a '>name' line before it")
    } else if has(b"sample") && has(b"fasta") {
        ("a sample sheet", "a sheet goes after --samples")
    } else if !has(b" ") && (has(b".fa") || has(b".fna")) {
        ("a list of files", "a list goes after --list")
    } else {
        return None;
    })
}

/// A SAM header starts with `@`, as FASTQ does.
pub(super) fn is_sam_header(line: &[u8]) -> bool {
    match line {
        [b'@', a, b, b'\t', _, _, b':', ..] => matches!(&[*a, *b], b"HD" | b"SQ" | b"RG" | b"PG"),
        _ => false,
    }
}

/// Whether a regular file starts as a file of sequences does, however damaged it is further on.
pub(crate) fn holds_sequences(source: &Source) -> bool {
    /// Room for the longest header, and the line after it.
    const SAMPLE_LEN: u64 = (1 << 20) + 4096;
    let mut start = Vec::new();
    if let Ok(text) = open_text(source) {
        // What was read before a failure is still evidence.
        let _ = text.take(SAMPLE_LEN).read_to_end(&mut start);
    }
    starts_with_sequences(&start)
}

fn starts_with_sequences(start: &[u8]) -> bool {
    let lines = start.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii);
    let mut lines = lines.filter(|line| !matches!(line, [] | [b';', ..]));
    match lines.next() {
        Some(line @ [b'>' | b'@', ..]) if !is_sam_header(line) => lines
            .find(|line| !line.starts_with(b">"))
            .is_some_and(|line| !is_row_of_numbers(line)),
        Some(line) => [&b"LOCUS "[..], b"ID   ", b"##gff-version"]
            .iter()
            .any(|mark| line.starts_with(mark)),
        None => false,
    }
}

/// MUMmer's format has headers as FASTA has, and a table may start with any name. Their rows have
/// several numbers, where a numbered line of sequence has one or two.
fn is_row_of_numbers(line: &[u8]) -> bool {
    let is_number = |field: &&[u8]| !field.is_empty() && field.iter().all(u8::is_ascii_digit);
    line.split(u8::is_ascii_whitespace)
        .filter(is_number)
        .count()
        >= 3
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sequences_are_told_from_the_outputs_that_look_like_them() {
        for (text, expected) in [
            (">a\nACGT\n", true),
            ("\n; note\n> a b\n>c\n 1 acgt acgt 8", true),
            (">protein\nMKLEF\n", true),
            ("@read\nACGT\n+\nIIII\n", true),
            ("LOCUS       a\n", true),
            ("ID   a; SV 1\n", true),
            ("", false),
            ("> q\n> q Reverse\n", false),
            ("> q\n       1         5        20\n", false),
            ("> q\n  gat  1  5  20\nacgt\n", false),
            ("@HD\tVN:1.6\n@SQ\tSN:a\tLN:4\n", false),
            (
                "@q\t0\t20\t+\tg\tr\t0\t20\t20\n@q\t30\t50\t+\tg\tr\t30\t50\t20\n",
                false,
            ),
            ("genome\ta\n", false),
        ] {
            assert_eq!(starts_with_sequences(text.as_bytes()), expected, "{text}");
        }
    }
}
