//! Gathers the text as it is read, and adds it to a link index while the reading goes on.

use std::thread::JoinHandle;

use super::builder::LinkBuilder;
use super::layout::LinkIndex;
use super::shape::Shape;
use super::strands::Sought;
use crate::error::{Error, Result};
use crate::index::part::Checked;
use crate::index::spool::Storage;
use crate::seq::dna::PackedDna;

/// The bases that are worth handing to another thread.
const BATCH: usize = 1 << 21;

/// Stretches end to end. The last may still be open.
#[derive(Default)]
struct Stretches {
    bases: PackedDna,
    ends: Vec<usize>,
}

/// A builder, and the buffer whose stretches it has added.
type Idle = (Box<LinkBuilder>, Stretches);

enum Worker {
    Idle(Idle),
    Busy(JoinHandle<Result<Idle>>),
    Failed(Error),
}

pub(crate) struct LinkIntake {
    pending: Stretches,
    worker: Worker,
    /// The bytes that the builder held when it was last idle.
    held: u64,
}

impl LinkIntake {
    pub(crate) fn new(shape: Shape) -> Self {
        Self::with(LinkBuilder::new(shape))
    }

    /// Starts with the text of `index`, as its own build left it.
    pub(crate) fn reopen(index: &LinkIndex) -> Checked<Self> {
        Ok(Self::with(LinkBuilder::reopen(index)?))
    }

    fn with(builder: LinkBuilder) -> Self {
        Self {
            pending: Stretches::default(),
            held: builder.memory(),
            worker: Worker::Idle((Box::new(builder), Stretches::default())),
        }
    }

    /// The open stretch ends these bases, and is lengthened by adding to them.
    pub(crate) fn bases(&mut self) -> &mut PackedDna {
        &mut self.pending.bases
    }

    pub(crate) fn end_stretch(&mut self) {
        self.pending.ends.push(self.pending.bases.len());
        if self.pending.bases.len() >= BATCH {
            self.worker = self
                .hand_over(rayon::current_num_threads() > 1)
                .unwrap_or_else(Worker::Failed);
        }
    }

    /// Waits for the stretches that were handed over.
    fn wait(&mut self) -> Result<Idle> {
        match std::mem::replace(&mut self.worker, Worker::Failed(Error::abandoned())) {
            Worker::Idle(idle) => Ok(idle),
            Worker::Busy(thread) => thread
                .join()
                .unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            Worker::Failed(error) => Err(error),
        }
    }

    fn hand_over(&mut self, to_thread: bool) -> Result<Worker> {
        let mut full = std::mem::take(&mut self.pending);
        let (mut builder, spare) = self.wait()?;
        self.held = builder.memory();
        let add = move || {
            let starts = [0].into_iter().chain(full.ends.iter().copied());
            for (start, &end) in starts.zip(&full.ends) {
                builder.add(&Sought {
                    bases: full.bases.bases(),
                    range: start..end,
                })?;
            }
            full.bases.truncate(0);
            full.ends.clear();
            Ok((builder, full))
        };
        if to_thread {
            self.pending = spare;
            let thread = std::thread::Builder::new().spawn(add);
            let no_thread = |error| Error::Resources(format!("cannot start a thread: {error}"));
            return thread.map(Worker::Busy).map_err(no_thread);
        }
        let (builder, emptied) = add()?;
        (self.pending, self.held) = (emptied, builder.memory());
        Ok(Worker::Idle((builder, spare)))
    }

    /// About the bytes that the build holds. A stretch is held up to three times while it is added.
    pub(crate) fn memory(&self) -> u64 {
        self.held + 3 * self.pending.bases.len() as u64 / 4
    }

    /// Adds the last stretches.
    pub(crate) fn end(&mut self) {
        self.worker = self.hand_over(false).unwrap_or_else(Worker::Failed);
        self.pending = Stretches::default();
    }

    /// Packs the index of a text that has [ended](Self::end). It goes to temporary files if it might
    /// not fit in `bound` bytes beside the build's tables.
    pub(crate) fn finish(mut self, bound: u64) -> Result<LinkIndex> {
        let (builder, _) = self.wait()?;
        builder.finish(match self.held > bound / 3 * 2 {
            true => Storage::TemporaryFile,
            false => Storage::Memory,
        })
    }
}
