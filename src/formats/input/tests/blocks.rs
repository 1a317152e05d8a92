//! Reading in blocks gives what reading in one piece does, wherever the cuts fall.

use std::io::Cursor;
use std::thread::{self, JoinHandle};

use fastrand::Rng;

use super::forms::Form;
use super::{Dribble, Strict};
use crate::error::Result;
use crate::formats::input::text::Text;
use crate::formats::input::{Sink, Source, TextBlock, parser};
use crate::seq::Record;

/// Short enough for some records to pass it.
const MAX_RECORD_LEN: u64 = 6000;

/// Has each block read on a thread of its own.
#[derive(Default)]
struct Sharer {
    block_len: Option<usize>,
    serial: Strict,
    /// Each block's records if they count, and how many serial records came before it.
    blocks: Vec<(usize, JoinHandle<Option<Vec<Record>>>)>,
}

impl Sink for Sharer {
    fn begin(&mut self, name: &[u8]) -> Result<()> {
        self.serial.begin(name)
    }

    fn letters(&mut self, letters: &[u8]) -> Result<()> {
        self.serial.letters(letters)
    }

    fn end(&mut self) -> Result<()> {
        self.serial.end()
    }

    fn wants_blocks(&mut self) -> Option<usize> {
        assert_eq!(self.serial.open, None);
        self.block_len
    }

    fn block(&mut self, block: TextBlock) -> Result<()> {
        let reading = thread::spawn(|| {
            let mut sink = Strict::default();
            parser::read_block(block, &mut sink).then_some(sink.records)
        });
        self.blocks.push((self.serial.records.len(), reading));
        Ok(())
    }
}

#[derive(Debug, PartialEq)]
struct Outcome {
    /// Those before a fault, if there is one.
    records: Vec<Record>,
    counts: Result<(u64, u64), String>,
}

/// Also returns how many blocks counted, and how many did not.
fn read(text: Text, block_len: Option<usize>) -> (Outcome, [usize; 2]) {
    let mut sink = Sharer {
        block_len,
        ..Sharer::default()
    };
    let counts = parser::parse("f", text, &mut sink, MAX_RECORD_LEN)
        .map(|counts| (counts.records, counts.letters))
        .map_err(|error| error.to_string());
    let (mut records, mut tally) = (sink.serial.records, [0; 2]);
    for (at, reading) in sink.blocks.into_iter().rev() {
        let block = reading.join().unwrap();
        tally[usize::from(block.is_none())] += 1;
        records.splice(at..at, block.unwrap_or_default());
    }
    (Outcome { records, counts }, tally)
}

fn letters(rng: &mut Rng, alphabet: &[u8], len: usize, width: usize) -> String {
    let mut text = String::new();
    for at in 1..=len {
        text.push(char::from(alphabet[rng.usize(..alphabet.len())]));
        if at % width == 0 && at < len {
            text.push('\n');
        }
    }
    text
}

/// Valid records, of which one in `untidy` is. Wrapped qualities often look like a header and a `+` line.
fn records(rng: &mut Rng, is_fastq: bool, count: usize, untidy: u32) -> String {
    let mut text = String::new();
    for number in 0..count {
        let (mut name, mut len, mut width) = (format!("r{number}"), rng.usize(1..60), usize::MAX);
        let (mut before, mut plus, mut after) = ("", String::new(), "");
        match (rng.u32(..untidy) == 0).then(|| rng.u8(..12)) {
            Some(0..=3) => width = rng.usize(1..9),
            Some(4) => len = 0,
            Some(5) => len = rng.usize(..MAX_RECORD_LEN as usize + 200),
            Some(6) => name += " >a @b +c é",
            Some(7) if number > 0 => name = "HD\tVN:1".into(),
            Some(8) => before = ["\n", " ", "\u{feff}", ";>\n", ";\n\n"][rng.usize(..5)],
            Some(9) => plus.clone_from(&name),
            Some(10) => after = " \n",
            _ => {}
        }
        let bases = letters(rng, b"ACGTACGTacgtN-", len, width);
        text += &if is_fastq {
            let qualities = letters(rng, b"@@++I>;", len, width);
            format!("{before}@{name}\n{bases}\n+{plus}\n{qualities}{after}\n")
        } else {
            format!("{before}>{name}\n{bases}{after}\n")
        };
    }
    text
}

