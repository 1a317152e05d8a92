//! Which anchors a dot plot has, and where its records lie.

use std::cmp::Reverse;

use hashbrown::HashMap;

use crate::pairwise::results::Alignment;
use crate::picture::axis::{self, Axis, NamedStretch};
use crate::picture::drawing::{counted, grouped};
use crate::picture::options::PlotOptions;
use crate::seq::{Strand, shown};

/// More panels than this cannot be read on one page.
pub(crate) const MAX_PANELS: usize = 100;

pub(super) const CUT_SHORT: &str =
    "From TSV, which has no lengths: each record ends at its last anchor. PAF gives whole records.";

/// An anchor. Each pair is for the reference, then the query.
pub(super) struct PlottedMatch {
    pub(super) records: [usize; 2],
    pub(super) ends: [[u64; 2]; 2],
    pub(super) strand: Strand,
}

impl PlottedMatch {
    pub(super) fn len(&self) -> u64 {
        self.ends[0][1] - self.ends[0][0]
    }
}

#[derive(Default)]
pub(super) struct Panel {
    pub(super) genome: Vec<u8>,
    pub(super) reference: Axis,
    pub(super) segments: Vec<PlottedMatch>,
}

impl Panel {
    /// Anchors do not tell the order of the reference's records, and names may sort otherwise than the
    /// query's records stand. So if most have a counterpart in the query, those take their
    /// counterparts' order. Counterparts have most of their matched bases with each other.
    fn follow_query(&mut self) {
        let mut shared = HashMap::<[usize; 2], u128>::new();
        let mut matched = [(); 2].map(|()| HashMap::<usize, u128>::new());
        for segment in &self.segments {
            *shared.entry(segment.records).or_default() += u128::from(segment.len());
        }
        for (records, bases) in &shared {
            (0..2).for_each(|side| *matched[side].entry(records[side]).or_default() += bases);
        }
        shared
            .retain(|records, bases| (0..2).all(|side| 2 * *bases > matched[side][&records[side]]));
        if 2 * shared.len() <= self.reference.records.len() {
            return;
        }
        let mut pairs: Vec<[usize; 2]> = shared.into_keys().collect();
        pairs.sort_unstable_by_key(|&[_, query]| query);
        let records = self.reference.records.iter();
        let mut starts: Vec<u64> = records.map(|record| record.range().start).collect();
        let mut taken: Vec<u64> = pairs.iter().map(|&[record, _]| starts[record]).collect();
        taken.sort_unstable();
        for ([record, _], start) in pairs.into_iter().zip(taken) {
            starts[record] = start;
        }
        self.reference.lay_out(|record, _| starts[record]);
    }
}

#[derive(Default)]
pub(crate) struct Plot {
    pub(super) query: Axis,
    /// The query's name, if it is one whole genome. The segments are then gapped alignments.
    pub(super) query_genome: Vec<u8>,
    pub(super) panels: Vec<Panel>,
    /// The genomes read, which may be more than the panels.
    pub(crate) genomes: usize,
}

/// A genome was chosen that no anchor names.
#[derive(Debug, thiserror::Error)]
#[error("no anchor is against the genome '{}'", shown(.0))]
pub(crate) struct UnknownGenome(Vec<u8>);

/// Takes anchors one at a time.
pub(crate) struct PlotBuilder {
    plot: Plot,
    options: PlotOptions,
    /// Each genome's place among the panels.
    numbers: HashMap<Vec<u8>, usize>,
}

impl PlotBuilder {
    pub(crate) fn new(options: PlotOptions) -> Self {
        let (mut plot, mut numbers) = (Plot::default(), HashMap::new());
        for genome in &options.genomes {
            (numbers.entry_ref(&genome[..])).or_insert_with(|| plot.add_panel(genome));
        }
        Self {
            plot,
            options,
            numbers,
        }
    }

    /// `stretches` are the reference's, then the query's. An anchor that is too short to be drawn
    /// still lengthens the axes.
    pub(crate) fn add(&mut self, genome: &[u8], stretches: [NamedStretch; 2], strand: Strand) {
        let panel = match self.numbers.get(genome) {
            Some(&panel) => panel,
            None if !self.options.genomes.is_empty() => return,
            None => *(self.numbers.entry_ref(genome)).or_insert(self.plot.add_panel(genome)),
        };
        let panel = &mut self.plot.panels[panel];
        let segment = PlottedMatch {
            records: [
                panel.reference.add(&stretches[0]),
                self.plot.query.add(&stretches[1]),
            ],
            ends: stretches.map(|stretch| [stretch.range.start, stretch.range.end]),
            strand,
        };
        if segment.len() >= self.options.min_length {
            panel.segments.push(segment);
        }
    }

