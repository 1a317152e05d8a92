//! The reader that noodles is given.

use std::io::{self, BufRead, Read};

/// Text in memory. noodles finds line ends with `read_until`, whose standard version does without
/// vector instructions and would take a third of the time spent on short reads.
#[derive(Default)]
pub(super) struct Lines<T> {
    pub text: T,
    pub position: usize,
}

impl<T: AsRef<[u8]>> Read for Lines<T> {
    #[inline]
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.fill_buf()?.read(buffer)?;
        self.consume(len);
        Ok(len)
    }
}

impl<T: AsRef<[u8]>> BufRead for Lines<T> {
    #[inline]
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        Ok(&self.text.as_ref()[self.position..])
    }

    #[inline]
    fn consume(&mut self, len: usize) {
        self.position += len;
    }

    #[inline]
    fn read_until(&mut self, delimiter: u8, line: &mut Vec<u8>) -> io::Result<usize> {
        let rest = self.fill_buf()?;
        let len = memchr::memchr(delimiter, rest).map_or(rest.len(), |at| at + 1);
        // noodles reads the last two bytes back at once, which stalls if a vector store wrote them.
        let (most, last) = rest[..len].split_at(len.saturating_sub(2));
        line.extend_from_slice(most);
        last.iter().for_each(|&byte| line.push(byte));
        self.consume(len);
        Ok(len)
    }
}
