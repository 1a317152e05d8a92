//! Dot plots: a panel for each reference genome, with the query up its side.

mod axis;
mod frame;
mod marks;
mod page;

use std::cmp::Reverse;

use hashbrown::HashMap;

use self::axis::Axis;
use super::Picture;
use crate::error::{Error, Result};
use crate::formats::anchors::{self, Anchor};
use crate::formats::input::{Source, shown};
use crate::seq::Strand;

/// More panels than this cannot be read on one page.
pub(crate) const MAX_PANELS: usize = 100;

/// What to show.
#[derive(Default)]
pub(crate) struct Choice {
    /// The panels, in order; none for all.
    pub(crate) genomes: Vec<Vec<u8>>,
    pub(crate) min_length: u64,
    /// Whether to put the query's records in the reference's order.
    pub(crate) arrange: bool,
}

/// An anchor. Each pair is for the reference, then the query.
struct Segment {
    records: [usize; 2],
    ends: [[u64; 2]; 2],
    strand: Strand,
}

impl Segment {
    fn len(&self) -> u64 {
        self.ends[0][1] - self.ends[0][0]
    }
}

#[derive(Default)]
struct Panel {
    genome: Vec<u8>,
    reference: Axis,
    segments: Vec<Segment>,
}

#[derive(Default)]
pub(crate) struct Plot {
    query: Axis,
    panels: Vec<Panel>,
    /// The genomes read, which may be more than the panels.
    pub(crate) genomes: usize,
}

impl Plot {
    pub(crate) fn read(source: &Source, choice: &Choice) -> Result<Self> {
        let (mut plot, mut numbers) = (Self::default(), HashMap::<Vec<u8>, usize>::new());
        for genome in &choice.genomes {
            (numbers.entry_ref(&genome[..])).or_insert_with(|| plot.add_panel(genome));
        }
        anchors::read(source, &mut |anchor| {
            let panel = match numbers.get(anchor.genome) {
                Some(&panel) => panel,
                None if !choice.genomes.is_empty() => return Ok(()),
                None => *numbers
                    .entry_ref(anchor.genome)
                    .or_insert(plot.add_panel(anchor.genome)),
            };
            plot.add(panel, &anchor, choice.min_length);
            Ok(())
        })?;
        if let Some(panel) = plot
            .panels
            .iter()
            .find(|panel| panel.reference.records.is_empty())
        {
            let cause = format!("no anchor is against the genome '{}'", shown(&panel.genome));
            return Err(Error::input(source, None, cause));
        }
        plot.genomes = plot.panels.len();
        plot.keep_best_panels();
        plot.lay_out(choice.arrange);
        Ok(plot)
    }

    pub(crate) fn draw(&self, title: Option<&str>) -> Picture {
        page::draw(self, title)
    }

    fn add_panel(&mut self, genome: &[u8]) -> usize {
        self.panels.push(Panel {
            genome: genome.to_vec(),
            ..Panel::default()
        });
        self.panels.len() - 1
    }

    /// An anchor that is too short still stretches the axes.
    fn add(&mut self, panel: usize, anchor: &Anchor, min_length: u64) {
        let panel = &mut self.panels[panel];
        let segment = Segment {
            records: [
                panel.reference.add(&anchor.reference),
                self.query.add(&anchor.query),
            ],
            ends: [&anchor.reference, &anchor.query].map(|span| [span.range.start, span.range.end]),
            strand: anchor.strand,
        };
        if segment.len() >= min_length {
            panel.segments.push(segment);
        }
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

    fn lay_out(&mut self, arrange: bool) {
        for panel in &mut self.panels {
            panel.reference.lay_out(|_, name| axis::natural(name));
        }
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

/// With commas between the thousands.
fn grouped(number: u64) -> String {
    indicatif::HumanCount(number).to_string()
}
