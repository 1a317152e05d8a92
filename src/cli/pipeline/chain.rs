//! Starts the stages, and does the work of the middle one.

use std::cell::LazyCell;
use std::io::Write;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, bounded};
use rayon::ThreadPoolBuilder;

use super::messages::{Input, Job, Totals, send};
use super::names::SeenNames;
use super::reader::{Batcher, Packer};
use super::writer;
use crate::error::{Error, Result};
use crate::formats::input::{Source, read_block};
use crate::formats::matches::Emit;
use crate::search::{Batch, Search};

/// Makes a batch's output. It may share its work out on the thread pool.
pub(crate) type Work<'a> = dyn Fn(&Batch, &mut Emit) -> Result<()> + Sync + 'a;

pub(crate) struct Pipeline<'a> {
    pub(crate) queries: &'a [Source],
    /// A batch closes at this weight; with `None`, each file is one batch.
    pub(crate) batch_weight: Option<usize>,
    pub(crate) work: &'a Work<'a>,
    /// The search that `work` runs, if it runs one.
    pub(crate) search: Option<&'a Search<'a>>,
    /// Told the number of positions in each batch that is done.
    pub(crate) progress: &'a (dyn Fn(u64) + Sync),
}

/// What the stages share.
#[derive(Default)]
struct Shared {
    stopped: AtomicBool,
    names: SeenNames,
    parse_nanos: AtomicU64,
    work_nanos: AtomicU64,
}