    pub(crate) fn finish(self) -> Result<Plot, UnknownGenome> {
        let mut plot = self.plot;
        if let Some(panel) = (plot.panels.iter()).find(|panel| panel.reference.records.is_empty()) {
            return Err(UnknownGenome(panel.genome.clone()));
        }
        plot.genomes = plot.panels.len();
        plot.keep_best_panels();
        for panel in &mut plot.panels {
            panel.reference.lay_out(|_, name| axis::natural(name));
            if !self.options.arrange {
                panel.follow_query();
            }
        }
        plot.lay_out_query(self.options.arrange);
        Ok(plot)
    }
}

impl Plot {
    /// The gapped alignments of two whole genomes, each given by its name and its records. The
    /// query's records go in the reference's order.
    pub(in crate::picture) fn of_alignments(
        genomes: [(&[u8], Axis); 2],
        alignments: &[Alignment],
    ) -> Self {
        let [(genome, reference), (query_genome, query)] = genomes;
        let segment = |alignment: &Alignment| PlottedMatch {
            records: [
                alignment.reference_record as usize,
                alignment.query_record as usize,
            ],
            ends: [&alignment.reference, &alignment.query].map(|range| [range.start, range.end]),
            strand: alignment.strand,
        };
        let mut plot = Self {
            query,
            query_genome: query_genome.to_vec(),
            panels: vec![Panel {
                genome: genome.to_vec(),
                reference,
                segments: alignments.iter().map(segment).collect(),
            }],
            genomes: 1,
        };
        plot.lay_out_query(true);
        plot
    }

    /// The first panel's axis, and the query's.
    pub(in crate::picture) fn axes(&self) -> [&Axis; 2] {
        [&self.panels[0].reference, &self.query]
    }

    /// Whether the records end at their last anchors, because their lengths are unknown.
    pub(crate) fn is_cut_short(&self) -> bool {
        self.query.is_cut_short
    }

    /// What one segment is.
    pub(super) fn noun(&self) -> &'static str {
        match self.query_genome[..] {
            [] => "anchor",
            _ => "alignment",
        }
    }

    /// Says how many segments there are, and whether genomes are left out.
    pub(super) fn census(&self) -> String {
        let segments = self.panels.iter().map(|panel| panel.segments.len() as u64);
        let mut note = counted(segments.sum(), self.noun());
        if self.genomes > self.panels.len() {
            let (shown, all) = (self.panels.len(), grouped(self.genomes as u64));
            note += &format!("; the {shown} of {all} genomes with the most matched bases");
        }
        note
    }

    fn add_panel(&mut self, genome: &[u8]) -> usize {
        self.panels.push(Panel {
            genome: genome.to_vec(),
            ..Panel::default()
        });
        self.panels.len() - 1
    }

    fn keep_best_panels(&mut self) {
        let mut panels: Vec<_> = self.panels.drain(..).enumerate().collect();
        panels.sort_by_cached_key(|(_, panel)| {
            Reverse(
                panel
                    .segments
                    .iter()
                    .map(|segment| u128::from(segment.len()))
                    .sum::<u128>(),
            )
        });
        panels.truncate(MAX_PANELS);
        panels.sort_by_key(|&(place, _)| place);
        self.panels
            .extend(panels.into_iter().map(|(_, panel)| panel));
    }

    fn lay_out_query(&mut self, arrange: bool) {
        // For each query record: its longest anchor in the first panel, and where that lies.
        let mut longest = vec![(0, u64::MAX); self.query.records.len()];
        if let Some(panel) = self.panels.first().filter(|_| arrange) {
            for segment in &panel.segments {
                let record = panel.reference.records[segment.records[0]].range();
                let best = &mut longest[segment.records[1]];
                *best = (
                    segment.len(),
                    record.start.saturating_add(segment.ends[0][0]),
                )
                    .max(*best);
            }
        }
        self.query.lay_out(|record, _| longest[record].1);
    }
}
