//! The lines of a text file, and their words and numbers.

use std::io::BufRead;

use crate::error::{Error, Result};

/// Hands each line that is not blank to `visit`, with its 1-based number and without its line end.
pub(crate) fn for_each_line(
    file: &str,
    text: &mut dyn BufRead,
    visit: &mut dyn FnMut(u64, &[u8]) -> Result<()>,
) -> Result<()> {
    let mut line = Vec::new();
    for number in 1.. {
        line.clear();
        let read = text.read_until(b'\n', &mut line);
        if read.map_err(|error| Error::io(file, error))? == 0 {
            break;
        }
        if !line.iter().all(u8::is_ascii_whitespace) {
            visit(number, line.strip_suffix(b"\n").unwrap_or(&line))?;
        }
    }
    Ok(())
}

/// What stands between the white space of a line.
pub(crate) fn words(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    line.split(u8::is_ascii_whitespace)
        .filter(|word| !word.is_empty())
}

/// The number that all of `word` spells.
pub(crate) fn number<T: std::str::FromStr>(word: &[u8]) -> Option<T> {
    str::from_utf8(word).ok()?.parse().ok()
}
