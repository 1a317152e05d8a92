//! Reads the files that have a row to a line: anchors and distances.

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
