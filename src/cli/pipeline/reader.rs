//! The first stage: turns the queries into jobs, and keeps a slot in the output for each.

use std::hint::black_box;
use std::sync::Once;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, Sender, bounded};

use super::messages::{BATCH_WEIGHT, Input, Job, Output, Totals, send};
use crate::error::{Error, Result};
use crate::formats::input::{self, Sink, Source, TextBlock};
use crate::search::{Batch, Search};

/// After a batch of so many records, the input is likely to have places to cut.
const MANY_RECORDS: usize = 8;

/// Gathers records into batches.
pub(super) struct Batcher<'a> {
    batch: Batch,
    /// The number of the query file being read.
    file: usize,
    weight: Option<usize>,
    search: Option<&'a Search<'a>>,
    jobs: Sender<Job>,
    /// The batches in flight, in order. A heavy one takes several slots, the others of which are `None`.
    slots: Sender<Option<Receiver<Output>>>,
    stopped: &'a AtomicBool,
    /// The last record closed a batch of many.
    has_short_records: bool,
    waited: Duration,
}

impl<'a> Batcher<'a> {
    pub(super) fn new(
        weight: Option<usize>,
        search: Option<&'a Search<'a>>,
        jobs: Sender<Job>,
        slots: Sender<Option<Receiver<Output>>>,
        stopped: &'a AtomicBool,
    ) -> Self {
        Self {
            batch: Batch::default(),
            file: 0,
            weight,
            search,
            jobs,
            slots,
            stopped,
            has_short_records: false,
            waited: Duration::ZERO,
        }
    }

    pub(super) fn read_all(mut self, queries: &[Source]) -> Result<Totals> {
        let (began, mut totals) = (Instant::now(), Totals::default());
        for (file, query) in queries.iter().enumerate() {
            self.file = file;
            let counts = input::read(query, &mut self).inspect_err(|_| {
                // The records before a bad one still get their rows.
                let _ = self.idle();
            })?;
            totals.records += counts.records;
            totals.bases += counts.letters;
            totals.decode += counts.decoding;
            self.waited += counts.waits;
            if counts.letters == 0 {
                totals.empty.push(query.clone());
            }
            // The next file may be a pipe that is slow to open.
            self.send_complete()?;
        }
        totals.read = began.elapsed().saturating_sub(self.waited);
        Ok(totals)
    }

    fn send_complete(&mut self) -> Result<()> {
        self.waiting()?;
        if self.batch.records() == 0 {
            return Ok(());
        }
        let batch = self.batch.take_complete();
        // A chromosome keeps the whole pool busy alone, so few of them need to be in memory.
        let extra_slots =
            (batch.weight() / (4 * BATCH_WEIGHT)).min(self.slots.capacity().unwrap_or(0));
        self.send_job(Input::Parsed(batch))?;
        (0..extra_slots).try_for_each(|_| send(&self.slots, None, &mut self.waited))
    }

    fn send_job(&mut self, input: Input) -> Result<()> {
        let (output, chunks) = bounded(8);
        send(&self.slots, Some(chunks), &mut self.waited)?;
        send(
            &self.jobs,
            Job {
                input,
                file: self.file,
                output,
            },
            &mut self.waited,
        )
    }
}

impl Sink for Batcher<'_> {
    fn begin(&mut self, name: &[u8]) -> Result<()> {
        self.has_short_records = false;
        self.batch.begin(name);
        Ok(())
    }

    fn letters(&mut self, letters: &[u8]) -> Result<()> {
        self.batch.extend(letters);
        self.waiting()
    }

    fn end(&mut self) -> Result<()> {
        self.batch.end();
        match self.weight {
            Some(weight) if self.batch.weight() >= weight => {
                self.has_short_records = self.batch.records() >= MANY_RECORDS;
                self.send_complete()
            }
            _ => Ok(()),
        }
    }

    fn caught_up(&mut self) -> Result<()> {
        let is_free = self.jobs.is_empty() && !self.slots.is_full();
        let Some(search) =
            (self.search).filter(|search| is_free && search.can_go_ahead(&self.batch))
        else {
            return Ok(());
        };
        // The records before the open one must not have to wait for it.
        self.idle()?;
        keep_freed_memory();
        match search.ahead(&mut self.batch) {
            Some(ahead) => self.send_job(Input::Ahead(ahead)),
            None => Ok(()),
        }
    }

    fn idle(&mut self) -> Result<()> {
        if self.weight.is_some() {
            self.send_complete()
        } else {
            Ok(())
        }
    }

    fn waiting(&mut self) -> Result<()> {
        if self.stopped.load(Relaxed) {
            Err(Error::abandoned())
        } else {
            Ok(())
        }
    }

    fn wants_blocks(&mut self) -> Option<usize> {
        self.weight.filter(|_| self.has_short_records)
    }

    fn block(&mut self, block: TextBlock) -> Result<()> {
        self.waiting()?;
        keep_freed_memory();
        self.send_job(Input::Unparsed(block))
    }
}

/// Gathers the records of a block.
pub(super) struct Packer<'a>(pub(super) &'a mut Batch);

impl Sink for Packer<'_> {
    fn begin(&mut self, name: &[u8]) -> Result<()> {
        self.0.begin(name);
        Ok(())
    }

    fn letters(&mut self, letters: &[u8]) -> Result<()> {
        self.0.extend(letters);
        Ok(())
    }

    fn end(&mut self) -> Result<()> {
        self.0.end();
        Ok(())
    }
}

/// Stops glibc from handing each job's memory back to the system, only to fault it in again for the
/// next. Once it has unmapped an allocation, it keeps up to twice as much free: see mallopt(3).
fn keep_freed_memory() {
    static ONCE: Once = Once::new();
    ONCE.call_once(|| drop(black_box(Vec::<u8>::with_capacity(4 * BATCH_WEIGHT))));
}
