//! What differs between two genomes.

use super::density::Density;
use crate::error::Result;
use crate::pairwise::results::{DiffSummary, Differences, Rearrangement, Records, spell};
use crate::picture::axis::Axis;
use crate::picture::drawing::{Picture, counted, enumerated, grouped, percent, printable};
use crate::picture::page::{Page, Provenance, SortableTable};
use crate::picture::plot::Plot;

/// These keep the page under 10 MB, so that it can be mailed.
const MAX_PLOT_BYTES: usize = 2_000_000;
const MAX_REARRANGEMENTS: usize = 15_000;
const MAX_VARIANTS: usize = 200_000;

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
        format!(
            "{} of {query} ({}) aligns to {} of the reference, {reference} ({}). Where they align, they are {} \
             identical, and the query has {}, {} and {}. {}",
            percent(summary.query_aligned as f64 / query_bases as f64, 1),
            counted(query_bases, "base"),
            percent(summary.ref_aligned as f64 / ref_bases as f64, 1),
            counted(ref_bases, "base"),
            percent(identity, 2),
            counted(summary.snps, "SNP"),
            counted(summary.insertions, "insertion"),
            counted(summary.deletions, "deletion"),
            match moved[..] {
                [] => "Nothing is inverted or moved.".into(),
                _ => format!("Its order differs by {}.", enumerated(&moved)),
            }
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
        let rows = first_rows(page, &rows, MAX_REARRANGEMENTS, "--rearrangements FILE");
        let [reference, query] = self.plot.axes();
        SortableTable::new(rows)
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
            .count("Start", |row| row.query.start)
            .count("End", |row| row.query.end)
            .text("Strand", |row| row.strand.sign())
            .regions(|row| {
                let x = |at| reference.place(row.reference_record as usize, at);
                let y = |at| query.place(row.query_record as usize, at);
                [
                    x(row.reference.start),
                    x(row.reference.end),
                    y(row.query.start),
                    y(row.query.end),
                ]
            })
            .add_to(page);
    }

    fn add_variants(&self, page: &mut Page) {
        page.heading("Variants");
        let (variants, [reference, _]) = (&self.differences.variants, self.plot.axes());
        if variants.is_empty() {
            return page.paragraph("The aligned bases are all equal.");
        }
        let sites = variants
            .iter()
            .map(|variant| (variant.record as usize, variant.start));
        let aligned = self.differences.alignments.iter();
        let aligned = aligned.map(|alignment| {
            (
                alignment.reference_record as usize,
                alignment.reference.clone(),
            )
        });
        page.figure(
            &Density::new(reference, sites, aligned).draw("variant", "not aligned one to one"),
        );
        page.explanation("Positions count from 1, and an insertion or a deletion starts with the base before it, as in VCF.");
        let allele = |codes: &[u8]| match codes.len() {
            ..=MAX_ALLELE => spell(codes),
            len => format!(
                "{}… ({})",
                spell(&codes[..MAX_ALLELE / 2]),
                grouped(len as u64)
            ),
        };
        SortableTable::new(first_rows(page, variants, MAX_VARIANTS, "-o FILE.vcf"))
            .text("Reference record", |row| {
                &reference.records[row.record as usize].name
            })
            .count("Position", |row| row.start + 1)
            .text("Kind", |row| row.kind().name())
            .count("Bases", |row| {
                row.reference.len().abs_diff(row.alternative.len()).max(1) as u64
            })
            .text("Reference", |row| allele(&row.reference))
            .text("Query", |row| allele(&row.alternative))
            .add_to(page);
    }
}

/// At most `limit` rows. If there are more, the page says so, and names the `option` that writes all.
fn first_rows<'a, Row>(page: &mut Page, rows: &'a [Row], limit: usize, option: &str) -> &'a [Row] {
    if rows.len() > limit {
        let [limit, all] = [limit, rows.len()].map(|count| grouped(count as u64));
        page.warning(&format!(
            "This table has only the first {limit} of {all} rows. {option} writes them all."
        ));
    }
    &rows[..rows.len().min(limit)]
}
