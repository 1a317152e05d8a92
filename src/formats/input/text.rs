//! Buffers of decoded text whose line ends are all LF.
//!
//! A plain file is read in place. Anything else is read on a thread of its own, so that
//! decompression runs beside parsing and a silent pipe can be noticed. That thread is never joined:
//! it may be blocked on the pipe, and it ends by itself once nobody takes its buffers.

use std::fs::File;
use std::io::{self, BufRead, Cursor, Read, Seek, SeekFrom};
use std::ops::Range;
use std::os::unix::fs::FileExt;
use std::sync::Arc;
use std::time::Duration;
use std::{mem, thread};

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender, bounded};

use super::decode::{self, DecodedStream, InputEncoding};
use super::source::Source;
use crate::error::{Error, Result};

const BUFFER_LEN: usize = 128 << 10;

/// Buffers that may wait between the decoding thread and the parser.
const QUEUE_LEN: usize = 2;

/// Opens any text file: decompressed, without a byte-order mark, UTF-16 as UTF-8, line ends LF.
pub(crate) fn open_text(source: &Source) -> Result<Box<dyn BufRead + Send>> {
    Ok(Box::new(Text::open(source)?))
}

/// Text that was read already, then a range of a plain file that was not.
#[derive(Default)]
pub(super) struct HeldText {
    pub text: Vec<u8>,
    pub unread: Option<(Arc<File>, Range<u64>)>,
}

pub(super) struct Text {
    feed: Feed,
    chunk: Chunk,
    position: usize,
    after_cr: bool,
}

enum Feed {
    /// With the plain file, if that is what the stream reads.
    Direct(DecodedStream, Option<Arc<File>>),
    Thread {
        filled: Receiver<io::Result<Chunk>>,
        emptied: Sender<Vec<u8>>,
    },
    Failed(io::Error),
    Ended,
}

/// The text is `bytes[..len]`; none means the end of the input.
#[derive(Default)]
struct Chunk {
    bytes: Vec<u8>,
    len: usize,
    was_compressed: bool,
    /// At the end of the input, the processor time of the decoding thread.
    decoding_time: Duration,
}

/// What came of waiting for more text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Arrival {
    Text,
    Silence,
    End,
}

impl Text {
    pub(super) fn open(source: &Source) -> Result<Self> {
        let name = source.to_string();
        if !source.is_regular_file()? {
            // Even opening a named pipe waits for its writer.
            let source = source.clone();
            return Self::spawn(&name, move || source.open().inspect(widen_pipe));
        }
        let failed = |error| Error::io(&name, error);
        let file = Arc::new(source.open().map_err(failed)?);
        let mut start = Vec::with_capacity(decode::MAGIC_LEN);
        let mut magic = (&*file).take(decode::MAGIC_LEN as u64);
        magic.read_to_end(&mut start).map_err(failed)?;
        let plain = InputEncoding::of(&start) == InputEncoding::Plain;
        let stream = Cursor::new(start).chain(Arc::clone(&file));
        if plain {
            Ok(Self::new(Feed::Direct(Box::new(stream), Some(file))))
        } else {
            Self::spawn(&name, move || Ok(stream))
        }
    }

    /// Text that needs no decoding, read on the calling thread.
    pub(super) fn direct(stream: DecodedStream) -> Self {
        Self::new(Feed::Direct(stream, None))
    }

