//! Hands blocks of text to a sink that can have them parsed on other threads.

use std::collections::VecDeque;
use std::io::BufRead;
use std::time::Duration;

use crossbeam_channel::TryRecvError;

use super::state::{IDLE_AFTER, Parser};
use crate::error::Result;
use crate::formats::input::block::{BlockChain, Proof, Receipt, RecordFormat, find_cut};
use crate::formats::input::text::{Arrival, HeldText};

/// How far past a block's length a cut is looked for: first and at most.
const NEAR: usize = 4 << 10;
const FAR: usize = 128 << 10;

impl Parser<'_> {
    /// Between two records, gives away as many blocks as can be cut and proved, if the sink asks.
    #[inline]
    pub(super) fn share(&mut self, format: RecordFormat) -> Result<()> {
        match self.sink.wants_blocks() {
            None => Ok(()),
            Some(len) => self.share_blocks(format, len),
        }
    }

    fn share_blocks(&mut self, format: RecordFormat, len: usize) -> Result<()> {
        if self.refusals > 0 {
            self.refusals -= 1;
            return Ok(());
        }
        let mut chain = BlockChain::new(format, self.max_record_len);
        let mut out = VecDeque::new();
        let mut content = HeldText::default();
        while self.settle(&mut out) && self.cut(format, len, &mut content) {
            let (block, receipt) = chain.link(std::mem::take(&mut content));
            out.push_back(receipt);
            self.sink.block(block)?;
            self.waited = Duration::ZERO;
        }
        self.sink.end_blocks()?;
        let began = std::time::Instant::now();
        while let Some(Ok(proof)) = out.front().map(|first| first.proof.recv()) {
            self.count(proof);
            out.pop_front();
        }
        self.counts.waits += began.elapsed();
        // Not to cut the same text again and again, where cuts keep failing.
        self.refusals = out.len();
        let rest = out.iter().map(|receipt| &*receipt.content);
        let returned = self.text.put_back(rest.chain([&content]));
        returned.map_err(|error| self.failed_read(error))
    }

    /// Counts the blocks that are proved by now. False if one has failed.
    fn settle(&mut self, out: &mut VecDeque<Receipt>) -> bool {
        while let Some(first) = out.front() {
            match first.proof.try_recv() {
                Ok(proof) => self.count(proof),
                Err(error) => return error == TryRecvError::Empty,
            }
            out.pop_front();
        }
        true
    }

    fn count(&mut self, proof: Proof) {
        self.counts.records += proof.counts.records;
        self.counts.letters += proof.counts.letters;
        self.line += proof.lines;
    }

    /// Moves about `len` bytes to `content`, which is empty. False if they do not end at a cut: none
    /// is near, or the input has ended, failed or fallen silent.
    fn cut(&mut self, format: RecordFormat, len: usize, content: &mut HeldText) -> bool {
        let reach = len.clamp(NEAR, FAR);
        let held = self.text.buffer().len();
        if held < len && self.text.can_skip() {
            content.text.extend_from_slice(self.text.buffer());
            self.text.consume(held);
            let find = |text: &[u8]| find_cut(format, text);
            let mut skip = |window| self.text.skip(len - held, window, find);
            content.unread = skip(NEAR).or_else(|| skip(reach));
            return content.unread.is_some();
        }
        let text = &mut content.text;
        text.reserve_exact(len + reach);
        while text.len() < len + reach {
            if self.text.buffer().is_empty() {
                match self.wait(IDLE_AFTER.saturating_sub(self.waited)) {
                    Ok(Arrival::Text) => {}
                    Ok(Arrival::Silence | Arrival::End) => break,
                    Err(error) => {
                        self.text.fail_next(error);
                        break;
                    }
                }
            }
            let buffer = self.text.buffer();
            let buffer = &buffer[..buffer.len().min(len + reach - text.len())];
            let due = len.saturating_sub(text.len()).min(buffer.len());
            let cut = find_cut(format, &buffer[due..]).map(|cut| due + cut);
            let taken = cut.unwrap_or(buffer.len());
            text.extend_from_slice(&buffer[..taken]);
            self.text.consume(taken);
            if cut.is_some() {
                return true;
            }
        }
        false
    }
}
