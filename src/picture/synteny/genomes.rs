//! Which genomes a synteny picture has, and in which order.

use std::collections::BTreeSet;
use std::ops::Range;

use hashbrown::HashMap;

use super::track::Track;
use crate::picture::axis::{self, Axis, NamedStretch};
use crate::picture::options::PlotOptions;
use crate::search::results::MultiMum;
use crate::seq::{Strand, shown};

/// More genomes than this cannot be read on one page.
pub(crate) const MAX_TRACKS: usize = 100;

pub(crate) struct Synteny {
    /// From top to bottom.
    pub(super) tracks: Vec<Track>,
    /// The number of genomes, which may be more than the tracks.
    pub(crate) genomes: usize,
}

impl Synteny {
    /// Orders every genome's records along the genome that is in the longest pieces.
    /// With `may_turn`, records that run against that genome are turned round.
    pub(in crate::picture) fn new(mut tracks: Vec<Track>, genomes: usize, may_turn: bool) -> Self {
        // The mean length of a base's record, as a share of the genome, in whole percent.
        let contiguity = |track: &Track| {
            let shares = track
                .axis
                .records
                .iter()
                .map(|record| record.len as f64 / track.axis.len as f64);
            (100.0 * shares.map(|share| share * share).sum::<f64>()).round() as u32
        };
        if let Some(best) = (0..tracks.len())
            .rev()
            .max_by_key(|&at| contiguity(&tracks[at]))
        {
            let guide = tracks.remove(best);
            (tracks.iter_mut()).for_each(|track| track.follow(&guide, may_turn));
            tracks.insert(best, guide);
        }
        Self { tracks, genomes }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.tracks.iter().all(Track::is_empty)
    }

    /// Whether the records end at their last matches, because their lengths are unknown.
    pub(crate) fn is_cut_short(&self) -> bool {
        self.tracks.iter().any(|track| track.axis.is_cut_short)
    }
}

/// A genome was chosen that no multi-MUM names.
#[derive(Debug, thiserror::Error)]
#[error("no multi-MUM is in the genome '{}'", shown(.0))]
pub(crate) struct UnsharedGenome(Vec<u8>);

/// Takes whole genomes and then their multi-MUMs, or else single occurrences that name their genome.
pub(crate) struct SyntenyBuilder {
    options: PlotOptions,
    tracks: Vec<Track>,
    /// Each genome's place among the tracks.
    numbers: HashMap<Vec<u8>, usize>,
    /// The pairs of tracks that came one after the other in some multi-MUM.
    successions: BTreeSet<(usize, usize)>,
    /// The multi-MUM and the track of the last occurrence.
    last: Option<(u64, usize)>,
    /// The columns of the last multi-MUM.
    columns: Range<u64>,
}

impl SyntenyBuilder {
    pub(crate) fn new(options: PlotOptions) -> Self {
        Self {
            options,
            tracks: Vec::new(),
            numbers: HashMap::new(),
            successions: BTreeSet::new(),
            last: None,
            columns: 0..0,
        }
    }

    /// Adds the next genome, with the name and length of each record.
    pub(crate) fn add_genome(&mut self, name: &[u8], records: &[(Vec<u8>, u64)]) {
        self.numbers.entry_ref(name).or_insert(self.tracks.len());
        let axis = Axis::of(records.iter().map(|(name, len)| (name, *len)));
        self.tracks.push(Track::new(name, axis));
    }

    /// Adds a multi-MUM of the genomes that were added.
    pub(crate) fn add_mum(&mut self, mum: &MultiMum) {
        self.columns = self.columns.end..self.columns.end + u64::from(mum.len);
        let is_long = u64::from(mum.len) >= self.options.min_length;
        for occurrence in mum.occurrences.iter().filter(|_| is_long) {
            let range = occurrence.start.into()..(occurrence.start + mum.len).into();
            let track = &mut self.tracks[occurrence.genome.index()];
            track.add(
                self.columns.start,
                occurrence.record as usize,
                range,
                occurrence.strand,
            );
        }
    }

    /// Adds one occurrence. Those of a multi-MUM come in a row. One that is too short to be drawn
    /// still lengthens its genome's line.
    pub(crate) fn add(&mut self, mum: u64, genome: &[u8], stretch: NamedStretch, strand: Strand) {
        let track = *self.numbers.entry_ref(genome).or_insert_with(|| {
            self.tracks.push(Track::new(genome, Axis::default()));
            self.tracks.len() - 1
        });
        match self.last.replace((mum, track)) {
            Some((same, before)) if same == mum => drop(self.successions.insert((before, track))),
            _ => self.columns.start = self.columns.end,
        }
        let record = self.tracks[track].axis.add(&stretch);
        let len = stretch.range.end - stretch.range.start;
        self.columns.end = self.columns.end.max(self.columns.start + len);
        if len >= self.options.min_length {
            self.tracks[track].add(self.columns.start, record, stretch.range, strand);
        }
    }

    pub(crate) fn finish(self) -> Result<Synteny, UnsharedGenome> {
        let number = |name: &Vec<u8>| {
            self.numbers
                .get(name)
                .copied()
                .ok_or_else(|| UnsharedGenome(name.clone()))
        };
        let order = match self.options.genomes[..] {
            [] => self.input_order(),
            _ => self
                .options
                .genomes
                .iter()
                .map(number)
                .collect::<Result<_, _>>()?,
        };
        let mut all: Vec<_> = self.tracks.into_iter().map(Some).collect();
        let mut tracks: Vec<_> = order.into_iter().filter_map(|at| all[at].take()).collect();
        let genomes = tracks.len();
        tracks.truncate(MAX_TRACKS);
        for track in tracks.iter_mut().filter(|track| track.axis.is_cut_short) {
            track.axis.lay_out(|_, name| axis::natural(name));
        }
        Ok(Synteny::new(tracks, genomes, self.options.arrange))
    }

    /// The order in which the multi-MUMs list the genomes, though each may lack some.
    fn input_order(&self) -> Vec<usize> {
        let mut waits_for = vec![0; self.tracks.len()];
        (self.successions.iter()).for_each(|&(_, after)| waits_for[after] += 1);
        let mut pending: BTreeSet<_> = waits_for.iter().copied().zip(0..).collect();
        let mut order = Vec::new();
        while let Some((_, track)) = pending.pop_first() {
            order.push(track);
            for &(_, after) in self.successions.range((track, 0)..(track + 1, 0)) {
                if pending.remove(&(waits_for[after], after)) {
                    waits_for[after] -= 1;
                    pending.insert((waits_for[after], after));
                }
            }
        }
        order
    }
}