    /// Opens and decodes a stream on a new thread.
    pub(super) fn spawn<R: Read + Send + 'static>(
        name: &str,
        open: impl FnOnce() -> io::Result<R> + Send + 'static,
    ) -> Result<Self> {
        let (to_parser, filled) = bounded(QUEUE_LEN);
        let (emptied, from_parser) = bounded(QUEUE_LEN + 2);
        let work = move || {
            let result = open().and_then(|input| pump(Box::new(input), &to_parser, &from_parser));
            if let Err(error) = result {
                let _ = to_parser.send(Err(error));
            }
        };
        let thread = thread::Builder::new().name("decode".into()).spawn(work);
        thread.map_err(|error| {
            Error::Resources(format!("{name}: cannot start a thread to read it: {error}"))
        })?;
        Ok(Self::new(Feed::Thread { filled, emptied }))
    }

    fn new(feed: Feed) -> Self {
        Self {
            feed,
            chunk: Chunk::default(),
            position: 0,
            after_cr: false,
        }
    }

    /// The text that has arrived and is not consumed yet.
    pub(super) fn buffer(&self) -> &[u8] {
        &self.chunk.bytes[self.position..self.chunk.len]
    }

    pub(super) fn was_compressed(&self) -> bool {
        self.chunk.was_compressed
    }

    /// Known once the input has ended.
    pub(super) fn decoding_time(&self) -> Duration {
        self.chunk.decoding_time
    }

    /// Whether a refill reads, and does not wait for a thread that does.
    pub(super) fn is_direct(&self) -> bool {
        matches!(self.feed, Feed::Direct(..))
    }

    /// Whether a refill would have to wait for the thread that reads.
    pub(super) fn is_behind(&self) -> bool {
        matches!(&self.feed, Feed::Thread { filled, .. } if filled.is_empty())
    }

    /// Whether what follows the buffer can be read by itself, from any thread.
    pub(super) fn can_skip(&self) -> bool {
        matches!(self.feed, Feed::Direct(_, Some(_))) && !self.after_cr
    }

    /// Passes over `len` bytes after the buffer, and then up to the place that `find` picks among the
    /// next `window`, whose line ends are as in the file. Returns what was passed over. If anything
    /// fails, nothing has moved, and ordinary reading will meet the failure if it matters.
    pub(super) fn skip(
        &mut self,
        len: usize,
        window: usize,
        find: impl Fn(&[u8]) -> Option<usize>,
    ) -> Option<(Arc<File>, Range<u64>)> {
        let Feed::Direct(_, Some(file)) = &mut self.feed else {
            return None;
        };
        let start = file.stream_position().ok()?;
        let (target, mut bytes) = (start + len as u64, vec![0; window]);
        let read = file.read_at(&mut bytes, target).ok()?;
        let end = target + find(&bytes[..read])? as u64;
        file.seek(SeekFrom::Start(end)).ok()?;
        Some((Arc::clone(file), start..end))
    }

    /// Undoes the taking of the last `contents`. None has text after one that has a range.
    pub(super) fn put_back<'a>(
        &mut self,
        contents: impl Iterator<Item = &'a HeldText>,
    ) -> io::Result<()> {
        let (mut bytes, mut first_range) = (Vec::new(), None);
        for content in contents {
            bytes.extend_from_slice(&content.text);
            first_range = first_range.or(content.unread.as_ref());
        }
        if !bytes.is_empty() {
            bytes.extend_from_slice(self.buffer());
            (self.position, self.chunk.len) = (0, bytes.len());
            self.chunk.bytes = bytes;
        }
        if let Some((file, range)) = first_range {
            (&**file).seek(SeekFrom::Start(range.start))?;
        }
        Ok(())
    }

    /// Keeps the error of a refill for the next one, so that it follows text that is put back.
    pub(super) fn fail_next(&mut self, error: io::Error) {
        self.feed = Feed::Failed(error);
    }

    /// Drops the buffer and waits up to `patience` for a new one, which is not empty.
    pub(super) fn refill(&mut self, patience: Duration) -> io::Result<Arrival> {
        (self.position, self.chunk.len) = (0, 0);
        if self.chunk.bytes.len() != BUFFER_LEN {
            self.chunk.bytes = Vec::new();
        }
        while self.chunk.len == 0 {
            match &mut self.feed {
                Feed::Direct(stream, _) => {
                    if self.chunk.bytes.is_empty() {
                        self.chunk.bytes = vec![0; BUFFER_LEN];
                    }
                    self.chunk.len = decode::read_some(stream, &mut self.chunk.bytes)?;
                }
                Feed::Thread { filled, emptied } => {
                    if !self.chunk.bytes.is_empty() {
                        let _ = emptied.try_send(mem::take(&mut self.chunk.bytes));
                    }
                    self.chunk = match filled.recv_timeout(patience) {
                        Ok(chunk) => chunk?,
                        Err(RecvTimeoutError::Timeout) => return Ok(Arrival::Silence),
                        Err(RecvTimeoutError::Disconnected) => {
                            return Err(io::Error::other("reading stopped before the end"));
                        }
                    };
                }
                Feed::Failed(_) | Feed::Ended => {}
            }
            if self.chunk.len == 0 {
                return match mem::replace(&mut self.feed, Feed::Ended) {
                    Feed::Failed(error) => Err(error),
                    _ => Ok(Arrival::End),
                };
            }
            let bytes = &mut self.chunk.bytes[..self.chunk.len];
            self.chunk.len = unify_line_ends(bytes, &mut self.after_cr);
        }
        Ok(Arrival::Text)
    }
}

