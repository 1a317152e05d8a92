//! Feeds a set of genomes to a build, and keeps the build within its memory.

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

pub(super) fn build(
    genomes: &GenomeSet,
    max_memory: Option<u64>,
    console: &Console,
    summary: &mut Summary,
) -> Result<Index> {
    let bar = console.progress("", None);
    let shown = bar.clone();
    let clock = Clock::new(move |stage| shown.set_message(stage));
    let warn = |message| bar.suspend(|| console.warn(message));
    let mut intake = Intake {
        builder: IndexBuilder::timed(clock),
        bar: &bar,
    };
    genomes.read(&mut intake, &mut { warn })?;
    let (plan, mut clock) = intake.builder.plan();
    let overhead = OVERHEAD + OVERHEAD_PER_THREAD * rayon::current_num_threads() as u64;
    let [least, likely] = <[u64; 2]>::from(plan.memory()).map(|bytes| bytes + overhead);
    let bound = bound(max_memory, least)?;
    let index = memory::guard((least, likely.min(bound)), warn, || {
        plan.build(bound - overhead, &mut clock)
    })?;
    for (stage, time) in clock.finish() {
        summary.stage(stage.name, time, stage.parallel);
    }
    Ok(index)
}

/// The memory that a build may take, which is no less than the `least` that it needs.
fn bound(max_memory: Option<u64>, least: u64) -> Result<u64> {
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
            "--max-memory is too small: this build needs at least {enough} MB (--max-memory {enough}M)"
        )));
    }
    Ok(asked.min(allowed))
}

/// A builder that shows its progress.
struct Intake<'a> {
    builder: IndexBuilder,
    bar: &'a ProgressBar,
}

impl GenomeSink for Intake<'_> {
    fn begin(&mut self, genome: Origin, record: &[u8]) -> Result<()> {
        self.builder
            .begin_record(genome.number, genome.name, record);
        Ok(())
    }

    fn letters(&mut self, letters: &[u8]) -> Result<()> {
        self.bar.inc(letters.len() as u64);
        self.builder.letters(letters)
    }

    fn codes(&mut self, codes: &[u8]) -> Result<()> {
        self.bar.inc(codes.len() as u64);
        self.builder.codes(codes)
    }

    fn end(&mut self) -> Result<()> {
        self.builder.end()
    }

    fn prefers_codes(&self) -> bool {
        true
    }

    fn in_parallel(&mut self, work: &mut dyn FnMut()) {
        self.builder.time_parallel_parsing(work);
    }
}
