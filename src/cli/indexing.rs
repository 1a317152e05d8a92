//! Feeds a set of genomes to a build, and keeps the build within its memory.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use indicatif::ProgressBar;

use super::console::Console;
use super::memory::{self, megabytes};
use super::summary::Summary;
use crate::error::{Error, Result};
use crate::formats::input::{GenomeSet, GenomeSink, Origin};
use crate::index::Index;
use crate::index::construction::{Clock, IndexBuilder};

/// The bytes that a build takes beside its tables: the program, the buffers, and each thread's.
const OVERHEAD: u64 = 14 << 20;
const OVERHEAD_PER_THREAD: u64 = 1 << 20;

/// From so many genomes of so many bases on average, the link index is worth a word.
const MANY_GENOMES: u64 = 4;
const LARGE_GENOME: u64 = 250_000_000;
/// And from so many bases in all, if the genomes have a tenth of that size.
const LARGE_COLLECTION: u64 = 2_000_000_000;

const ADVICE: &str = "; for a collection, `mumph index --min-length 32` builds a far smaller index, of the matches of 32 bases or more";

/// Which index to build.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    /// For the matches of this length or more.
    Matches(usize),
    /// For anchors, whose least length may depend on the size of the reference.
    Alignment,
}

pub(super) fn build(
    genomes: &GenomeSet,
    purpose: Purpose,
    max_memory: Option<u64>,
    console: &Console,
    summary: &mut Summary,
) -> Result<Index> {
    let bar = console.progress("", None);
    let shown = bar.clone();
    let clock = Clock::new(move |stage| shown.set_message(stage));
    let warn = |message| bar.suspend(|| console.warn(message));
    let advice = if purpose == Purpose::Matches(1) {
        ADVICE
    } else {
        ""
    };
    memory::advise(advice);
    let reading_bound = max_memory.into_iter().chain(memory::limit()).min();
    let last_resident = Arc::new(AtomicU64::new(0));
    let noted = last_resident.clone();
    let has_room = move |more| {
        let resident = memory::resident().unwrap_or(0);
        noted.store(resident, Relaxed);
        reading_bound.is_none_or(|bound| resident + more <= bound)
    };
    let builder = match purpose {
        Purpose::Matches(min_length) => IndexBuilder::timed(clock).min_length(min_length),
        Purpose::Alignment => IndexBuilder::timed(clock).for_alignment(),
    };
    let mut intake = Intake {
        builder: builder.within(Box::new(has_room)),
        bar: &bar,
        console,
        bases: 0,
        has_advised: advice.is_empty(),
        bound: reading_bound,
    };
    genomes.read(&mut intake, &mut { warn })?;
    let (plan, mut clock) = intake.builder.plan();
    let overhead = OVERHEAD + OVERHEAD_PER_THREAD * rayon::current_num_threads() as u64;
    let [mut least, likely] = <[u64; 2]>::from(plan.memory()).map(|bytes| bytes + overhead);
    if plan.is_too_large() {
        // With the text gone, what is resident is the reader's, such as the window of xz.
        least += last_resident.load(Relaxed).saturating_sub(overhead / 2);
        // It is only an estimate, and the next try should not fail too.
        least = least.max(reading_bound.unwrap_or(0)) / 4 * 5;
    }
    let bound = bound(max_memory, least, advice)?;
    let index = memory::guard((least, likely.min(bound).max(least)), warn, || {
        plan.build(bound - overhead, &mut clock)
    })?;
    for (stage, time) in clock.finish() {
        summary.stage(stage.name, time, stage.parallel);
    }
    Ok(index)
}

/// The memory that a build may take, which is no less than the `least` that it needs.
fn bound(max_memory: Option<u64>, least: u64, advice: &str) -> Result<u64> {
    // The system and the files being written need some too.
    let allowed = memory::limit()
        .map_or(u64::MAX, |limit| limit / 5 * 4)
        .max(least);
    let Some(asked) = max_memory else {
        return Ok(allowed);
    };
    // What reading took differs a little from run to run.
    let reading = memory::peak().unwrap_or(0);
    if asked < least.max(reading) {
        let enough = megabytes(least.max(reading + reading / 8));
        return Err(Error::Resources(format!(
            "--max-memory is too small{advice}; this build needs at least {enough} MB (--max-memory {enough}M)"
        )));
    }
    Ok(asked.min(allowed))
}

/// A builder that shows its progress.
struct Intake<'a> {
    builder: IndexBuilder,
    bar: &'a ProgressBar,
    console: &'a Console,
    bases: u64,
    has_advised: bool,
    /// The bytes that the process may take.
    bound: Option<u64>,
}

impl Intake<'_> {
    /// Counts bases. A link index grows in memory, so its build stops as soon as it cannot fit.
    fn advance(&mut self, bases: usize) -> Result<()> {
        self.bases += bases as u64;
        self.bar.inc(bases as u64);
        match self.builder.link_memory().zip(self.bound) {
            Some((held, bound)) if held + OVERHEAD > bound => Err(Error::Resources(format!(
                "out of memory after {} bases: the index must be built in memory, and this run may use {} MB; allow more, or give a larger --min-length",
                self.bases,
                megabytes(bound)
            ))),
            _ => Ok(()),
        }
    }
}

impl GenomeSink for Intake<'_> {
    fn begin(&mut self, genome: Origin, record: &[u8]) -> Result<()> {
        let (earlier, bases) = (genome.number as u64, self.bases);
        let are_large = bases >= earlier * LARGE_GENOME
            || bases >= LARGE_COLLECTION.max(earlier * LARGE_GENOME / 10);
        if earlier + 1 >= MANY_GENOMES
            && are_large
            && !std::mem::replace(&mut self.has_advised, true)
        {
            (self.bar).suspend(|| {
                self.console
                    .warn(format_args!("these are many large genomes{ADVICE}"))
            });
        }
        self.builder
            .begin_record(genome.number, genome.name, record);
        Ok(())
    }

    fn letters(&mut self, letters: &[u8]) -> Result<()> {
        self.advance(letters.len())?;
        self.builder.letters(letters)
    }

    fn codes(&mut self, codes: &[u8]) -> Result<()> {
        self.advance(codes.len())?;
        self.builder.codes(codes)
    }

    fn end(&mut self) -> Result<()> {
        self.builder.end()
    }

    fn whole_index(&mut self, index: &Index) -> Result<bool> {
        self.builder.adopt(index)
    }

    fn prefers_codes(&self) -> bool {
        true
    }

    fn in_parallel(&mut self, work: &mut dyn FnMut()) {
        self.builder.time_parallel_parsing(work);
    }
}
