//! gzip of any number of members. Unlike flate2's own multi-member reader, this one notices a BGZF
//! file that was cut between two blocks.

use std::io::{self, BufRead, Read};

use flate2::bufread::GzDecoder;

use super::failure::fault;

pub(super) struct GzipDecoder<R> {
    /// `None` after the last member.
    member: Option<GzDecoder<R>>,
    member_has_data: bool,
    /// BGZF ends with an empty block.
    end_marker_due: bool,
}

impl<R: BufRead> GzipDecoder<R> {
    pub(super) fn new(input: R) -> Self {
        Self {
            member: Some(GzDecoder::new(input)),
            member_has_data: false,
            end_marker_due: false,
        }
    }

    fn next_member(&mut self, finished: GzDecoder<R>) -> io::Result<()> {
        let extra = finished.header().and_then(|header| header.extra());
        if extra.is_some_and(|extra| extra.starts_with(b"BC\x02\0")) {
            self.end_marker_due = self.member_has_data;
        }
        self.member_has_data = false;
        let mut input = finished.into_inner();
        match skip_padding(&mut input)? {
            None if self.end_marker_due => Err(fault(
                "the gzip data is cut short: BGZF's end-of-file marker is missing",
            )),
            None => Ok(()),
            Some(0x1f) => {
                self.member = Some(GzDecoder::new(input));
                Ok(())
            }
            Some(_) => Err(fault("the gzip data is followed by data that is not gzip")),
        }
    }
}

/// Returns the next byte, or `None` if only zeros remain: gzip itself allows such padding.
fn skip_padding(input: &mut impl BufRead) -> io::Result<Option<u8>> {
    let mut padded = false;
    loop {
        let buffer = input.fill_buf()?;
        match buffer.iter().take_while(|&&byte| byte == 0).count() {
            // Zeros with data after them are a hole where members were lost.
            0 => return Ok(buffer.first().map(|&byte| if padded { 0 } else { byte })),
            zeros => input.consume(zeros),
        }
        padded = true;
    }
}

impl<R: BufRead> Read for GzipDecoder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.member {
            let len = member.read(buffer)?;
            if len > 0 || buffer.is_empty() {
                self.member_has_data |= len > 0;
                return Ok(len);
            }
            if let Some(finished) = self.member.take() {
                self.next_member(finished)?;
            }
        }
        Ok(0)
    }
}
