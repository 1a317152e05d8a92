//! The dot plot that zooms and pans on a page. `page/assets/dotplot.js` reads what is packed here.

use std::cmp::Reverse;
use std::io::Write;

use base64::prelude::{BASE64_STANDARD, Engine};
use flate2::write::ZlibEncoder;
use rayon::prelude::*;
use serde::Serialize;

use super::layout::{CUT_SHORT, Plot, PlottedMatch};
use crate::picture::axis::Axis;
use crate::picture::drawing::{grouped, printable};
use crate::picture::page::{Page, Provenance, Widget, script_data};

/// The most bytes of data on the plot's own page, which stays under 10 MB with them.
const MAX_BYTES: usize = 9_800_000;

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
    count: usize,
    /// See [`pack`].
    segments: String,
}

impl Plot {
    /// A page with nothing but the plot.
    pub(crate) fn page(&self, title: Option<&str>, provenance: &Provenance) -> Vec<u8> {
        let mut page = Page::new(title.unwrap_or("Dot plot"));
        page.paragraph(&format!("This plot has {}.", self.census()));
        if self.is_cut_short() {
            page.warning(CUT_SHORT);
        }
        self.add_to(&mut page, MAX_BYTES);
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
        let (all, mut count) = (kept.len(), kept.len().min(MAX_SEGMENTS));
        let data = loop {
            let data = script_data(&self.data(&kept[..count]));
            if data.len() <= max_bytes || count == 0 {
                break data;
            }
            count = (0.97 * count as f64 * max_bytes as f64 / data.len() as f64) as usize;
        };
        if let Some((_, longest)) = kept.get(count) {
            page.warning(&format!(
                "To keep this page small, the {} shortest {}s are left out. None is longer than {} bases.",
                grouped((all - count) as u64),
                self.noun(),
                grouped(longest.len())
            ));
        }
        page.widget(
            Widget::DotPlot,
            include_str!("../page/assets/dotplot.html"),
            &data,
        );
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
                count: own.len(),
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

/// Four columns of numbers, with the segments in the order of their starts on the reference's axis:
///
/// 1. that start, less the one before;
/// 2. the start on the query's axis, less the one before, with its sign in the lowest bit;
/// 3. the length on the reference, with the strand in the lowest bit;
/// 4. the length on the query less that on the reference, with its sign in the lowest bit.
///
/// Each column is cut into planes: the lowest byte of every number, then the next, and so on to the
/// seventh. Most planes are then nearly constant. All are compressed by zlib, and spelled in base64.
fn pack(segments: &[&PlottedMatch], axes: [&Axis; 2]) -> String {
    const INFALLIBLE: &str = "bytes can be written to memory";
    const PLANES: usize = 7;
    let signed = |to: u64, from: u64| to.abs_diff(from) << 1 | u64::from(to < from);
    let mut rows: Vec<[u64; 4]> = (segments.iter())
        .map(|segment| {
            let [x, y] = [0, 1].map(|at| axes[at].place(segment.records[at], segment.ends[at][0]));
            let [width, height] = segment.ends.map(|[start, end]| end - start);
            [
                x,
                y,
                width << 1 | segment.strand as u64,
                signed(height, width),
            ]
        })
        .collect();
    rows.par_sort_unstable();
    let mut before = [0, 0];
    for [x, y, ..] in &mut rows {
        ([*x, *y], before) = ([*x - before[0], signed(*y, before[1])], [*x, *y]);
    }
    let mut encoder = ZlibEncoder::new(Vec::new(), flate2::Compression::default());
    for column in 0..4 {
        for plane in 0..PLANES {
            let bytes = rows.iter().map(|row| row[column].to_le_bytes()[plane]);
            (encoder.write_all(&bytes.collect::<Vec<_>>())).expect(INFALLIBLE);
        }
    }
    BASE64_STANDARD.encode(encoder.finish().expect(INFALLIBLE))
}
