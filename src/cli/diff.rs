//! `mumph diff`.

use std::collections::HashMap;
use std::io::Write;
use std::path::{Path, PathBuf};

use clap::ValueEnum;

use super::alignments;
use super::console::Console;
use super::files::{self, Content, Files};
use super::index;
use super::summary::Summary;
use crate::error::{Error, Result};
use crate::formats::alignments::{AlignmentFormat, AlignmentWriter, ChainIds, CigarStyle};
use crate::formats::input::{self, GenomeBy, GenomeFile, Source};
use crate::formats::variants;
use crate::index::Index;
use crate::pairwise::differences::Comparer;
use crate::pairwise::results::Differences;
use crate::picture::{DifferencesReport, PictureFormat, Provenance};
use crate::seq::PackedGenome;

/// Say what differs between two genomes: identity, variants and rearrangements
///
/// Standard output is a table with a row for each query. Its identity and its counts come from
/// one-to-one alignments.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  mumph diff reference.fa strains/*.fa.gz > summary.tsv
  mumph diff reference.fa query.fa -o variants.vcf -o report.html --rearrangements moves.tsv")]
pub(super) struct Args {
    /// A sequence file, or the index of one genome
    #[arg(value_name = "REF")]
    reference: PathBuf,
    /// A file for each genome, plain or compressed; - is standard input
    #[arg(value_name = "QUERY", required = true)]
    queries: Vec<PathBuf>,
    /// Also write FILE, in the format of its suffix; may repeat; all but .tsv need a single query
    #[arg(short, long, value_name = "FILE", help_heading = "Output")]
    output: Vec<PathBuf>,
    /// The format of FILE whatever its name or, without -o, of standard output
    #[arg(short, long, value_enum, help_heading = "Output")]
    format: Option<DiffOutput>,
    /// Write a row for each inversion, relocation, translocation, duplication and long indel
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    rearrangements: Option<PathBuf>,
    /// How the CIGARs of PAF and SAM spell a pair of bases
    #[arg(
        long,
        value_enum,
        default_value_t,
        value_name = "STYLE",
        help_heading = "Output"
    )]
    cigar: CigarStyle,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum DiffOutput {
    /// The summary
    Tsv,
    /// SNPs and indels, normalised
    Vcf,
    /// The one-to-one alignments, as minimap2 writes them
    Paf,
    /// The same for samtools
    Sam,
    /// The same for MUMmer's programs
    Delta,
    /// The same for lifting positions from the reference to the query
    Chain,
    /// A dot plot in pixels
    Png,
    /// A dot plot that scales
    Svg,
    /// A report on one page
    Html,
    #[value(skip)]
    Rearrangements,
}

/// One query and what was found.
struct ComparedQuery<'a> {
    reference_name: &'a [u8],
    reference: &'a Index,
    /// Its `name` is the genome's.
    query: PackedGenome,
    /// The reference's file and the query's.
    files: [&'a Source; 2],
    differences: Differences,
    warnings: Vec<String>,
}

impl Args {
    /// Each output with its file. The summary goes to standard output unless another output does.
    fn outputs(&self) -> Result<Vec<(DiffOutput, &Path)>> {
        let stdout = Path::new("-");
        if self.format.is_some() && self.output.len() > 1 {
            return Err(Error::Usage(
                "-f is for a single -o: let the files' suffixes give their formats".into(),
            ));
        }
        let mut outputs = Vec::new();
        for path in &self.output {
            let named =
                || files::format_named(path).or((path == stdout).then_some(DiffOutput::Tsv));
            let format = self.format.or_else(named).ok_or_else(|| {
                Error::Usage(format!(
                    "{}: end the name in .tsv, .vcf, .paf, .sam, .delta, .chain, .png, .svg or .html, or give -f",
                    path.display()
                ))
            })?;
            outputs.push((format, path.as_path()));
        }
        if outputs.is_empty() {
            outputs.extend(self.format.map(|format| (format, stdout)));
        }
        outputs.extend(
            self.rearrangements
                .as_deref()
                .map(|path| (DiffOutput::Rearrangements, path)),
        );
        if self.queries.len() > 1 && outputs.iter().any(|&(format, _)| format != DiffOutput::Tsv) {
            return Err(Error::Usage(format!(
                "only the summary can describe {} queries: run each alone for its variants, alignments, rearrangements or picture",
                self.queries.len()
            )));
        }
        if !outputs
            .iter()
            .any(|&(_, path)| path == stdout || path == "/dev/stdout")
        {
            outputs.push((DiffOutput::Tsv, stdout));
        }
        Ok(outputs)
    }
}