impl Pipeline<'_> {
    /// Writes every batch's output to `out`, in input order. If a stage fails, all stop.
    pub(crate) fn run(&self, out: &mut dyn Write, out_name: &str) -> Result<Totals> {
        let workers = rayon::current_num_threads();
        let (jobs, job_queue) = bounded(workers);
        let (slots, slot_queue) = bounded(2 * workers);
        let shared = &Shared::default();
        let batcher = Batcher::new(self.batch_weight, self.search, jobs, slots, &shared.stopped);
        std::thread::scope(|scope| {
            let no_thread = |error| Error::Resources(format!("cannot start a thread: {error}"));
            for _ in 0..workers {
                let queue = job_queue.clone();
                let worker = move || self.serve(&queue, shared);
                std::thread::Builder::new()
                    .spawn_scoped(scope, worker)
                    .map_err(no_thread)?;
            }
            drop(job_queue);
            let reader = || batcher.read_all(self.queries);
            let reader = std::thread::Builder::new()
                .spawn_scoped(scope, reader)
                .map_err(no_thread)?;
            let written = writer::write_all(&slot_queue, out, out_name);
            shared.stopped.store(true, Relaxed);
            slot_queue.iter().for_each(drop);
            let read = reader
                .join()
                .unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            let write = written?;
            Ok(Totals {
                write,
                repeated_name: shared.names.repeated.get().cloned(),
                parse: Duration::from_nanos(shared.parse_nanos.load(Relaxed)),
                work: Duration::from_nanos(shared.work_nanos.load(Relaxed)),
                ..read?
            })
        })
    }

    /// A worker. While there are blocks for all, it keeps its own on one thread, in a pool of one:
    /// sharing them out would only move their data between cores.
    fn serve(&self, queue: &Receiver<Job>, shared: &Shared) {
        let is_only = queue.capacity() == Some(1);
        let keeps =
            |job: &Job| matches!(job.input, Input::Unparsed(_)) && (is_only || !queue.is_empty());
        let own_pool = LazyCell::new(|| ThreadPoolBuilder::new().num_threads(1).build().ok());
        let mut jobs = (queue.iter().filter(|_| !shared.stopped.load(Relaxed))).peekable();
        while let Some(job) = jobs.next() {
            match keeps(&job).then(|| own_pool.as_ref()).flatten() {
                Some(pool) => pool.install(|| {
                    self.do_job(job, shared);
                    while let Some(job) = jobs.next_if(keeps) {
                        self.do_job(job, shared);
                    }
                }),
                None => self.do_job(job, shared),
            }
        }
    }

    fn do_job(
        &self,
        Job {
            input,
            file,
            output,
        }: Job,
        shared: &Shared,
    ) {
        let add =
            |nanos: &AtomicU64, time: Duration| nanos.fetch_add(time.as_nanos() as u64, Relaxed);
        let batch = match input {
            Input::Parsed(batch) => Some(batch),
            Input::Unparsed(block) => {
                let (began, mut batch) = (Instant::now(), Batch::default());
                let counts = read_block(block, &mut Packer(&mut batch));
                add(&shared.parse_nanos, began.elapsed());
                Some(batch).filter(|batch| counts && batch.records() > 0)
            }
            Input::Ahead(ahead) => {
                let began = Instant::now();
                if let Some(search) = self.search {
                    ahead.run(search);
                }
                add(&shared.work_nanos, began.elapsed());
                None
            }
        };
        let done = batch.map_or(Ok(()), |batch| {
            shared.names.add(&batch, file);
            let (began, mut waited) = (Instant::now(), Duration::ZERO);
            let done = (self.work)(&batch, &mut |chunk| {
                send(&output, Ok(Some(chunk)), &mut waited)
            });
            add(&shared.work_nanos, began.elapsed() - waited);
            (self.progress)(batch.dna.len() as u64);
            done
        });
        // If the writer has gone, it has an error of its own to report.
        let _ = output.send(done.map(|()| None));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A line for each record, and the number of records or the error.
    fn run(text: &str, weight: usize, threads: usize) -> (String, Result<u64, String>) {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, text).unwrap();
        let work = |batch: &Batch, emit: &mut Emit| {
            (0..batch.records()).try_for_each(|record| {
                let letter = |at| b"ACGT"[usize::from(batch.dna.bases().get(at))];
                let letters: Vec<u8> = batch.range(record).map(letter).collect();
                emit([batch.record_name(record), b" ", &letters, b"\n"].concat())
            })
        };
        let pipeline = Pipeline {
            queries: &[Source::new(&file)],
            batch_weight: Some(weight),
            work: &work,
            search: None,
            progress: &|_| {},
        };
        let mut out = Vec::new();
        let pool = ThreadPoolBuilder::new().num_threads(threads).build();
        let totals = pool.unwrap().install(|| pipeline.run(&mut out, "out"));
        assert!(totals.iter().all(|totals| !totals.parse.is_zero()));
        let place = |error| match error {
            Error::Input { line, cause, .. } => format!("{}: {cause}", line.unwrap()),
            other => panic!("{other}"),
        };
        let records = totals.map(|totals| totals.records).map_err(place);
        (String::from_utf8(out).unwrap(), records)
    }

    #[test]
    fn each_record_before_a_bad_one_comes_out_once_and_in_order() {
        let mut rng = fastrand::Rng::with_seed(1);
        let (mut text, mut rows, mut lines) = (String::new(), String::new(), 0);
        for number in 0..6000 {
            let bases: String = (0..6).map(|_| b"ACGT"[rng.usize(..4)] as char).collect();
            // Wrapped so, the qualities hold a false place to cut.
            let qualities = ["@I\nII\n+I", "@IIIII"][rng.usize(..50).min(1)];
            text += &format!("@r{number}\n{bases}\n+\n{qualities}\n");
            rows += &format!("r{number} {bases}\n");
            lines += 3 + qualities.lines().count();
        }
        let damaged = format!("{text}@bad\nACGT\n+\nIIIII\n{text}");
        let fault = format!("{}: record 'bad': 4 bases but 5 quality values", lines + 4);
        for (weight, threads) in [(300, 1), (300, 4), (1000, 2), (20_000, 3)] {
            assert!(run(&text, weight, threads) == (rows.clone(), Ok(6000)));
            assert!(run(&damaged, weight, threads) == (rows.clone(), Err(fault.clone())));
        }
    }
}
