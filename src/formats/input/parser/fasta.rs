//! FASTA records.

use noodles_fasta::io::Reader;
use noodles_fasta::record::Definition;

use super::lines::Lines;
use super::state::Parser;
use crate::error::Result;
use crate::formats::input::block::RecordFormat;

impl Parser<'_> {
    /// Reads to the end of the input. The next byte is `>`.
    pub(super) fn fasta(&mut self) -> Result<()> {
        let mut definition = Definition::default();
        let mut headers = Reader::new(Lines::<Vec<u8>>::default());
        loop {
            let line = self.line;
            // After a block, that byte is read a second time.
            if self.peek()? != Some(b'>') {
                return Err(self.refuse(line, "the file changed while it was read"));
            }
            self.take_line()?;
            // Trading buffers lets one reader, and its own buffer, serve every header.
            std::mem::swap(&mut headers.get_mut().text, &mut self.header);
            headers.get_mut().position = 0;
            // A missing name is the only fault left for noodles to find, and `begin` reports it.
            let name: &[u8] = match headers.read_definition(&mut definition) {
                Ok(_) => definition.name(),
                Err(_) => b"",
            };
            self.begin(name, line)?;
            match self.sequence()? {
                None => return self.end(),
                Some(b'>') => {
                    self.end()?;
                    self.share(RecordFormat::Fasta)?;
                }
                Some(byte) => {
                    let cause = format!(
                        "a line that starts with '{}' in FASTA; is FASTQ mixed in?",
                        char::from(byte)
                    );
                    return Err(self.refuse_record(self.line, cause));
                }
            }
        }
    }
}
