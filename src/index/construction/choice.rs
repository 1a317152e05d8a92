//! Holds a text as it arrives, and chooses the layout in which its index is the smaller.

use super::catalog::CatalogBuilder;
use super::clock::{BuildStage, Clock};
use super::gauge::Gauge;
use super::parse::{Parsed, PhraseParser};
use super::run_length::RunPlan;
use super::sketch::DistinctKmers;
use super::suffix_sort::{PackedText, SuffixPlan, SuffixTuning};
use super::tuning::RunTuning;
use crate::error::{Error, Result};
use crate::index::catalog::Catalog;
use crate::index::handle::Index;
use crate::index::links::{LinkIndex, LinkIntake, Shape};
use crate::seq::cpu;
use crate::seq::dna::{END, OTHER};

/// The size of the run-length layout for each distinct K-mer: about two thirds of a run, of 18 bytes.
const RUN_BYTES_PER_KMER: u64 = 12;

/// Letters that go from one form of the text to the other at once.
const CHUNK: usize = 1 << 16;

/// Letters between two looks at the memory.
const WATCH: u64 = 1 << 20;

/// Says whether the process may take so many more bytes.
pub(crate) type HasRoom = Box<dyn Fn(u64) -> bool + Send + Sync>;

/// Which layout to build. Only tests force one of the two that sort suffixes.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Choice {
    pub(crate) links: Option<Shape>,
    /// The length of the text from which it gets that link index.
    pub(crate) linked_from: u64,
    pub(crate) forces_runs: Option<bool>,
    pub(crate) runs: RunTuning,
    pub(crate) suffixes: SuffixTuning,
}

/// The form in which the text is held has no bearing on the index.
enum Held {
    Packed(PackedText),
    /// A collection is never held whole.
    Parsed(Box<PhraseParser>),
    /// The text has outgrown the memory. The rest is read only to tell what the build would need.
    Dropped(Gauge),
    /// A link index is built as the text arrives.
    Linked(Box<LinkIntake>),
}

pub(super) struct IncomingText {
    choice: Choice,
    held: Held,
    len: u64,
    kmers: DistinctKmers,
    pub(super) has_room: Option<HasRoom>,
    /// The letters since it was last asked.
    unwatched: u64,
}

impl IncomingText {
    pub(super) fn new(choice: Choice) -> Self {
        Self {
            choice,
            held: match choice.links.filter(|_| choice.linked_from == 0) {
                Some(shape) => Held::Linked(Box::new(LinkIntake::new(shape))),
                None => Held::Packed(PackedText::default()),
            },
            len: 0,
            kmers: DistinctKmers::default(),
            has_room: None,
            unwatched: 0,
        }
    }

    pub(super) fn len(&self) -> u64 {
        self.len
    }

    pub(super) fn is_dropped(&self) -> bool {
        matches!(self.held, Held::Dropped(_))
    }

    pub(super) fn linked(&self) -> Option<&LinkIntake> {
        match &self.held {
            Held::Linked(intake) => Some(intake),
            _ => None,
        }
    }

    /// Takes over the text of a link index, if it has none yet and would build the same. Says whether it did.
    pub(super) fn adopt(&mut self, index: &Index) -> Result<bool> {
        let fits = |links: &&LinkIndex| {
            self.len + self.choice.linked_from == 0 && self.choice.links == Some(links.finder.shape)
        };
        let Some(links) = index.links().filter(fits) else {
            return Ok(false);
        };
        self.held = Held::Linked(Box::new(index.checked(LinkIntake::reopen(links))?));
        self.len = index.catalog.text_len;
        Ok(true)
    }

    pub(super) fn push(&mut self, codes: &[u8], clock: &mut Clock) {
        self.len += codes.len() as u64;
        if let Some(shape) = self
            .choice
            .links
            .filter(|_| self.len >= self.choice.linked_from)
        {
            self.link(shape, clock);
            return self.hold(codes, clock);
        }
        self.kmers.push(codes);
        self.hold(codes, clock);
        // A text goes back to being packed only once that is clearly right, so it seldom changes.
        match self.held {
            Held::Packed(_)
                if self.len >= self.choice.runs.least_parsed as u64 && self.suits_runs(1.0) =>
            {
                self.parse(clock)
            }
            Held::Parsed(_) if !self.suits_runs(1.25) => self.pack(clock),
            _ => {}
        }
    }

    /// Whether the run-length layout takes less than `factor` times the bytes of the other.
    fn suits_runs(&self, factor: f64) -> bool {
        let distinct = self.kmers.count().max(1);
        let other = SuffixPlan::index_size(self.len, distinct) as f64;
        (self.choice.forces_runs)
            .unwrap_or(((RUN_BYTES_PER_KMER * distinct) as f64) < factor * other)
    }

    fn hold(&mut self, codes: &[u8], clock: &mut Clock) {
        match &mut self.held {
            Held::Parsed(parser) => parser.push(codes, clock),
            Held::Packed(text) => text.push(codes),
            Held::Dropped(gauge) => gauge.push(codes),
            Held::Linked(intake) => {
                let mut start = 0;
                for separator in memchr::memchr_iter(OTHER, codes) {
                    intake.bases().extend(&codes[start..separator]);
                    clock.interlude(BuildStage::LINK, || intake.end_stretch());
                    start = separator + 1;
                }
                return intake.bases().extend(&codes[start..]);
            }
        }
        self.unwatched += codes.len() as u64;
        if self.unwatched >= WATCH {
            self.unwatched = 0;
            self.drop_if_too_large();
        }
    }