pub(super) fn run(args: Args, console: &Console) -> Result<()> {
    let outputs = args.outputs()?;
    let inputs: Vec<_> = [&args.reference]
        .into_iter()
        .chain(&args.queries)
        .map(Source::new)
        .collect();
    let mut files = Files::new(&inputs, console)?;
    let content = |format| match format {
        DiffOutput::Rearrangements => Content::Only("tsv"),
        _ => Content::Text,
    };
    let open = |&(format, path)| Ok((format, files.create(Some(path), content(format))?));
    let mut opened: Vec<_> = outputs.iter().map(open).collect::<Result<_>>()?;

    let index = index::reference(&args.reference, None, console, &mut Summary::default())?;
    if index.genomes() > 1 {
        let cause = format!(
            "this index holds {} genomes, and diff compares with one; `mumph map --per-genome` and `mumph dist --method ani -x` take a collection",
            index.genomes()
        );
        return Err(Error::input(&inputs[0], None, cause));
    }
    if index.is_repetitive() {
        console.warn(format!("{}: most of it repeats another part, so it may hold several genomes or haplotypes; each stretch of a query is compared with one copy only", inputs[0]));
    }
    let wants = |formats: &[DiffOutput]| outputs.iter().any(|(format, _)| formats.contains(format));
    if wants(&[DiffOutput::Delta]) {
        alignments::warn_of_blanks([&inputs[0], &inputs[1]], console);
    }
    let comparer =
        Comparer::with_mapping_quality(&index, wants(&[DiffOutput::Paf, DiffOutput::Sam]))?;
    for (number, file) in query_files(&inputs[1..]).iter().enumerate() {
        let (source, query) = (&file.source, load(file, console)?);
        let differences =
            comparer.differences(&query, wants(&[DiffOutput::Vcf, DiffOutput::Html]))?;
        let compared = ComparedQuery {
            reference_name: index.checked(index.catalog.genome_names.get(0))?,
            reference: &index,
            query,
            files: [&inputs[0], source],
            warnings: warnings(&differences, [&inputs[0], source]),
            differences,
        };
        compared
            .warnings
            .iter()
            .for_each(|warning| console.warn(warning));
        for (format, out) in &mut opened {
            let text = compared.render(*format, args.cigar, number == 0, console)?;
            let written = out.write_all(&text).and_then(|()| out.flush());
            written.map_err(|source| Error::io(out.name(), source))?;
        }
    }
    opened.into_iter().try_for_each(|(_, out)| out.finish())
}

/// Queries whose files have the same name, as `a/contigs.fa` and `b/contigs.fa` do, go by their paths.
fn query_files(sources: &[Source]) -> Vec<GenomeFile> {
    let mut uses: HashMap<Vec<u8>, usize> = HashMap::new();
    for source in sources {
        *uses.entry(source.genome_name()).or_default() += 1;
    }
    let file = |source: &Source| GenomeFile {
        name: match uses[&source.genome_name()] {
            1 => source.genome_name(),
            _ => source.to_string().into(),
        },
        source: source.clone(),
    };
    sources.iter().map(file).collect()
}

