//! Each format on alignments that are written out by hand.

use std::ops::Range;

use super::delta::DeltaFile;
use super::sam::{self, BamLimits};
use super::{AlignmentFormat, AlignmentWriter, ChainIds, CigarStyle};
use crate::formats::input::Source;
use crate::pairwise::results::{Alignment, CigarRun, Operation};
use crate::seq::{GenomeId, PackedGenome, Side, Strand};
use crate::{Index, IndexBuilder};

const REFERENCE: &str = "TTACGTNACCGGATTACA";

fn index(name: &str) -> Index {
    let builder = IndexBuilder::new().add_record("g", name, REFERENCE);
    builder.build().unwrap()
}

fn alignment(start: u64, query: Range<u64>, strand: Strand, cigar: &str) -> Alignment {
    let runs = cigar.split_inclusive(|letter: char| !letter.is_ascii_digit());
    let runs = runs.map(|run| {
        let (len, letter) = run.split_at(run.len() - 1);
        let operation = match letter {
            "=" => Operation::Equal,
            "X" => Operation::Mismatch,
            "I" => Operation::Insertion,
            _ => Operation::Deletion,
        };
        let len = len.parse().unwrap();
        CigarRun { operation, len }
    });
    let cigar: crate::pairwise::results::Cigar = runs.collect();
    Alignment {
        genome: GenomeId(0),
        reference_record: 0,
        reference: start..start + cigar.span(Side::Reference),
        query_record: 0,
        query,
        strand,
        score: cigar.count(Operation::Equal) as i64,
        cigar,
        mapping_quality: 60,
        is_primary: true,
    }
}

/// A query with a short reverse alignment and then a longer forward one, and a query with none.
fn example() -> (PackedGenome, [Alignment; 2]) {
    let mut queries = PackedGenome::default();
    queries.push(b"q", b"GAATGACGTNACTTCGAT");
    queries.push(b"none", b"CCC");
    let alignments = [
        alignment(12, 0..4, Strand::Reverse, "3=1X"),
        alignment(2, 5..18, Strand::Forward, "4=1X2=2I1=1D3="),
    ];
    (queries, alignments)
}

fn written(format: AlignmentFormat, style: CigarStyle) -> String {
    let (index, (queries, alignments)) = (index("r"), example());
    let files = ["/r.fa", "/my q.fa"].map(Source::new);
    let writer = AlignmentWriter::new(format, style, &index, files.each_ref()).unwrap();
    let mut out = writer.header().to_vec();
    writer.write(&queries, &alignments, &mut out).unwrap();
    String::from_utf8(out).unwrap().replace('\t', " ")
}

#[test]
fn paf_has_both_styles_of_cigar() {
    let expected = "\
q 18 0 4 - r 18 12 16 3 4 60 NM:i:1 tp:A:P gn:Z:g cg:Z:3=1X cs:Z::3*ac
q 18 5 18 + r 18 2 14 10 14 60 NM:i:4 tp:A:P gn:Z:g cg:Z:4=1X2=2I1=1D3= cs:Z::4*nn:2+tt:1-g:3
";
    assert_eq!(written(AlignmentFormat::Paf, CigarStyle::Exact), expected);
    let expected = expected.replace("3=1X", "4M");
    let expected = expected.replace("4=1X2=2I1=1D3=", "7M2I1M1D3M");
    assert_eq!(written(AlignmentFormat::Paf, CigarStyle::Match), expected);
}

#[test]
fn sam_has_one_primary_line_for_each_query() {
    let text = written(AlignmentFormat::Sam, CigarStyle::Exact);
    assert!(text.contains("@SQ SN:r LN:18\n"));
    let expected = "\
q 0 r 3 60 5S4=1X2=2I1=1D3= * 0 0 GAATGACGTNACTTCGAT * NM:i:4 MD:Z:4N3^G3 tp:A:P gn:Z:g SA:Z:r,13,-,14S4M,60,1;
q 2064 r 13 60 14H3=1X * 0 0 ATTC * NM:i:1 MD:Z:3A0 tp:A:P gn:Z:g SA:Z:r,3,+,5S12M1I,60,4;
none 4 * 0 0 * * 0 0 CCC *
";
    assert!(text.ends_with(expected), "{text}");
}