    fn drop_if_too_large(&mut self) {
        // Before a plan knows its memory, it makes the grammar of a parsed text.
        let planning = match &self.held {
            Held::Parsed(parser) => {
                let Parsed {
                    dictionary, parse, ..
                } = parser.parsed();
                3 * dictionary.bytes.len() / 8 + 16 * parse.len()
            }
            _ => 0,
        };
        if (self.has_room.as_ref()).is_none_or(|has_room| has_room(2 * WATCH + planning as u64)) {
            return;
        }
        let mut gauge = Gauge::new(self.choice.runs);
        match &self.held {
            Held::Packed(text) => in_chunks(text, |codes| gauge.push(codes)),
            Held::Parsed(parser) => gauge.add_dictionary(&parser.parsed().dictionary),
            _ => return,
        }
        self.held = Held::Dropped(gauge);
        cpu::release_freed_memory();
    }

    /// Turns a packed text into a parsed one.
    fn parse(&mut self, clock: &mut Clock) {
        if let Held::Packed(text) = &mut self.held {
            let text = std::mem::take(text);
            self.held = Held::Parsed(Box::new(PhraseParser::new(self.choice.runs)));
            in_chunks(&text, |codes| self.hold(codes, clock));
        }
    }

    /// Turns a text of any other form into a link index.
    fn link(&mut self, shape: Shape, clock: &mut Clock) {
        if let Held::Parsed(_) = self.held {
            self.pack(clock);
        }
        if let Held::Packed(text) = &mut self.held {
            let text = std::mem::take(text);
            self.held = Held::Linked(Box::new(LinkIntake::new(shape)));
            in_chunks(&text, |codes| self.hold(codes, clock));
        }
    }

    /// Turns a parsed text into a packed one.
    fn pack(&mut self, clock: &mut Clock) {
        match std::mem::replace(&mut self.held, Held::Packed(PackedText::default())) {
            Held::Parsed(parser) => {
                let parsed = parser.finish(clock);
                for body in (0..parsed.parse.len()).map(|at| parsed.body(at)) {
                    self.hold(body.strip_suffix(&[END]).unwrap_or(body), clock);
                }
            }
            other => self.held = other,
        }
    }

    /// The text gets its last letter here.
    pub(super) fn plan(mut self, catalog: CatalogBuilder, clock: &mut Clock) -> BuildPlan {
        let (Choice { runs, suffixes, .. }, distinct) = (self.choice, self.kmers.count());
        let (n, suits_runs) = (self.len + 1, self.suits_runs(1.0));
        match suits_runs {
            true => self.parse(clock),
            false => self.pack(clock),
        }
        BuildPlan(match self.held {
            Held::Linked(mut intake) => {
                clock.begin(BuildStage::LINK);
                intake.end();
                Planned::Links(intake, n, catalog.finish(n))
            }
            Held::Parsed(parser) => {
                let parsed = parser.finish(clock);
                Planned::Runs(RunPlan::new(
                    parsed,
                    catalog.finish(n),
                    distinct,
                    runs,
                    clock,
                ))
            }
            Held::Packed(text) => {
                Planned::Suffixes(SuffixPlan::new(text, catalog.finish(n), distinct, suffixes))
            }
            Held::Dropped(gauge) => Planned::TooLarge(
                catalog.estimate()
                    + match suits_runs {
                        true => gauge.memory(n),
                        false => SuffixPlan::estimate(n, distinct, suffixes),
                    },
            ),
        })
    }
}

fn in_chunks(text: &PackedText, mut take: impl FnMut(&[u8])) {
    let mut codes = Vec::new();
    for start in (0..text.len()).step_by(CHUNK) {
        codes.clear();
        text.append_codes(start..text.len().min(start + CHUNK), &mut codes);
        take(&codes);
    }
}

/// A reference that has been read, and the way to index it.
pub(crate) struct BuildPlan(Planned);

#[expect(clippy::large_enum_variant, reason = "a build has one plan")]
enum Planned {
    Runs(RunPlan),
    Suffixes(SuffixPlan),
    /// With the length of the text.
    Links(Box<LinkIntake>, u64, Catalog),
    /// The text could not be held. About so many bytes would do.
    TooLarge(u64),
}

impl BuildPlan {
    /// Bytes of memory: the least that the build can take, and what it is likely to take without a bound.
    pub(crate) fn memory(&self) -> (u64, u64) {
        match &self.0 {
            Planned::Runs(plan) => plan.memory(),
            Planned::Suffixes(plan) => plan.memory(),
            Planned::Links(intake, ..) => (intake.memory(), intake.memory() / 2 * 3),
            Planned::TooLarge(bytes) => (*bytes, *bytes),
        }
    }

    /// Whether the text was dropped for lack of room, so that its memory is only an estimate.
    pub(crate) fn is_too_large(&self) -> bool {
        matches!(self.0, Planned::TooLarge(_))
    }

    /// Holds at most `bound` bytes, or the least that it can. The bound changes no byte of the index.
    pub(crate) fn build(self, bound: u64, clock: &mut Clock) -> Result<Index> {
        match self.0 {
            Planned::Runs(plan) => plan.build(bound, clock),
            Planned::Suffixes(plan) => plan.build(bound, clock),
            Planned::Links(intake, n, catalog) => {
                clock.begin(BuildStage::TABLES);
                Ok(Index::of_links(n, catalog, intake.finish(bound)?))
            }
            Planned::TooLarge(_) => Err(Error::Resources("out of memory".into())),
        }
    }
}