fn load(file: &GenomeFile, console: &Console) -> Result<PackedGenome> {
    let genomes = input::load_packed(std::slice::from_ref(file), GenomeBy::File, &mut |warning| {
        console.warn(warning)
    })?;
    Ok(genomes.into_iter().next().unwrap_or_default())
}

/// Why the numbers may not mean what they seem to.
fn warnings(differences: &Differences, [reference, query]: [&Source; 2]) -> Vec<String> {
    let summary = &differences.summary;
    let share = (summary.ref_aligned as f64 / summary.ref_bases as f64)
        .max(summary.query_aligned as f64 / summary.query_bases as f64);
    let warning = if summary.identity().is_none() {
        format!(
            "{query}: nothing aligns with {reference}, so there is no identity; the two may be unrelated"
        )
    } else if share < 0.5 {
        format!(
            "{query}: at most {:.1}% of it or of {reference} aligns, and the identity and the counts describe only that part",
            100.0 * share
        )
    } else if 2 * summary.query_aligned > 3 * summary.ref_aligned {
        format!(
            "{query}: it covers {reference} {:.1} times, so it may hold several genomes or haplotypes; each stretch of the reference is compared with one copy only",
            summary.query_aligned as f64 / summary.ref_aligned as f64
        )
    } else {
        return Vec::new();
    };
    vec![warning]
}

impl ComparedQuery<'_> {
    fn render(
        &self,
        format: DiffOutput,
        style: CigarStyle,
        is_first: bool,
        console: &Console,
    ) -> Result<Vec<u8>> {
        let differences = &self.differences;
        match format {
            DiffOutput::Tsv => {
                let row = variants::summary_row(
                    self.reference_name,
                    &self.query.name,
                    &differences.summary,
                );
                Ok([
                    if is_first {
                        variants::SUMMARY_HEADER
                    } else {
                        b""
                    },
                    &row,
                ]
                .concat())
            }
            DiffOutput::Rearrangements => variants::rearrangement_table(
                &differences.rearrangements,
                self.reference,
                &self.query,
            ),
            DiffOutput::Vcf => self.vcf(console),
            DiffOutput::Paf => self.alignments(AlignmentFormat::Paf, style),
            DiffOutput::Sam => self.alignments(AlignmentFormat::Sam, style),
            DiffOutput::Delta => self.alignments(AlignmentFormat::Delta, style),
            DiffOutput::Chain => {
                Ok(ChainIds::default().number(&self.alignments(AlignmentFormat::Chain, style)?))
            }
            DiffOutput::Png => Ok(self.report()?.picture().render(PictureFormat::Png)),
            DiffOutput::Svg => Ok(self.report()?.picture().render(PictureFormat::Svg)),
            DiffOutput::Html => {
                Ok((self.report()?).page(&self.warnings, &Provenance::of_this_run()))
            }
        }
    }

    fn report(&self) -> Result<DifferencesReport<'_>> {
        DifferencesReport::new(
            (self.reference_name, self.reference),
            (&self.query.name, &self.query),
            &self.differences,
        )
    }

    fn vcf(&self, console: &Console) -> Result<Vec<u8>> {
        let writer = variants::VcfWriter::new(
            self.reference,
            &self.files[0].to_string(),
            &[&self.query.name],
        )?;
        writer
            .warning
            .iter()
            .for_each(|warning| console.warn(warning));
        let mut text = writer.header().to_vec();
        for variant in &self.differences.variants {
            let alleles = [&variant.reference[..], &variant.alternative];
            writer.write_site(
                variant.record,
                variant.start,
                &alleles,
                [Some(1)],
                &mut text,
            )?;
        }
        Ok(text)
    }

    fn alignments(&self, format: AlignmentFormat, style: CigarStyle) -> Result<Vec<u8>> {
        let writer = AlignmentWriter::new(format, style, self.reference, self.files)?;
        let mut text = writer.header().to_vec();
        writer.write(&self.query, &self.differences.alignments, &mut text)?;
        Ok(text)
    }
}
