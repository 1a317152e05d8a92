//! SNPs or variants along a reference, with a table of them. `page/assets/track.js` reads the data.

use std::ops::Range;

use serde::Serialize;

use crate::picture::axis::Axis;
use crate::picture::drawing::grouped;
use crate::picture::page::{Packed, Page, SortableTable, Widget, WidgetKind, surface};

/// The most rows that a browser filters at once, and sorts in about a second.
const MAX_SITES: usize = 1_000_000;

pub(super) struct SiteTrack<'a, Site> {
    pub(super) axis: &'a Axis,
    /// In the reference's order.
    pub(super) sites: &'a [Site],
    /// A site's record, and its 0-based position there.
    pub(super) place: fn(&Site) -> (usize, u64),
    /// What a site is, and the name of their table.
    pub(super) nouns: [&'static str; 2],
    /// The stretches of numbered records in which a site could be seen, and the word for them.
    pub(super) examined: (Vec<(usize, Range<u64>)>, &'static str),
    /// The sites that are the last to be left out, and the words for them.
    pub(super) notable: Option<(SiteTest<Site>, &'static str)>,
    /// The HTML of controls that filter by the table's columns.
    pub(super) filters: &'static str,
}

type SiteTest<Site> = fn(&Site) -> bool;

#[derive(Serialize)]
struct TrackData {
    table: &'static str,
    noun: &'static str,
    examined: &'static str,
    weight: f64,
    lengths: Packed,
    gaps: Packed,
    sampled: Packed,
}

/// The sites that a page holds.
struct Sample<'a, Site> {
    /// Each with whether it is one of the sample, and so stands for others too.
    rows: Vec<(&'a Site, bool)>,
    /// How many sites each of those stands for.
    weight: f64,
}

/// A table of sites, each with whether it stands for others too.
pub(super) type SiteTable<'a, 'b, Site> = SortableTable<'b, (&'a Site, bool)>;

impl<'a, Site> SiteTrack<'a, Site> {
    /// Adds the track, and returns the table that must follow it. `columns` adds to the record and
    /// the position. Sites that do not fit in the page are left out evenly.
    pub(super) fn add_to(
        &self,
        page: &mut Page,
        columns: impl for<'b> Fn(SiteTable<'a, 'b, Site>) -> SiteTable<'a, 'b, Site>,
    ) -> Widget {
        let [noun, name] = self.nouns;
        let table = |count: usize| {
            let rows = self.sample(count).rows;
            let records = self.axis.records.iter().map(|record| &record.name);
            let table = SortableTable::new(name, &rows)
                .choice("Reference record", records, |row| (self.place)(row.0).0)
                .count("Position", |row| (self.place)(row.0).1 + 1);
            columns(table).finish()
        };
        let gaps: Packed = self.gaps().into_iter().collect();
        // The flags of the sample and the records' lengths get what is left.
        let room = page.room().saturating_sub(gaps.bytes()) * 19 / 20;
        let (table, count) = Widget::fitted(self.sites.len().min(MAX_SITES), room, table);
        let Sample { rows, weight } = self.sample(count);
        if count < self.sites.len() {
            let kept = match self.notable {
                Some((_, words)) if rows.iter().any(|row| !row.1) => {
                    format!("all {words}, and one in every {weight:.1} of the others")
                }
                _ => format!("one in every {weight:.1}"),
            };
            let [count, all] = [count, self.sites.len()].map(|count| grouped(count as u64));
            page.warning(&format!(
                "To stay small, this page holds {count} of the {all} {name}: {kept}, evenly along the \
                 reference. The bars are scaled up to make up for the rest. -o FILE.vcf writes them all."
            ));
        }
        let keys = "<span class=\"key forward\"></span>\n<span class=\"key reverse\"></span>\n";
        let html = format!(
            include_str!("../page/assets/track.html"),
            filters = self.filters,
            surface = surface(&format!("The {name} along the reference"), keys),
        );
        let data = TrackData {
            table: name,
            noun,
            examined: self.examined.1,
            weight,
            lengths: self.axis.records.iter().map(|record| record.len).collect(),
            gaps,
            sampled: rows.iter().map(|row| u64::from(row.1)).collect(),
        };
        page.widget(Widget::new(WidgetKind::Track, &html, &data));
        table
    }

    /// `count` sites: the notable ones if they are at most half of that, and the others at even steps.
    fn sample(&self, count: usize) -> Sample<'a, Site> {
        let is_notable = |site: &Site| self.notable.is_some_and(|(test, _)| test(site));
        let notable = self.sites.iter().filter(|site| is_notable(site)).count();
        let whole = if 2 * notable <= count { notable } else { 0 };
        let (wanted, others) = (count - whole, self.sites.len() - whole);
        let mut owed = 0;
        let rows = self.sites.iter().filter_map(|site| {
            if whole > 0 && is_notable(site) {
                return Some((site, false));
            }
            owed = (owed + wanted) % others;
            (owed < wanted).then_some((site, true))
        });
        Sample {
            rows: rows.collect(),
            weight: others.max(1) as f64 / wanted.max(1) as f64,
        }
    }

    /// The start and the end, on the axis, of each stretch that was not examined.
    fn gaps(&self) -> Vec<u64> {
        let on_axis = |(record, range): &(usize, Range<u64>)| {
            [range.start, range.end].map(|at| self.axis.place(*record, at))
        };
        let mut examined: Vec<_> = self.examined.0.iter().map(on_axis).collect();
        examined.sort_unstable();
        let (mut gaps, mut reached) = (Vec::new(), 0);
        for [start, end] in examined.into_iter().chain([[self.axis.len; 2]]) {
            if start > reached {
                gaps.extend([reached, start]);
            }
            reached = reached.max(end);
        }
        gaps
    }
}