fn damage(rng: &mut Rng, bytes: &mut Vec<u8>) {
    let at = rng.usize(..bytes.len());
    match rng.u8(..4) {
        0 => bytes.truncate(at),
        1 => drop(bytes.drain(at..bytes.len().min(at + rng.usize(1..80)))),
        2 => bytes[at] = *rng.choice(b"\0\n\r>@+;<E\xef").unwrap(),
        _ => bytes.insert(at, *rng.choice(b"\n\r>@+A").unwrap()),
    }
}

#[test]
fn blocks_give_the_records_and_faults_of_the_one_parser() {
    let (forms, file) = (Form::all(), tempfile::NamedTempFile::new().unwrap());
    let (mut tallies, mut faults) = ([[0; 2]; 2], 0);
    for seed in 0..600 {
        let rng = &mut Rng::with_seed(seed);
        // A few are larger than a buffer, so that a plain file's blocks are read by range.
        let (count, block_len) = match seed % 15 {
            0 => (9000, rng.usize(2000..50_000)),
            _ => (rng.usize(1..40), rng.usize(1..300)),
        };
        let (is_fastq, untidy) = (rng.u8(..3) > 0, [1, 5, 1000, u32::MAX][rng.usize(..4)]);
        let text = records(rng, is_fastq, count, untidy);
        let mut bytes = match rng.u8(..4) {
            0 => forms[rng.usize(..forms.len())].save(&text),
            1 => (text.split_inclusive('\n'))
                .map(|line| line.replace('\n', ["\n", "\r\n", "\r"][rng.usize(..3)]))
                .collect::<String>()
                .into(),
            _ => text.into(),
        };
        if rng.bool() {
            damage(rng, &mut bytes);
        }
        std::fs::write(&file, &bytes).unwrap();
        let step = rng.usize(1..20 * count);
        for (is_file, tally) in [true, false].into_iter().zip(&mut tallies) {
            let open = || {
                let bytes = Cursor::new(bytes.clone());
                if is_file {
                    Text::open(&Source::new(&file))
                } else {
                    Text::spawn("f", move || Ok(Dribble { bytes, step }))
                }
            };
            let (expected, _) = read(open().unwrap(), None);
            let (outcome, [proved, failed]) = read(open().unwrap(), Some(block_len));
            assert!(
                outcome == expected,
                "seed {seed}: {:?} for {:?}",
                outcome.counts,
                expected.counts
            );
            *tally = [tally[0] + proved, tally[1] + failed];
            faults += usize::from(expected.counts.is_err());
        }
    }
    assert!(faults > 100, "{faults}");
    assert!(
        tallies.as_flattened().iter().all(|&blocks| blocks > 100),
        "{tallies:?}"
    );
}

#[test]
fn tidy_records_go_to_blocks_whatever_their_qualities_start_with() {
    let file = tempfile::NamedTempFile::new().unwrap();
    for (is_fastq, line_end) in [(true, "\n"), (true, "\r\n"), (false, "\n"), (false, "\r\n")] {
        let text = records(&mut Rng::with_seed(1), is_fastq, 20_000, u32::MAX);
        std::fs::write(&file, text.replace('\n', line_end)).unwrap();
        let (outcome, [proved, failed]) =
            read(Text::open(&Source::new(&file)).unwrap(), Some(10_000));
        assert_eq!((outcome.records.len(), failed), (20_000, 0));
        assert!(proved > text.len() / 10_500, "{proved}");
    }
}

#[test]
fn a_block_of_a_file_that_has_shrunk_does_not_count() {
    /// Cuts the file between two records of a block that is about to be read by range.
    struct Shrinker(tempfile::NamedTempFile, Vec<bool>);
    impl Sink for Shrinker {
        fn begin(&mut self, _: &[u8]) -> Result<()> {
            Ok(())
        }
        fn letters(&mut self, _: &[u8]) -> Result<()> {
            Ok(())
        }
        fn end(&mut self) -> Result<()> {
            Ok(())
        }
        fn wants_blocks(&mut self) -> Option<usize> {
            Some(400_000)
        }
        fn block(&mut self, block: TextBlock) -> Result<()> {
            self.0.as_file().set_len(8 * 30_000).unwrap();
            self.1.push(parser::read_block(block, &mut Vec::new()));
            Ok(())
        }
    }
    let mut sink = Shrinker(tempfile::NamedTempFile::new().unwrap(), Vec::new());
    std::fs::write(&sink.0, ">a\nACGT\n".repeat(100_000)).unwrap();
    let counts = crate::formats::input::read(&Source::new(&sink.0), &mut sink).unwrap();
    assert_eq!((counts.records, sink.1), (30_000, vec![false]));
}
