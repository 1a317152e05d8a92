//! Small steps of input and output that many commands take.

use std::io::{self, Write};

use crate::error::{Error, Result};
use crate::formats::destination::Destination;
use crate::formats::input::Source;

/// Writes all of `bytes`, and makes the file appear.
pub(super) fn deliver(out: Destination, bytes: &[u8]) -> Result<()> {
    deliver_with(out, |out| out.write_all(bytes))
}

/// Writes a whole output, and makes the file appear.
pub(super) fn deliver_with(
    mut out: Destination,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    write(&mut out).map_err(|source| Error::io(out.name(), source))?;
    out.finish()
}

/// Refuses to wait for a person to type the input.
pub(super) fn refuse_terminal(sources: &[Source], example: &str) -> Result<()> {
    use std::io::IsTerminal;
    if sources.contains(&Source::Stdin) && io::stdin().is_terminal() {
        return Err(Error::Usage(format!(
            "no input: name a file or pipe one in, as in `{example}`; see --help"
        )));
    }
    Ok(())
}
