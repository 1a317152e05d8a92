//! What the simulators write, and how they end.

use std::io::{self, Write};
use std::process::ExitCode;

const LINE: usize = 80;
/// Lines to a write: a little under what a pipe holds.
const LINES_PER_WRITE: usize = 800;

/// Writes a FASTA record to standard output.
pub(crate) fn write_record(name: &str, sequence: &[u8]) -> io::Result<()> {
    let (mut out, mut lines) = (io::stdout().lock(), Vec::new());
    writeln!(out, ">{name}")?;
    for block in sequence.chunks(LINE * LINES_PER_WRITE) {
        lines.clear();
        for line in block.chunks(LINE) {
            lines.extend_from_slice(line);
            lines.push(b'\n');
        }
        out.write_all(&lines)?;
    }
    out.flush()
}

/// A reader that has seen enough is no failure.
pub(crate) fn exit_code(program: &str, result: io::Result<()>) -> ExitCode {
    match result {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            eprintln!("{program}: {error}");
            ExitCode::FAILURE
        }
        _ => ExitCode::SUCCESS,
    }
}
