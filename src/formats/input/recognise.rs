//! Says what a file looks like when it is neither FASTA nor FASTQ.

use super::shown;

/// How much of a file's start [`explain`] looks at.
pub(super) const SAMPLE_LEN: usize = 4096;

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
    (b"LOCUS ", "GenBank", CONVERT),
    (b"ID   ", "EMBL", CONVERT),
    (b"BAM\x01", "BAM", SAMTOOLS),
    (b"CRAM", "CRAM", SAMTOOLS),
    (b"NCBI.sra", "an SRA archive", "`fasterq-dump` converts it"),
    (b"\x43\x27\x41\x1a", "2bit", "`twoBitToFa` converts it"),
    (b"##gff-version", "GFF", "give the genome's FASTA file"),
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
