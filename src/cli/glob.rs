//! Notices the slip `--core *.fa`, by which an output of sequences would replace a genome.

use std::path::{Path, PathBuf};

use crate::error::Result;
use crate::formats::input::{self, Sink, Source};

/// Whether the command line is what the shell makes of that slip: the output stands right before an
/// input of its folder and suffix that sorts after it, and is no earlier alignment.
pub(super) fn is_first_of_glob(output: &Path, inputs: &[Source]) -> bool {
    let mut arguments = std::env::args_os().map(PathBuf::from);
    let in_any_case = |path: &Path| path.as_os_str().to_ascii_lowercase();
    let next = arguments
        .find(|argument| argument == output)
        .and_then(|_| arguments.next());
    next.is_some_and(|next| {
        inputs.contains(&Source::new(&next))
            && (next.parent(), next.extension()) == (output.parent(), output.extension())
            && (output < next.as_path() || in_any_case(output) < in_any_case(&next))
            && !is_aligned(&Source::new(output))
    })
}

/// Whether a file has several records, all of one length.
fn is_aligned(source: &Source) -> bool {
    struct Lengths(Vec<usize>);
    impl Sink for Lengths {
        fn begin(&mut self, _: &[u8]) -> Result<()> {
            self.0.push(0);
            Ok(())
        }
        fn letters(&mut self, letters: &[u8]) -> Result<()> {
            *self.0.last_mut().expect("a record has begun") += letters.len();
            Ok(())
        }
        fn end(&mut self) -> Result<()> {
            Ok(())
        }
    }
    let mut lengths = Lengths(Vec::new());
    let is_whole = input::read(source, &mut lengths).is_ok();
    is_whole && lengths.0.len() > 1 && lengths.0.iter().all(|&len| len == lengths.0[0])
}
