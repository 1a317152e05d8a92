//! The stages of a build, and the time that each takes.

use std::time::{Duration, Instant};

/// A kind of work. It is parallel only if all of it that grows with the input is shared out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct BuildStage {
    pub(crate) name: &'static str,
    pub(crate) parallel: bool,
}

impl BuildStage {
    pub(super) const READ: Self = Self::new("read genomes", false);
    pub(super) const PARSE: Self = Self::new("find phrases", true);
    pub(super) const INTERN: Self = Self::new("number phrases", false);
    pub(super) const GRAMMAR: Self = Self::new("grammar", false);
    pub(super) const SORT: Self = Self::new("sort suffixes", true);
    pub(super) const RANK: Self = Self::new("rank samples", false);
    pub(super) const KMERS: Self = Self::new("K-mer filter", true);
    pub(super) const INDUCE: Self = Self::new("sort long repeats", false);
    pub(super) const SORT_PARSE: Self = Self::new("sort the parse", false);
    pub(super) const RUNS: Self = Self::new("find runs", true);
    pub(super) const STITCH: Self = Self::new("stitch runs", false);
    pub(super) const LINK: Self = Self::new("find links", false);
    pub(super) const TABLES: Self = Self::new("pack tables", true);

    const fn new(name: &'static str, parallel: bool) -> Self {
        Self { name, parallel }
    }
}

/// Adds up the wall time of stages that take turns.
pub(crate) struct Clock {
    stage: BuildStage,
    began: Instant,
    times: Vec<(BuildStage, Duration)>,
    announce: Box<dyn Fn(&'static str) + Send + Sync>,
}

impl Default for Clock {
    fn default() -> Self {
        Self::new(|_| ())
    }
}

impl Clock {
    /// Starts with reading. `announce` hears of each stage that begins, but not of an interlude.
    pub(crate) fn new(announce: impl Fn(&'static str) + Send + Sync + 'static) -> Self {
        announce(BuildStage::READ.name);
        Self {
            stage: BuildStage::READ,
            began: Instant::now(),
            times: Vec::new(),
            announce: Box::new(announce),
        }
    }

    pub(super) fn begin(&mut self, stage: BuildStage) {
        (self.announce)(stage.name);
        self.switch(stage);
    }

    /// Counts `work` as `stage`, and then goes on with the stage under way.
    pub(super) fn interlude<T>(&mut self, stage: BuildStage, work: impl FnOnce() -> T) -> T {
        let interrupted = self.switch(stage);
        let result = work();
        self.switch(interrupted);
        result
    }

    pub(crate) fn finish(mut self) -> Vec<(BuildStage, Duration)> {
        self.switch(self.stage);
        self.times
    }

    fn switch(&mut self, next: BuildStage) -> BuildStage {
        let began = std::mem::replace(&mut self.began, Instant::now());
        let (ended, time) = (std::mem::replace(&mut self.stage, next), self.began - began);
        match self.times.iter_mut().find(|(stage, _)| *stage == ended) {
            Some((_, total)) => *total += time,
            None => self.times.push((ended, time)),
        }
        ended
    }
}
