//! The chain of the filter: one reader, some workers and one writer, on bounded channels.

use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, Sender, bounded};

use crate::error::{Error, Result};
use crate::input::{self, Sink, Source};
use crate::search::Batch;

/// About the bytes of input in one batch, unless a record is longer.
pub(crate) const BATCH_WEIGHT: usize = 1 << 20;

/// Takes a batch's output, a chunk at a time. It waits while the writer is behind.
pub(crate) type Emit<'a> = dyn FnMut(Vec<u8>) -> Result<()> + 'a;

/// Makes a batch's output. It may share its work out on the thread pool.
pub(crate) type Work<'a> = dyn Fn(&Batch, &mut Emit) -> Result<()> + Sync + 'a;

pub(crate) struct Pipeline<'a> {
    pub(crate) queries: &'a [Source],
    /// A batch closes at this weight; with `None`, each file is one batch.
    pub(crate) batch_weight: Option<usize>,
    pub(crate) work: &'a Work<'a>,
    /// Told the number of positions in each batch that is done.
    pub(crate) progress: &'a (dyn Fn(u64) + Sync),
}

/// What went through.
#[derive(Default)]
pub(crate) struct Totals {
    pub(crate) records: u64,
    pub(crate) bases: u64,
    /// The queries with no sequence.
    pub(crate) empty: Vec<Source>,
    /// Time in each stage, less its waits for the others; for `work`, summed over batches.
    pub(crate) read: Duration,
    pub(crate) work: Duration,
    pub(crate) write: Duration,
}

/// Chunks of one batch's output, and `None` after the last.
type Output = Result<Option<Vec<u8>>>;

impl Pipeline<'_> {
    /// Writes every batch's output to `out`, in input order. If a stage fails, all stop.
    pub(crate) fn run(&self, out: &mut dyn Write, out_name: &str) -> Result<Totals> {
        let workers = rayon::current_num_threads();
        let (jobs, job_queue) = bounded(workers);
        let (slots, slot_queue) = bounded(2 * workers);
        let (stopped, work_nanos) = (AtomicBool::new(false), AtomicU64::new(0));
        let batcher = Batcher {
            batch: Batch::default(),
            weight: self.batch_weight,
            jobs,
            slots,
            stopped: &stopped,
            waited: Duration::ZERO,
        };
        std::thread::scope(|scope| {
            let no_thread = |error| Error::Resources(format!("cannot start a thread: {error}"));
            for _ in 0..workers {
                let (queue, stopped, nanos) = (job_queue.clone(), &stopped, &work_nanos);
                let worker = move || self.serve(&queue, stopped, nanos);
                std::thread::Builder::new()
                    .spawn_scoped(scope, worker)
                    .map_err(no_thread)?;
            }
            drop(job_queue);
            let reader = || batcher.read_all(self.queries);
            let reader = std::thread::Builder::new()
                .spawn_scoped(scope, reader)
                .map_err(no_thread)?;
            let written = write_all(&slot_queue, out, out_name);
            stopped.store(true, Relaxed);
            slot_queue.iter().for_each(drop);
            let read = reader
                .join()
                .unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            let write = written?;
            Ok(Totals {
                write,
                work: Duration::from_nanos(work_nanos.load(Relaxed)),
                ..read?
            })
        })
    }

    fn serve(
        &self,
        jobs: &Receiver<(Batch, Sender<Output>)>,
        stopped: &AtomicBool,
        nanos: &AtomicU64,
    ) {
        for (batch, output) in jobs.iter().filter(|_| !stopped.load(Relaxed)) {
            let (began, mut waited) = (Instant::now(), Duration::ZERO);
            let done = (self.work)(&batch, &mut |chunk| {
                send(&output, Ok(Some(chunk)), &mut waited)
            });
            nanos.fetch_add((began.elapsed() - waited).as_nanos() as u64, Relaxed);
            (self.progress)(batch.dna.len() as u64);
            // If the writer has gone, it has an error of its own to report.
            let _ = output.send(done.map(|()| None));
        }
    }
}

/// The error with which a stage ends after a later one has failed. It is never the one reported.
fn abandoned() -> Error {
    Error::Resources("a stage of the search stopped early".into())
}

fn send<T>(channel: &Sender<T>, message: T, waited: &mut Duration) -> Result<()> {
    let began = Instant::now();
    let sent = channel.send(message).map_err(|_| abandoned());
    *waited += began.elapsed();
    sent
}

/// Returns the time spent in writing.
fn write_all(
    slots: &Receiver<Option<Receiver<Output>>>,
    out: &mut dyn Write,
    name: &str,
) -> Result<Duration> {
    let mut busy = Duration::ZERO;
    let mut timed = |action: &mut dyn FnMut() -> io::Result<()>| {
        let began = Instant::now();
        let done = action().map_err(|source| Error::io(name, source));
        busy += began.elapsed();
        done
    };
    for output in slots.iter().flatten() {
        while let Some(chunk) = output.recv().map_err(|_| abandoned())?? {
            timed(&mut || out.write_all(&chunk))?;
        }
        timed(&mut || out.flush())?;
    }
    Ok(busy)
}

/// The reader: gathers records into batches.
struct Batcher<'a> {
    batch: Batch,
    weight: Option<usize>,
    jobs: Sender<(Batch, Sender<Output>)>,
    /// The batches in flight, in order. A heavy one takes several slots, the others of which are `None`.
    slots: Sender<Option<Receiver<Output>>>,
    stopped: &'a AtomicBool,
    waited: Duration,
}

impl Batcher<'_> {
    fn read_all(mut self, queries: &[Source]) -> Result<Totals> {
        let (began, mut totals) = (Instant::now(), Totals::default());
        for query in queries {
            let counts = input::read(query, &mut self).inspect_err(|_| {
                // The records before a bad one still get their rows.
                let _ = self.idle();
            })?;
            totals.records += counts.records;
            totals.bases += counts.letters;
            if counts.letters == 0 {
                totals.empty.push(query.clone());
            }
            // The next file may be a pipe that is slow to open.
            self.send_complete()?;
        }
        totals.read = began.elapsed() - self.waited;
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
        let (output, chunks) = bounded(8);
        send(&self.slots, Some(chunks), &mut self.waited)?;
        send(&self.jobs, (batch, output), &mut self.waited)?;
        (0..extra_slots).try_for_each(|_| send(&self.slots, None, &mut self.waited))
    }
}

impl Sink for Batcher<'_> {
    fn begin(&mut self, name: &[u8]) -> Result<()> {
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
            Some(weight) if self.batch.weight() >= weight => self.send_complete(),
            _ => Ok(()),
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
            Err(abandoned())
        } else {
            Ok(())
        }
    }
}
