//! Holds a text as it arrives, and chooses the layout in which its index is the smaller.

use super::clock::Clock;
use super::parse::PhraseParser;
use super::run_length;
use super::sketch::DistinctKmers;
use super::suffix_sort::{PackedText, SuffixPlan, SuffixTuning};
use super::tuning::RunTuning;
use crate::error::Result;
use crate::index::catalog::Catalog;
use crate::index::handle::Index;
use crate::seq::dna::END;

/// The size of the run-length layout for each distinct K-mer: about two thirds of a run, of 18 bytes.
const RUN_BYTES_PER_KMER: u64 = 12;

/// Letters that go from one form of the text to the other at once.
const CHUNK: usize = 1 << 16;

/// A shorter text is held packed even if it looks like a collection so far.
const LEAST_PARSED: usize = if cfg!(test) { 1 << 8 } else { 1 << 22 };

/// Which layout to build. Only tests force one.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Choice {
    pub(crate) forces_runs: Option<bool>,
    pub(crate) runs: RunTuning,
    pub(crate) suffixes: SuffixTuning,
}

/// The form in which the text is held has no bearing on the index.
enum Held {
    Packed(PackedText),
    /// A collection is never held whole.
    Parsed(Box<PhraseParser>),
}

pub(super) struct IncomingText {
    choice: Choice,
    held: Held,
    len: u64,
    kmers: DistinctKmers,
}

impl IncomingText {
    pub(super) fn new(choice: Choice) -> Self {
        Self {
            choice,
            held: Held::Packed(PackedText::default()),
            len: 0,
            kmers: DistinctKmers::default(),
        }
    }

    pub(super) fn len(&self) -> u64 {
        self.len
    }

    pub(super) fn push(&mut self, codes: &[u8], clock: &mut Clock) {
        self.len += codes.len() as u64;
        self.kmers.push(codes);
        match &mut self.held {
            Held::Parsed(parser) => parser.push(codes, clock),
            Held::Packed(text) => text.push(codes),
        }
        if let Held::Packed(text) = &self.held
            && text.len() >= LEAST_PARSED
            && self.suits_runs()
        {
            self.held = Held::Parsed(parse(text, self.choice.runs, clock));
        }
    }

    fn suits_runs(&self) -> bool {
        let distinct = self.kmers.count().max(1);
        let is_smaller =
            || RUN_BYTES_PER_KMER * distinct < SuffixPlan::index_size(self.len, distinct);
        self.choice.forces_runs.unwrap_or_else(is_smaller)
    }

    /// `catalog` is that of the text with its last letter, which is added here.
    pub(super) fn plan(self, catalog: Catalog, clock: &mut Clock) -> BuildPlan {
        let (Choice { runs, suffixes, .. }, distinct) = (self.choice, self.kmers.count());
        BuildPlan(if self.suits_runs() {
            let parser = match self.held {
                Held::Packed(text) => parse(&text, runs, clock),
                Held::Parsed(parser) => parser,
            };
            Planned::Runs(run_length::RunPlan::new(
                parser.finish(clock),
                catalog,
                distinct,
                runs,
                clock,
            ))
        } else {
            let text = match self.held {
                Held::Packed(text) => text,
                Held::Parsed(parser) => pack(*parser, clock),
            };
            Planned::Suffixes(SuffixPlan::new(text, catalog, distinct, suffixes))
        })
    }
}

fn parse(text: &PackedText, tuning: RunTuning, clock: &mut Clock) -> Box<PhraseParser> {
    let (mut parser, mut codes) = (Box::new(PhraseParser::new(tuning)), Vec::new());
    for start in (0..text.len()).step_by(CHUNK) {
        codes.clear();
        text.append_codes(start..text.len().min(start + CHUNK), &mut codes);
        parser.push(&codes, clock);
    }
    parser
}

fn pack(parser: PhraseParser, clock: &mut Clock) -> PackedText {
    let (parsed, mut text) = (parser.finish(clock), PackedText::default());
    for body in (0..parsed.parse.len()).map(|at| parsed.body(at)) {
        text.push(body.strip_suffix(&[END]).unwrap_or(body));
    }
    text
}

/// A reference that has been read, and the way to index it.
pub(crate) struct BuildPlan(Planned);

#[expect(clippy::large_enum_variant, reason = "a build has one plan")]
enum Planned {
    Runs(run_length::RunPlan),
    Suffixes(SuffixPlan),
}

impl BuildPlan {
    /// Bytes of memory: the least that the build can take, and what it is likely to take without a bound.
    pub(crate) fn memory(&self) -> (u64, u64) {
        match &self.0 {
            Planned::Runs(plan) => plan.memory(),
            Planned::Suffixes(plan) => plan.memory(),
        }
    }

    /// Holds at most `bound` bytes, or the least that it can. The bound changes no byte of the index.
    pub(crate) fn build(self, bound: u64, clock: &mut Clock) -> Result<Index> {
        match self.0 {
            Planned::Runs(plan) => plan.build(bound, clock),
            Planned::Suffixes(plan) => plan.build(bound, clock),
        }
    }
}