#[test]
fn sam_splits_what_bam_cannot_hold() {
    let (index, (queries, alignments)) = (index("r"), example());
    let places_and_cigars = |operations| {
        let limits = BamLimits {
            operation_len: 3,
            operations,
            ..BamLimits::BAM
        };
        let writer = sam::SamWriter::new(&index, "q.fa".into(), CigarStyle::Exact, limits).unwrap();
        let mut out = Vec::new();
        (writer.write(&index, &queries, 0, &alignments[1..], &mut out)).unwrap();
        let lines = str::from_utf8(&out).unwrap().lines();
        let lines = lines.map(|line| line.split('\t').collect::<Vec<_>>());
        Vec::from_iter(lines.map(|cells| format!("{} {}", cells[3], cells[5])))
    };
    assert_eq!(places_and_cigars(9), ["3 3S2S3=1=1X2=2I1=1D3="]);
    assert_eq!(
        places_and_cigars(5),
        ["3 3S2S3=1=1X1=3S3S1S", "9 3H3H3H2H1=2I1=1D3="]
    );
}

#[test]
fn sam_refuses_a_name_that_it_cannot_hold() {
    let index = index("a,b");
    let writer = AlignmentWriter::new(
        AlignmentFormat::Sam,
        CigarStyle::Exact,
        &index,
        [&Source::Stdin; 2],
    );
    let message = writer.err().unwrap().to_string();
    assert!(message.contains("SAM cannot hold the record 'a,b'"));
}

#[test]
fn chains_count_along_their_strand_and_are_numbered() {
    let text = written(AlignmentFormat::Chain, CigarStyle::Exact);
    let mut ids = ChainIds::default();
    let pieces = text.as_bytes().chunks(7);
    let numbered: Vec<u8> = pieces.flat_map(|piece| ids.number(piece)).collect();
    let expected = "\
chain 3 r 18 + 12 16 q 18 - 14 18 1\n4\n
chain 10 r 18 + 2 14 q 18 + 5 18 2\n7 0 2\n1 1 0\n3\n\n";
    assert_eq!(str::from_utf8(&numbered).unwrap(), expected);
}

const DELTA: &str = "\
/r.fa /my?q.fa\nNUCMER\n>r q 18 18\n3 14 6 18 4 4 0\n-8\n-1\n2\n0\n13 16 4 1 1 1 0\n0\n";

#[test]
fn a_delta_file_is_read_as_it_was_written() {
    assert_eq!(written(AlignmentFormat::Delta, CigarStyle::Exact), DELTA);
    let file = DeltaFile::read("x.delta", &mut DELTA.as_bytes()).unwrap();
    for (read, written) in file.alignments.iter().zip(example().1.iter().rev()) {
        assert_eq!(read.ranges, Side::BOTH.map(|side| written.range(side)));
        assert_eq!(read.strand, written.strand);
        assert_eq!(read.columns, written.cigar.columns());
    }
    let mut again = Vec::new();
    (file.write(vec![0, 1], &mut again)).unwrap();
    assert_eq!(again, DELTA.as_bytes());
}

#[test]
fn a_malformed_delta_file_gets_an_error_with_its_line() {
    for (old, new, expected) in [
        (DELTA, "", "x: the file is empty"),
        (DELTA, ">r\nACGT\n", "x:1: expected a delta file"),
        ("NUCMER", "MUMMER", "x:2: expected NUCMER or PROMER"),
        (">r q 18 18\n", "", "x:3: expected a line that starts"),
        ("18 18", "18", "x:3: expected the names of two records"),
        ("4 4 0", "4 4", "x:4: expected the seven numbers"),
        ("3 14", "0 14", "x:4: position 0 is outside 'r'"),
        ("6 18", "6 19", "x:4: position 19 is outside 'q'"),
        ("-8", "-8x", "x:5: expected the distance to a gap"),
        ("-8", "-9223372036854775808", "x:5: this gap lies past"),
        ("-1\n", "", "x:7: the alignment's gaps do not fit"),
        ("2\n0\n", "2\n", "x:8: expected the distance to a gap"),
        ("4 4 0", "15 4 0", "x:8: the alignment has 15 errors"),
        ("13 16", ">r p 19 5\n13 16", "x:9: 'r' has 19 bases here"),
        ("1 0\n0\n", "1 0\n", "x:9: the file ends in an alignment"),
    ] {
        let result = DeltaFile::read("x", &mut DELTA.replace(old, new).as_bytes());
        let message = result.err().unwrap().to_string();
        assert!(message.starts_with(expected), "{message}");
    }
}
