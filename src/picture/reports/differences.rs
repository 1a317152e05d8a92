//! What differs between two genomes.

use super::track::SiteTrack;
use crate::error::Result;
use crate::pairwise::results::{
    DiffSummary, Differences, LONG, Rearrangement, Records, Uncallable, Variant, VariantKind, spell,
};
use crate::picture::axis::Axis;
use crate::picture::drawing::{Picture, counted, enumerated, grouped, percent, printable};
use crate::picture::page::{Page, Provenance, SortableTable};
use crate::picture::plot::Plot;

/// These leave most of the page to the variants.
const MAX_PLOT_BYTES: usize = 2_000_000;
const MAX_STRETCHES: usize = 30_000;

/// A longer allele shows as its start and its length.
const MAX_ALLELE: usize = 20;

pub(crate) struct DifferencesReport<'a> {
    /// The reference's and the query's.
    names: [String; 2],
    differences: &'a Differences,
    plot: Plot,
}

impl<'a> DifferencesReport<'a> {
    /// Each genome is given by its name and its records.
    pub(crate) fn new(
        reference: (&[u8], &dyn Records),
        query: (&[u8], &dyn Records),
        differences: &'a Differences,
    ) -> Result<Self> {
        let axis = |records: &dyn Records| -> Result<Axis> {
            let record = |at| Ok((records.name(at)?, records.length(at)?));
            Ok(Axis::of(
                (0..records.count())
                    .map(record)
                    .collect::<Result<Vec<_>>>()?,
            ))
        };
        let genomes = [(reference.0, axis(reference.1)?), (query.0, axis(query.1)?)];
        Ok(Self {
            names: [reference.0, query.0].map(printable),
            plot: Plot::of_alignments(genomes, &differences.alignments),
            differences,
        })
    }

    /// The dot plot, under a line with the main figures.
    pub(crate) fn picture(&self) -> Picture {
        let summary = &self.differences.summary;
        let Some(identity) = summary.identity() else {
            return Picture::saying("Nothing aligns");
        };
        self.plot.draw(Some(&format!(
            "{} of the query aligns, at {} identity, with {}",
            percent(summary.query_aligned as f64 / summary.query_bases as f64, 1),
            percent(identity, 2),
            counted(summary.snps, "SNP")
        )))
    }

    pub(crate) fn page(&self, warnings: &[String], provenance: &Provenance) -> Vec<u8> {
        let [reference, query] = &self.names;
        let mut page = Page::new(&format!("{query} compared with {reference}"));
        page.paragraph(&self.answer());
        warnings.iter().for_each(|warning| page.warning(warning));
        if !self.differences.alignments.is_empty() {
            page.heading("Dot plot");
            page.explanation(
                "Each line is a one-to-one alignment. Equal genomes give one rising line, and an inversion a \
                 falling one. The query's records are put in the reference's order, but none is turned round.",
            );
            self.plot.add_to(&mut page, MAX_PLOT_BYTES);
            self.add_rearrangements(&mut page);
            self.add_uncallable(&mut page);
            self.add_variants(&mut page);
        }
        page.finish(provenance)
    }

    fn answer(&self) -> String {
        let ([reference, query], summary) = (&self.names, &self.differences.summary);
        let Some(identity) = summary.identity() else {
            return format!(
                "No part of {query} aligns to {reference}, so there are no differences to list."
            );
        };
        let &DiffSummary {
            ref_bases,
            query_bases,
            ..
        } = summary;
        let moved = [
            (summary.inversions, "inversion"),
            (summary.relocations, "relocation"),
            (summary.translocations, "translocation"),
        ];
        let moved: Vec<_> = (moved.iter().filter(|(count, _)| *count > 0))
            .map(|&(count, kind)| counted(count, kind))
            .collect();
        let mut changes = vec![
            counted(summary.snps, "SNP"),
            counted(summary.insertions, "insertion"),
            counted(summary.deletions, "deletion"),
        ];
        changes.extend(
            (summary.replacements > 0).then(|| counted(summary.replacements, "replacement")),
        );
        let callable = (self.differences.callable.iter()).map(|(_, range)| range.end - range.start);
        format!(
            "{} of {query} ({}) aligns to {} of the reference, {reference} ({}). Where they align, they are {} \
             identical, and the query has {}. {} {} of the reference is callable.",
            percent(summary.query_aligned as f64 / query_bases as f64, 1),
            counted(query_bases, "base"),
            percent(summary.ref_aligned as f64 / ref_bases as f64, 1),
            counted(ref_bases, "base"),
            percent(identity, 2),
            enumerated(&changes),
            match moved[..] {
                [] => "Nothing is inverted or moved.".into(),
                _ => format!("Its order differs by {}.", enumerated(&moved)),
            },
            percent(callable.sum::<u64>() as f64 / ref_bases as f64, 1)
        )
    }

