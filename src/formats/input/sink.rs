//! What receives the records of a file.

use super::block::TextBlock;
use crate::error::Result;
#[cfg(any(test, fuzzing))]
use crate::seq::Record;

/// Receives records as they are read. An error from any method ends the reading and is returned.
pub(crate) trait Sink {
    /// A record starts. `name` is not empty and holds no blank.
    fn begin(&mut self, name: &[u8]) -> Result<()>;

    /// The record's next position-holding letters as the input spells them: printable ASCII, in
    /// pieces of 1 byte to 64 KiB.
    fn letters(&mut self, letters: &[u8]) -> Result<()>;

    /// The record is complete and valid.
    fn end(&mut self) -> Result<()>;

    /// All text that has arrived is parsed, and the reader is about to wait for more.
    fn caught_up(&mut self) -> Result<()> {
        Ok(())
    }

    /// The reader has waited about 20 ms for input, at once or in all, perhaps in mid-record. Called
    /// at most once per silence, after every record complete so far has had its `end`.
    fn idle(&mut self) -> Result<()> {
        Ok(())
    }

    /// The silence goes on. Called about ten times a second, so that a sink whose consumer has
    /// failed can end the wait with an error.
    fn waiting(&mut self) -> Result<()> {
        Ok(())
    }

    /// Asked between records: whether to go on in blocks, and of about how many bytes.
    fn wants_blocks(&mut self) -> Option<usize> {
        None
    }

    /// The next stretch of input, which must be read or dropped, on any thread, by the time
    /// [`end_blocks`](Self::end_blocks) returns or without further calls. The other methods are not told of a block's records if they count.
    fn block(&mut self, _: TextBlock) -> Result<()> {
        Ok(())
    }

    /// No more blocks come until those given have been read or dropped.
    fn end_blocks(&mut self) -> Result<()> {
        Ok(())
    }
}

#[cfg(any(test, fuzzing))]
impl Sink for Vec<Record> {
    fn begin(&mut self, name: &[u8]) -> Result<()> {
        self.push(Record::named(name));
        Ok(())
    }

    fn letters(&mut self, letters: &[u8]) -> Result<()> {
        let record = self.last_mut().expect("a record has begun");
        record.letters.extend_from_slice(letters);
        Ok(())
    }

    fn end(&mut self) -> Result<()> {
        Ok(())
    }
}
