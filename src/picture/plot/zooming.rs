//! The dot plot that zooms and pans on a page. `page/assets/dotplot.js` reads what is packed here.

use std::cmp::Reverse;

use rayon::prelude::*;
use serde::Serialize;

use super::layout::{CUT_SHORT, Plot, PlottedMatch};
use crate::picture::axis::Axis;
use crate::picture::drawing::{grouped, printable};
use crate::picture::page::{Packed, Page, Provenance, Widget, WidgetKind, difference, surface};

/// The most segments that a browser redraws smoothly.
const MAX_SEGMENTS: usize = 2_000_000;

#[derive(Serialize)]
struct PlotData {
    noun: &'static str,
    query: AxisData,
    panels: Vec<PanelData>,
}

#[derive(Serialize)]
struct AxisData {
    genome: String,
    length: u64,
    /// The start, length and name of each record that has a segment, by start.
    records: Vec<(u64, u64, String)>,
}

#[derive(Serialize)]
struct PanelData {
    reference: AxisData,
    /// See [`pack`].
    segments: [Packed; 5],
}

impl Plot {
    /// A page with nothing but the plot.
    pub(crate) fn page(&self, title: Option<&str>, provenance: &Provenance) -> Vec<u8> {
        let mut page = Page::new(title.unwrap_or("Dot plot"));
        page.paragraph(&format!("This plot has {}.", self.census()));
        if self.is_cut_short() {
            page.warning(CUT_SHORT);
        }
        let room = page.room();
        self.add_to(&mut page, room);
        page.finish(provenance)
    }

    /// Adds the plot, less as many of its shortest segments as keeps its data within `max_bytes`.
    pub(in crate::picture) fn add_to(&self, page: &mut Page, max_bytes: usize) {
        if self.panels.is_empty() {
            return;
        }
        let mut kept: Vec<(usize, &PlottedMatch)> = (self.panels.iter().enumerate())
            .flat_map(|(at, panel)| panel.segments.iter().map(move |segment| (at, segment)))
            .collect();
        // Ties go by a hash, so that no part of the plot loses more than another.
        kept.par_sort_by_cached_key(|(_, segment)| {
            let scattered = crc32fast::hash(bytemuck::bytes_of(&segment.ends));
            (Reverse(segment.len()), scattered)
        });
        let keys = "<span class=\"key forward\">forward</span>\n<span class=\"key reverse\">reverse</span>\n";
        let html = format!(
            include_str!("../page/assets/dotplot.html"),
            surface = surface("Dot plot", keys)
        );
        let (widget, count) = Widget::fitted(kept.len().min(MAX_SEGMENTS), max_bytes, |count| {
            Widget::new(WidgetKind::DotPlot, &html, &self.data(&kept[..count]))
        });
        if let Some((_, longest)) = kept.get(count) {
            page.warning(&format!(
                "To keep this page small, the {} shortest {}s are left out. None is longer than {} bases.",
                grouped((kept.len() - count) as u64),
                self.noun(),
                grouped(longest.len())
            ));
        }
        page.widget(widget);
    }

    /// Each segment comes with its panel's number.
    fn data(&self, segments: &[(usize, &PlottedMatch)]) -> PlotData {
        let mut by_panel = vec![Vec::new(); self.panels.len()];
        for &(panel, segment) in segments {
            by_panel[panel].push(segment);
        }
        let panels = self.panels.par_iter().zip(by_panel).map(|(panel, own)| {
            let records = own.iter().map(|segment| segment.records[0]);
            PanelData {
                reference: axis_data(&panel.genome, &panel.reference, records),
                segments: pack(&own, [&panel.reference, &self.query]),
            }
        });
        let records = segments.iter().map(|(_, segment)| segment.records[1]);
        PlotData {
            noun: self.noun(),
            query: axis_data(&self.query_genome, &self.query, records),
            panels: panels.collect(),
        }
    }
}

fn axis_data(genome: &[u8], axis: &Axis, numbers: impl Iterator<Item = usize>) -> AxisData {
    let mut is_used = vec![false; axis.records.len()];
    numbers.for_each(|number| is_used[number] = true);
    let mut records: Vec<_> = (axis.records.iter().zip(is_used))
        .filter(|&(_, is_used)| is_used)
        .map(|(record, _)| (record.range().start, record.len, printable(&record.name)))
        .collect();
    records.sort_unstable();
    AxisData {
        genome: printable(genome),
        length: axis.len,
        records,
    }
}

/// The segments in the order of their starts on the reference's axis. The columns are that start, the
/// one on the query's axis, the length on the reference, how that on the query differs, and the strand.
fn pack(segments: &[&PlottedMatch], axes: [&Axis; 2]) -> [Packed; 5] {
    let mut rows: Vec<[u64; 5]> = (segments.iter())
        .map(|segment| {
            let [x, y] = [0, 1].map(|at| axes[at].place(segment.records[at], segment.ends[at][0]));
            let [width, height] = segment.ends.map(|[start, end]| end - start);
            [
                x,
                y,
                width,
                difference(height, width),
                segment.strand as u64,
            ]
        })
        .collect();
    rows.par_sort_unstable();
    std::array::from_fn(|column| rows.iter().map(|row| row[column]).collect())
}
