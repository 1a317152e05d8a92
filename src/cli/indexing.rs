//! Feeds sequence files and older indexes to a build, and keeps the build within its memory.

use std::path::Path;

use indicatif::ProgressBar;

use super::console::Console;
use super::memory::{self, megabytes};
use super::summary::Summary;
use crate::error::{Error, Result};
use crate::formats::input::{self, CodeSink, GenomeBy, GenomeFile, GenomeSink, Source};
use crate::index::Index;
use crate::index::construction::{Clock, IndexBuilder};
use crate::seq::shown;

/// The bytes that a build takes beside its tables: the program, the buffers, and each thread's.
const OVERHEAD: u64 = 14 << 20;
const OVERHEAD_PER_THREAD: u64 = 1 << 20;

/// The path of `source`, if it is an index.
pub(super) fn index_at(source: &Source) -> Option<&Path> {
    match source {
        Source::Path(path) if Index::is_at(path) => Some(path),
        _ => None,
    }
}

pub(super) fn build(
    files: &[GenomeFile],
    by: GenomeBy,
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
        by,
        file: None,
        genomes: 0,
    };
    if files.iter().any(|file| index_at(&file.source).is_some()) {
        files
            .iter()
            .try_for_each(|file| intake.add_by_name(file, &mut { warn }))?;
    } else {
        input::read_genomes(files, by, &mut intake, &mut { warn })?;
    }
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
    by: GenomeBy,
    /// The file being read, if genomes go by name because some come from an index.
    file: Option<&'a GenomeFile>,
    /// The genomes of that file so far.
    genomes: usize,
}

impl<'a> Intake<'a> {
    fn add_by_name(&mut self, file: &'a GenomeFile, warn: &mut dyn FnMut(String)) -> Result<()> {
        (self.file, self.genomes) = (Some(file), 0);
        let Some(path) = index_at(&file.source) else {
            return input::read_genomes(std::slice::from_ref(file), self.by, self, warn);
        };
        let index = Index::open_for_extraction(path)?;
        for name in index.catalog.genome_names.iter() {
            self.check_new(file, index.checked(name)?)?;
        }
        self.builder.add_index(&index)?;
        self.bar.inc(index.catalog.bases);
        Ok(())
    }

    /// Only a PanSN genome may lie in several files.
    fn check_new(&self, file: &GenomeFile, genome: &[u8]) -> Result<()> {
        if self.by == GenomeBy::Pansn || !self.builder.has_named(genome) {
            return Ok(());
        }
        let cause = format!(
            "an earlier file already has a genome named '{}'; leave one out, or give it another name",
            shown(genome)
        );
        Err(Error::input(&file.source, None, cause))
    }
}

impl GenomeSink for Intake<'_> {
    fn begin(&mut self, genome: usize, genome_name: &[u8], record_name: &[u8]) -> Result<()> {
        let Some(file) = self.file else {
            return self.builder.begin(genome, genome_name, record_name);
        };
        if genome == self.genomes {
            self.check_new(file, genome_name)?;
            self.genomes += 1;
        }
        self.builder.begin_named(genome_name, record_name);
        Ok(())
    }

    fn letters(&mut self, letters: &[u8]) -> Result<()> {
        self.bar.inc(letters.len() as u64);
        self.builder.letters(letters)
    }

    fn end(&mut self) -> Result<()> {
        self.builder.end()
    }

    fn in_parallel(&mut self, work: &mut dyn FnMut()) {
        self.builder.in_parallel(work);
    }

    fn as_coded(&mut self) -> Option<&mut dyn CodeSink> {
        Some(self)
    }
}

impl CodeSink for Intake<'_> {
    fn codes(&mut self, codes: &[u8]) {
        self.bar.inc(codes.len() as u64);
        self.builder.codes(codes);
    }
}
