//! Files that are cut, changed or past a limit.

use std::io::{self, Cursor, Read};

use super::forms::Packing;
use super::{Strict, parse, read_from};
use crate::Error;
use crate::formats::input::text::Text;
use crate::formats::input::{parser, parser::MAX_HEADER_LEN};

const FASTA: &[u8] = b">a\nACGTTGCAAGGCTTAACG\nGGATC\n>b\nTTGACCAGT\n";
const FASTQ: &[u8] = b"@a\nACGTTGCA\n+\nIIIIIIII\n@b\nTTGAC\n+b\n@IIII\n";

/// Those in which no proper prefix is a whole file.
const SEALED: [Packing; 6] = [
    Packing::Gzip,
    Packing::GzipTwice,
    Packing::Bgzf,
    Packing::Zstd,
    Packing::Xz,
    Packing::Bzip2,
];

#[test]
fn compressed_data_cut_at_any_byte_is_refused() {
    for packing in SEALED {
        for text in [FASTA, FASTQ] {
            let bytes = packing.pack(text);
            for len in 1..bytes.len() {
                let message = parse(&bytes[..len], 5).expect_err("a cut file was read");
                // Two bytes of magic may be the start of any text.
                let named = message.contains("data is cut short") || len <= 2;
                assert!(named, "{packing:?} cut at {len}: {message}");
            }
        }
    }
}

#[test]
fn a_changed_bit_gives_an_error_or_the_same_records() {
    let expected = parse(FASTA, 99);
    for packing in SEALED {
        let bytes = packing.pack(FASTA);
        for bit in 0..bytes.len() * 8 {
            let mut changed = bytes.clone();
            changed[bit / 8] ^= 1 << (bit % 8);
            let result = parse(&changed, usize::MAX);
            assert!(result.is_err() || result == expected, "{packing:?} {bit}");
        }
    }
}

#[test]
fn a_failed_checksum_is_blamed_for_the_garbage_before_it() {
    let mut bytes = Packing::Gzip.pack(&[b">a\nAC\x01\n", &[b'A'; 1 << 20][..]].concat());
    let checksum = bytes.len() - 8;
    bytes[checksum] ^= 1;
    let message = parse(&bytes, usize::MAX).unwrap_err();
    assert!(message.contains("the gzip data is damaged"), "{message}");
}

#[test]
fn only_padding_may_follow_compressed_data() {
    for packing in SEALED {
        let joined = [&packing.pack(FASTA), FASTA].concat();
        assert!(parse(&joined, 99).is_err(), "{packing:?}");
    }
    let member = Packing::Gzip.pack(FASTA);
    let padded = [&member[..], &[0; 500]].concat();
    assert_eq!(parse(&padded, 99), parse(FASTA, 99));
    assert!(parse(&[padded, member].concat(), 99).is_err());
}

#[test]
fn fastq_cut_inside_a_record_is_refused() {
    for len in 1..FASTQ.len() {
        let whole = [22, 23, FASTQ.len() - 1].contains(&len);
        assert_eq!(parse(&FASTQ[..len], 99).is_ok(), whole, "cut at {len}");
    }
}

#[test]
fn a_failing_disk_is_neither_an_end_nor_damage() {
    struct Failing;
    impl Read for Failing {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::Error::new(io::ErrorKind::UnexpectedEof, "disk gone"))
        }
    }
    for packing in Packing::ALL {
        let input = Cursor::new(packing.pack(FASTQ)).chain(Failing);
        let error = read_from("f", input, &mut Strict::default()).unwrap_err();
        assert!(matches!(error, Error::Io { .. }), "{packing:?} {error}");
        assert_eq!(error.to_string(), "f: disk gone");
    }
}

#[test]
fn a_reader_that_panics_is_not_an_end() {
    struct Panicking;
    impl Read for Panicking {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            std::panic::resume_unwind(Box::new(()))
        }
    }
    assert!(read_from("f", FASTA.chain(Panicking), &mut Strict::default()).is_err());
}

#[test]
fn endless_lines_stop_at_their_limits() {
    for (start, expected) in [
        (">", "f:1: the header is longer than the limit"),
        ("@a\nA\n+", "f:3: the header is longer than the limit"),
        (">a\n", "f:1: record 'a': longer than the limit of 999999"),
        ("@a\n", "f:1: record 'a': longer than the limit of 999999"),
        ("@a\nA\n+\n", "f:4: record 'a': 1 bases but"),
        ("", "f:1: this looks like sequence without a header"),
    ] {
        let text = Text::direct(Box::new(start.as_bytes().chain(io::repeat(b'A'))));
        let error = parser::parse("f", text, &mut Strict::default(), 999_999).unwrap_err();
        assert!(error.to_string().starts_with(expected), "{error}");
    }
}

#[test]
fn limits_are_inclusive() {
    let header = format!(">{}", "x".repeat(MAX_HEADER_LEN - 1));
    assert!(parse(header.as_bytes(), usize::MAX).is_ok());
    assert!(parse(format!("{header}x").as_bytes(), usize::MAX).is_err());
    for text in [&b">a\nACG\n"[..], b"@a\nA\n+\nI\n@b\nACG\n+\nIII\n"] {
        for limit in [2, 3] {
            let text = Text::direct(Box::new(text));
            let result = parser::parse("f", text, &mut Strict::default(), limit);
            assert_eq!(result.is_ok(), limit == 3);
        }
    }
}