    fn add_rearrangements(&self, page: &mut Page) {
        page.heading("Rearrangements");
        let bases = |row: &&Rearrangement| {
            (row.reference.end - row.reference.start).max(row.query.end - row.query.start)
        };
        let mut rows: Vec<_> = self.differences.rearrangements.iter().collect();
        if rows.is_empty() {
            return page.paragraph(
                "There is no rearrangement, and no insertion or deletion of 50 bases or more.",
            );
        }
        page.explanation(
            "Stretches that the query has inverted, moved within a record (relocation) or to another \
             (translocation), duplicated, gained or lost, the longest first. Coordinates are 0-based and \
             half-open. Click a heading to sort.",
        );
        rows.sort_by_key(|row| std::cmp::Reverse(bases(row)));
        let rows = longest(page, &rows, "--rearrangements FILE writes them all.");
        let [reference, query] = self.plot.axes();
        let table = SortableTable::new("rearrangements", rows)
            .text("Kind", |row| row.kind.name())
            .count("Bases", bases)
            .text("Reference record", |row| {
                &reference.records[row.reference_record as usize].name
            })
            .count("Start", |row| row.reference.start)
            .count("End", |row| row.reference.end)
            .text("Query record", |row| {
                &query.records[row.query_record as usize].name
            })
            .count("Query start", |row| row.query.start)
            .count("Query end", |row| row.query.end)
            .text("Strand", |row| row.strand.sign())
            .showing("region", |row| {
                let x = |at| reference.place(row.reference_record as usize, at);
                let y = |at| query.place(row.query_record as usize, at);
                [
                    x(row.reference.start),
                    x(row.reference.end),
                    y(row.query.start),
                    y(row.query.end),
                ]
            });
        page.widget(table.finish());
    }

    fn add_uncallable(&self, page: &mut Page) {
        let mut rows: Vec<_> = self.differences.uncallable.iter().collect();
        if rows.is_empty() {
            return;
        }
        page.heading("What is not callable");
        page.explanation(
            "In these stretches of the reference, the lack of a variant does not mean that the genomes agree. \
             The longest come first. Coordinates are 0-based and half-open.",
        );
        for reason in Uncallable::ALL {
            let own = rows.iter().filter(|row| row.2 == reason);
            let bases: u64 = own.map(|row| row.1.end - row.1.start).sum();
            if bases > 0 {
                page.explanation(&format!(
                    "{}, {}: {}",
                    reason.name(),
                    counted(bases, "base"),
                    reason.meaning()
                ));
            }
        }
        rows.sort_by_key(|row| std::cmp::Reverse(row.1.end - row.1.start));
        let rows = longest(page, &rows, "--callable FILE writes all that is callable.");
        let [reference, _] = self.plot.axes();
        let table = SortableTable::new("uncallable stretches", rows)
            .text("Reason", |row| row.2.name())
            .count("Bases", |row| row.1.end - row.1.start)
            .text("Reference record", |row| {
                &reference.records[row.0 as usize].name
            })
            .count("Start", |row| row.1.start)
            .count("End", |row| row.1.end)
            .showing("stretch", |row| {
                [row.1.start, row.1.end].map(|at| reference.place(row.0 as usize, at))
            });
        page.widget(table.finish());
    }

    fn add_variants(&self, page: &mut Page) {
        page.heading("Variants");
        let (variants, [reference, _]) = (&self.differences.variants, self.plot.axes());
        if variants.is_empty() {
            page.paragraph("The callable bases are all equal.");
        }
        page.explanation("Positions count from 1, and an insertion or a deletion starts with the base before it, as in VCF. The counts at the top of the page are of those that pass the filter.");
        let callable = self.differences.callable.iter();
        let callable = callable.map(|(record, range)| (*record as usize, range.clone()));
        let track = SiteTrack {
            axis: reference,
            sites: variants,
            place: |variant| (variant.record as usize, variant.start),
            nouns: ["variant", "variants"],
            examined: (callable.collect(), "callable"),
            notable: Some((
                |variant| size(variant) >= LONG as u64,
                "of 50 bases or more",
            )),
            filters: include_str!("../page/assets/variants.html"),
        };
        let table = track.add_to(page, |table| {
            table
                .text("Kind", |row| row.0.kind().name())
                .count("Bases", |row| size(row.0))
                .text("Reference", |row| allele(&row.0.reference))
                .text("Query", |row| allele(&row.0.alternative))
                .text("Filter", |row| row.0.filter.name())
        });
        page.widget(table);
    }
}

/// The bases that a variant changes, adds or removes.
fn size(variant: &Variant) -> u64 {
    let (old, new) = (variant.reference.len(), variant.alternative.len());
    match variant.kind() {
        VariantKind::Insertion | VariantKind::Deletion => old.abs_diff(new) as u64,
        VariantKind::Snp | VariantKind::Complex => old.max(new) as u64,
    }
}

fn allele(codes: &[u8]) -> String {
    match codes.len() {
        ..=MAX_ALLELE => spell(codes),
        len => format!(
            "{}… ({})",
            spell(&codes[..MAX_ALLELE / 2]),
            grouped(len as u64)
        ),
    }
}

/// The first rows, which are the longest. If there are more, the page says so, and adds `advice`.
fn longest<'a, Row>(page: &mut Page, rows: &'a [Row], advice: &str) -> &'a [Row] {
    if rows.len() > MAX_STRETCHES {
        let [limit, all] = [MAX_STRETCHES, rows.len()].map(|count| grouped(count as u64));
        page.warning(&format!(
            "This table has only the longest {limit} of {all} rows. {advice}"
        ));
    }
    &rows[..rows.len().min(MAX_STRETCHES)]
}