/// Lets a pipe's writer run further ahead, which saves about a fifth of the time spent on the pipe.
#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
fn widen_pipe(file: &File) {
    use std::os::fd::AsRawFd;
    const CAPACITY: libc::c_int = 256 << 10;
    // SAFETY: the descriptor is open, and neither command takes a pointer. On anything but a pipe
    // they fail, and change nothing.
    unsafe {
        if libc::fcntl(file.as_raw_fd(), libc::F_GETPIPE_SZ) < CAPACITY {
            libc::fcntl(file.as_raw_fd(), libc::F_SETPIPE_SZ, CAPACITY);
        }
    }
}

#[cfg(not(target_os = "linux"))]
fn widen_pipe(_: &File) {}

/// The processor time that this thread has used. Unlike the clock's, it leaves out waits on a pipe.
#[allow(unsafe_code)]
fn thread_time() -> Duration {
    let mut time = libc::timespec::default();
    // SAFETY: `time` is a valid place for the answer. A failure leaves it zero.
    unsafe { libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, &raw mut time) };
    Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
}

/// Sends each read at once, however short, so that no record waits for a buffer to fill.
fn pump(
    input: DecodedStream,
    to_parser: &Sender<io::Result<Chunk>>,
    from_parser: &Receiver<Vec<u8>>,
) -> io::Result<()> {
    let (mut stream, was_compressed) = decode::decode(input)?;
    loop {
        let recycled = from_parser.try_recv();
        let mut bytes = recycled.unwrap_or_else(|_| vec![0; BUFFER_LEN]);
        let len = decode::read_some(&mut stream, &mut bytes)?;
        let chunk = Chunk {
            bytes,
            len,
            was_compressed,
            decoding_time: if len == 0 {
                thread_time()
            } else {
                Duration::ZERO
            },
        };
        if to_parser.send(Ok(chunk)).is_err() || len == 0 {
            return Ok(());
        }
    }
}

/// Turns CRLF and CR into LF in place, and returns the new length. `after_cr` carries a CRLF over
/// the end of a buffer.
fn unify_line_ends(bytes: &mut [u8], after_cr: &mut bool) -> usize {
    let mut from = usize::from(*after_cr && bytes.starts_with(b"\n"));
    *after_cr = bytes.ends_with(b"\r");
    let mut to = 0;
    loop {
        let cr = memchr::memchr(b'\r', &bytes[from..]).map(|offset| from + offset);
        let end = cr.unwrap_or(bytes.len());
        if from != to {
            bytes.copy_within(from..end, to);
        }
        to += end - from;
        if cr.is_none() {
            return to;
        }
        from = end + 1 + usize::from(bytes.get(end + 1) == Some(&b'\n'));
        bytes[to] = b'\n';
        to += 1;
    }
}

impl Read for Text {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.fill_buf()?.read(buffer)?;
        self.consume(len);
        Ok(len)
    }
}

impl BufRead for Text {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        while self.buffer().is_empty() && self.refill(Duration::MAX)? != Arrival::End {}
        Ok(self.buffer())
    }

    fn consume(&mut self, len: usize) {
        self.position += len;
    }
}
