//! UTF-16, as PowerShell and "Unicode text" exports write it, turned into UTF-8.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use super::failure::fault;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ByteOrder {
    Little,
    Big,
}

pub(super) struct Utf16Decoder<R> {
    input: BufReader<R>,
    order: ByteOrder,
    first_byte: Option<u8>,
    high_surrogate: Option<u16>,
    decoded: Cursor<Vec<u8>>,
    /// Reported once the text before the damage has been read, so that the line is right.
    damaged: bool,
}

impl<R: Read> Utf16Decoder<R> {
    pub(super) fn new(input: R, order: ByteOrder) -> Self {
        Self {
            input: BufReader::with_capacity(64 << 10, input),
            order,
            first_byte: None,
            high_surrogate: None,
            decoded: Cursor::default(),
            damaged: false,
        }
    }

    /// Decodes one buffer of input; false at its end.
    fn decode_more(&mut self) -> io::Result<bool> {
        if self.damaged {
            return Err(fault("the UTF-16 text is damaged (an unpaired surrogate)"));
        }
        let bytes = self.input.fill_buf()?;
        if bytes.is_empty() && (self.first_byte.is_some() || self.high_surrogate.is_some()) {
            return Err(fault("the UTF-16 text is cut short inside a character"));
        }
        self.decoded.set_position(0);
        let decoded = self.decoded.get_mut();
        decoded.clear();
        for &byte in bytes {
            let Some(first) = self.first_byte.take() else {
                self.first_byte = Some(byte);
                continue;
            };
            let unit = match self.order {
                ByteOrder::Little => u16::from_le_bytes([first, byte]),
                ByteOrder::Big => u16::from_be_bytes([first, byte]),
            };
            match (self.high_surrogate.take(), unit) {
                (None, 0..0x80) => decoded.push(unit as u8),
                // A byte-order mark, first or where files were joined.
                (None, 0xfeff) => {}
                (None, 0xd800..0xdc00) => self.high_surrogate = Some(unit),
                (high, _) => {
                    let Some(Ok(c)) = char::decode_utf16(high.into_iter().chain([unit])).next()
                    else {
                        self.damaged = true;
                        break;
                    };
                    decoded.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes());
                }
            }
        }
        let len = bytes.len();
        self.input.consume(len);
        Ok(len > 0)
    }
}

impl<R: Read> Read for Utf16Decoder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let len = self.decoded.read(buffer)?;
            if len > 0 || buffer.is_empty() || !self.decode_more()? {
                return Ok(len);
            }
        }
    }
}
