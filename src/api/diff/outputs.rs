//! The files that a comparison writes.

use std::io::Write;
use std::path::Path;

use super::comparison::Diff;
use crate::error::{Error, Result};
use crate::formats::alignments::{AlignmentFormat, AlignmentWriter, ChainIds, CigarStyle};
use crate::formats::destination::Destination;
use crate::formats::variants::{self, VcfWriter};
use crate::pairwise::results::{callable_in_all, sites};
use crate::picture::{DifferencesReport, PictureFormat, Provenance};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DiffFormat {
    Tsv,
    Vcf,
    Bed,
    Paf,
    Sam,
    Delta,
    Chain,
    Png,
    Svg,
    Html,
    Rearrangements,
}

impl DiffFormat {
    /// The format that a file's suffix asks for, before any `.gz`.
    pub(crate) fn of_path(path: &Path) -> Result<Self> {
        let name = path
            .file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .to_lowercase();
        let parts = name.strip_suffix(".gz").unwrap_or(&name).rsplit_once('.');
        Ok(match parts.unwrap_or_default().1 {
            "tsv" => Self::Tsv,
            "vcf" => Self::Vcf,
            "bed" => Self::Bed,
            "paf" => Self::Paf,
            "sam" => Self::Sam,
            "delta" => Self::Delta,
            "chain" => Self::Chain,
            "png" => Self::Png,
            "svg" => Self::Svg,
            "html" | "htm" => Self::Html,
            _ => {
                return Err(Error::Usage(format!(
                    "{}: end the name in .tsv, .vcf, .bed, .paf, .sam, .delta, .chain, .png, .svg or .html",
                    path.display()
                )));
            }
        })
    }
}

fn put(out: &mut Destination, bytes: &[u8]) -> Result<()> {
    out.write_all(bytes)
        .map_err(|source| Error::io(out.name(), source))
}

/// Writes the summary, the VCF or the callable stretches of a sample with these haplotypes.
/// Returns a warning if the format cannot hold some name.
pub(crate) fn write_sample(
    sample: &[u8],
    haplotypes: &[&Diff],
    format: DiffFormat,
    out: &mut Destination,
) -> Result<Option<String>> {
    let reference = &haplotypes[0].reference;
    let found = Vec::from_iter(haplotypes.iter().map(|own| &own.differences));
    match format {
        DiffFormat::Vcf => {
            let file = reference.source.to_string();
            let writer = VcfWriter::of_comparison(reference.genome(), &file, sample)?;
            put(out, writer.header())?;
            let mut line = Vec::new();
            for site in sites(&found) {
                line.clear();
                writer.write_variant(&site, &mut line)?;
                put(out, &line)?;
            }
            return Ok(writer.warning);
        }
        DiffFormat::Bed => put(
            out,
            &variants::bed(&callable_in_all(&found), reference.genome())?,
        )?,
        _ => {
            put(out, variants::SUMMARY_HEADER)?;
            (haplotypes.iter()).try_for_each(|own| own.write_summary_row(out))?;
        }
    }
    Ok(None)
}

impl Diff<'_> {
    /// Writes a file in the format of its suffix, as `mumph diff -o` does: the summary (`.tsv`), the
    /// variants (`.vcf`), the callable stretches (`.bed`), the alignments (`.paf`, `.sam`, `.delta`,
    /// `.chain`), a dot plot (`.png`, `.svg`) or a report (`.html`). A further `.gz` compresses.
    ///
    /// The file appears whole or not at all. Returns the warnings about names that it cannot hold.
    ///
    /// ```
    /// # let folder = tempfile::tempdir().unwrap();
    /// # let letters = "ACGGTCATTGCAGGCTTAACCGTATGGCATCCGATAAGTCTTGACCAGTTAGCGGATACCTGAAGCTCATG";
    /// # let index = mumph::IndexBuilder::new().add_record("ref", "chr1", letters).build()?;
    /// # let query = mumph::Genome::new("query").with_record("contig", letters)?;
    /// let found = mumph::diff(&index, &query, &mumph::DiffOptions::default())?;
    /// found.write(folder.path().join("variants.vcf.gz"))?;
    /// found.write(folder.path().join("callable.bed"))?;
    /// found.write_rearrangements(folder.path().join("moves.tsv"))?;
    /// assert_eq!(std::fs::read(folder.path().join("callable.bed")).unwrap(), b"chr1\t0\t71\n");
    /// # Ok::<(), mumph::Error>(())
    /// ```
    pub fn write(&self, path: impl AsRef<Path>) -> Result<Vec<String>, Error> {
        self.save(DiffFormat::of_path(path.as_ref())?, path.as_ref())
    }

    /// Writes the table of `mumph diff --rearrangements`.
    pub fn write_rearrangements(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        self.save(DiffFormat::Rearrangements, path.as_ref())
            .map(drop)
    }

    fn save(&self, format: DiffFormat, path: &Path) -> Result<Vec<String>> {
        let mut out = Destination::create(Some(path), &[])?;
        let warning = self.write_to(format, CigarStyle::default(), &mut out)?;
        out.finish().map(|()| Vec::from_iter(warning))
    }

    /// Returns a warning if the format cannot hold some name.
    pub(crate) fn write_to(
        &self,
        format: DiffFormat,
        style: CigarStyle,
        out: &mut Destination,
    ) -> Result<Option<String>> {
        let (reference, query) = (self.reference.genome(), &self.query);
        let report = || {
            DifferencesReport::new(
                (&reference.name, reference),
                (&query.name, query),
                &self.differences,
            )
        };
        match format {
            DiffFormat::Tsv | DiffFormat::Vcf | DiffFormat::Bed => {
                return write_sample(&query.name, &[self], format, out);
            }
            DiffFormat::Rearrangements => {
                let rows = &self.differences.rearrangements;
                put(out, &variants::rearrangement_table(rows, reference, query)?)
            }
            DiffFormat::Paf => self.write_alignments(AlignmentFormat::Paf, style, out),
            DiffFormat::Sam => self.write_alignments(AlignmentFormat::Sam, style, out),
            DiffFormat::Delta => self.write_alignments(AlignmentFormat::Delta, style, out),
            DiffFormat::Chain => self.write_alignments(AlignmentFormat::Chain, style, out),
            DiffFormat::Png => put(out, &report()?.picture().render(PictureFormat::Png)),
            DiffFormat::Svg => put(out, &report()?.picture().render(PictureFormat::Svg)),
            DiffFormat::Html => put(
                out,
                &report()?.page(&self.warnings, &Provenance::of_this_run()),
            ),
        }?;
        Ok(None)
    }

    /// Writes the summary without its header.
    pub(crate) fn write_summary_row(&self, out: &mut Destination) -> Result<()> {
        let (reference, summary) = (self.reference.genome(), &self.differences.summary);
        put(
            out,
            &variants::summary_row(&reference.name, &self.query.name, summary),
        )
    }

    fn write_alignments(
        &self,
        format: AlignmentFormat,
        style: CigarStyle,
        out: &mut Destination,
    ) -> Result<()> {
        let files = [&self.reference.source, &self.source];
        let writer = AlignmentWriter::new(format, style, self.reference.index, files)?;
        put(out, writer.header())?;
        let (alignments, mut ids) = (&self.differences.alignments, ChainIds::default());
        writer.write_each(&self.query, alignments, &mut Vec::new(), |text| {
            let text = std::mem::take(text);
            match format {
                AlignmentFormat::Chain => put(out, &ids.number(&text)),
                _ => put(out, &text),
            }
        })
    }
}
