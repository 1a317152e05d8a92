//! The reader's fuzz target, here because it needs the layers that the module keeps to itself.

use std::io::{self, Cursor, Read};

use super::text::Text;
use super::{decode, parser, sheet};
use crate::seq::Record;

/// Keeps a small input that unpacks to gigabytes from slowing the search.
const MAX_TEXT_LEN: u64 = 1 << 18;

struct Dribble<R>(R, usize);

impl<R: Read> Read for Dribble<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = buffer.len().min(self.1);
        self.0.read(&mut buffer[..len])
    }
}

fn parse(bytes: &[u8], step: usize) -> Result<Vec<Record>, String> {
    let input = Dribble(Cursor::new(bytes.to_vec()), step);
    let (stream, compressed) = decode::decode(Box::new(input)).map_err(|_| String::new())?;
    let text = Text::direct(Box::new(stream.take(MAX_TEXT_LEN)));
    let mut records = Vec::new();
    match parser::parse("f", text, &mut records, 100_000) {
        Ok(_) => Ok(records),
        // How much text comes before a decompressor's error depends on the read size.
        Err(_) if compressed => Err(String::new()),
        Err(error) => Err(error.to_string()),
    }
}

/// Panics unless `bytes` read the same in any steps, fail in one line, or give records that can be
/// saved and read again. Small steps keep FASTQ off its fast path, so the two paths check each other.
pub(crate) fn check(bytes: &[u8]) {
    let whole = parse(bytes, usize::MAX);
    assert_eq!(whole, parse(bytes, 1 + bytes.len() % 7));
    match whole {
        Err(message) => assert!(!message.contains(char::is_control), "{message}"),
        Ok(records) => {
            let mut saved = Vec::new();
            for Record { name, letters } in &records {
                assert!(letters.iter().all(u8::is_ascii_graphic));
                // The digit keeps a leading sign from being taken for the start of something else.
                saved.extend([b">", &name[..], b"\n1", letters, b"\n"].concat());
            }
            if (saved.len() as u64) < MAX_TEXT_LEN {
                assert_eq!(parse(&saved, usize::MAX), Ok(records));
            }
        }
    }
    let _ = sheet::parse("f", bytes);
}
