//! GenBank, EMBL and GFF3 give the records of their FASTA files.

use std::io::Cursor;

use super::{Dribble, Strict, read_from};

/// The records as `name:letters`, or the error. Every size of read gives the same.
fn read(text: &str) -> Result<String, String> {
    let [whole, dribbled] = [usize::MAX, 3].map(|step| {
        let (bytes, mut sink) = (Cursor::new(text.into()), Strict::default());
        read_from("f", Dribble { bytes, step }, &mut sink).map_err(|error| error.to_string())?;
        let records = sink.records.into_iter();
        let shown = records.map(|record| [record.name, record.letters].join(&b':'));
        Ok(String::from_utf8(shown.collect::<Vec<_>>().join(&b' ')).unwrap())
    });
    assert_eq!(whole, dribbled);
    whole
}

const GENBANK: &str = "\
LOCUS       AB1                 12 bp    DNA     circular BCT 01-JAN-2000
DEFINITION  The ORIGIN of a
            LOCUS name.
ACCESSION   AB1 AB0
VERSION     AB1.2  GI:7
FEATURES             Location/Qualifiers
     source          1..12
                     /translation=\"MKLEF\"
ORIGIN      
        1 acgtacgtnn ry
//
";

const EMBL: &str = "\
ID   AB1; SV 2; linear; genomic DNA; STD; PRO; 12 BP.
XX
AC   AB1; AB0;
SQ   Sequence 12 BP; 2 A; 2 C; 2 G; 2 T; 4 other;
     acgtacgtnn ry                                                    12
//
";

#[test]
fn every_format_gives_the_name_and_letters_of_the_fasta_file() {
    let gff = "##gff-version 3\nAB1.2\t.\tgene\t1\t9\t.\t+\t.\tNote=a>b\n##FASTA\n>AB1.2 x\nACGTACGTNNRY\n";
    for text in [GENBANK, EMBL, gff] {
        assert_eq!(read(text).unwrap(), "AB1.2:ACGTACGTNNRY");
        assert_eq!(read(&text.replace('\n', "\r\n")), read(text.trim_end()));
    }
    let twice = read(&format!("{EMBL}\n{}", EMBL.replace("AB1", "C")));
    assert_eq!(twice.unwrap(), "AB1.2:ACGTACGTNNRY C.2:ACGTACGTNNRY");
}

#[test]
fn records_without_an_accession_keep_the_names_of_their_contigs() {
    for heading in [
        "LOCUS       NODE_1  4 bp DNA\nACCESSION   \nVERSION\nORIGIN",
        "LOCUS       NODE_1  4 bp DNA\nACCESSION   unknown\nORIGIN",
        "LOCUS       NODE_14 bp DNA\n     source          1..4\nORIGIN",
        "ID   NODE_1; ; ; DNA; ; UNC; 4 BP.\nSQ",
        "ID   XXX; XXX; linear; XXX; XXX; XXX; 4 BP.\nAC * _NODE_1\nSQ",
    ] {
        assert_eq!(
            read(&format!("{heading}\n 1 acgt\n//\n")).unwrap(),
            "NODE_1:ACGT"
        );
    }
}

#[test]
fn a_record_longer_than_a_piece_is_whole() {
    let lines = "  1 acgtacgtac gtacgtacgt\n".repeat(5000);
    let record = read(&format!("LOCUS a 100000 bp\nORIGIN\n{lines}//"));
    assert!(record.unwrap() == format!("a:{}", "ACGT".repeat(25_000)));
}

#[test]
fn damage_is_named() {
    let unended = GENBANK.replace("//\n", "");
    for (text, expected) in [
        (
            unended.clone(),
            "f:11: record 'AB1.2': the file is cut short",
        ),
        (unended + GENBANK, "f:11: record 'AB1.2': 'LOCUS "),
        (
            GENBANK.replace(" ry", ""),
            "f:1: record 'AB1.2': its first line says 12 bases, but it has 10",
        ),
        (
            GENBANK.replace("\nORIGIN", "\nCONTIG"),
            "record 'AB1.2' holds no sequence",
        ),
        (
            GENBANK.replace("acgtacgtnn", "mklefpqile"),
            "looks like protein",
        ),
        (
            format!("{EMBL}>a\nACGT\n"),
            "f:7: '>a' follows a record's '//'",
        ),
        (
            "##gff-version 3\na\t.\tgene\n".into(),
            "f:1: this looks like GFF with no ##FASTA",
        ),
    ] {
        let message = read(&text).unwrap_err();
        assert!(message.contains(expected), "{message}");
    }
}
