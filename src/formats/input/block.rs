//! Stretches of input that are cut off unparsed, for other threads to parse.
//!
//! A cut is only a guess at where a record starts. It is proved once the block before it, itself
//! begun at a proved place, has parsed to exactly its end. So a block's records count only if it and
//! all before it parse; from the first that does not, the text goes back to the one parser, which
//! reads it as if it had never been cut, and names any fault.

use std::io::{self, ErrorKind, Read};
use std::os::unix::fs::FileExt;
use std::sync::Arc;

use crossbeam_channel::{Receiver, Sender, bounded};

use super::counts::Counts;
use super::text::{HeldText, Text};

/// The formats whose records can be told apart without parsing.
#[derive(Clone, Copy)]
pub(super) enum RecordFormat {
    Fasta,
    Fastq,
}

/// What a block held.
pub(super) struct Proof {
    pub counts: Counts,
    pub lines: u64,
}

/// What is likely to be some whole records.
pub(crate) struct TextBlock {
    content: Arc<HeldText>,
    format: RecordFormat,
    max_record_len: u64,
    /// Each channel carries one message if the block is proved, and is closed without one if not.
    before: Option<Receiver<()>>,
    after: Sender<()>,
    proof: Sender<Proof>,
}

/// What the reader keeps of a block until it is proved.
pub(super) struct Receipt {
    pub content: Arc<HeldText>,
    pub proof: Receiver<Proof>,
}

/// Makes blocks that follow one another, the first from a place where a record may start.
pub(super) struct BlockChain {
    format: RecordFormat,
    max_record_len: u64,
    last: Option<Receiver<()>>,
}

impl BlockChain {
    pub(super) fn new(format: RecordFormat, max_record_len: u64) -> Self {
        Self {
            format,
            max_record_len,
            last: None,
        }
    }

    pub(super) fn link(&mut self, content: HeldText) -> (TextBlock, Receipt) {
        let (content, (after, last), (to_reader, proof)) =
            (Arc::new(content), bounded(1), bounded(1));
        let block = TextBlock {
            content: Arc::clone(&content),
            format: self.format,
            max_record_len: self.max_record_len,
            before: self.last.replace(last),
            after,
            proof: to_reader,
        };
        (block, Receipt { content, proof })
    }
}

impl TextBlock {
    /// Has `parse` read the text, given its format and the limit of a record. Then waits for the
    /// blocks before to be read or dropped, and returns whether this one counts.
    pub(super) fn prove(
        self,
        parse: impl FnOnce(RecordFormat, Text, u64) -> Option<Proof>,
    ) -> bool {
        let text = Text::direct(Box::new(Reader {
            content: self.content,
            position: 0,
        }));
        let Some(proof) = parse(self.format, text, self.max_record_len) else {
            return false;
        };
        if self.before.is_some_and(|before| before.recv().is_err()) {
            return false;
        }
        // The last block has nobody after it, and the reader may have failed.
        let _ = self.after.send(());
        let _ = self.proof.send(proof);
        true
    }
}

struct Reader {
    content: Arc<HeldText>,
    position: usize,
}

impl Read for Reader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let HeldText { text, unread } = &*self.content;
        let len = match (self.position.checked_sub(text.len()), unread) {
            (None, _) => (&text[self.position..]).read(buffer)?,
            (Some(_), None) => 0,
            (Some(done), Some((file, range))) => {
                let offset = range.start + done as u64;
                let wanted = buffer.len().min((range.end - offset) as usize);
                match file.read_at(&mut buffer[..wanted], offset)? {
                    0 if wanted > 0 => return Err(ErrorKind::UnexpectedEof.into()),
                    len => len,
                }
            }
        };
        self.position += len;
        Ok(len)
    }
}

/// The start of the first line of `text`, other than its very first, that looks like a header.
///
/// A line of qualities may start with `@` too, but in four-line FASTQ no `+` is two lines below it.
pub(super) fn find_cut(format: RecordFormat, text: &[u8]) -> Option<usize> {
    let starts = |from| memchr::memchr_iter(b'\n', &text[from..]).map(move |end| from + end + 1);
    let holds = |at: usize, byte| text.get(at) == Some(&byte);
    match format {
        RecordFormat::Fasta => {
            memchr::memchr_iter(b'>', text).find(|&at| text[..at].ends_with(b"\n"))
        }
        RecordFormat::Fastq => starts(0)
            .find(|&at| holds(at, b'@') && starts(at).nth(1).is_some_and(|at| holds(at, b'+'))),
    }
}
