//! `mumph diff`.

use std::ffi::OsString;
use std::io::Write;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use super::choices::choices;
use super::console::Console;
use super::files::{Content, Files};
use super::genomes::{self, GenomeArgs};
use super::indexing::Purpose;
use super::summary::Summary;
use super::{alignments, index};
use crate::api::diff::{DiffFormat, DiffReference, write_sample};
use crate::error::{Error, Result};
use crate::formats::alignments::CigarStyle;
use crate::formats::input::Source;

choices!(DiffFormat {
    Tsv = "tsv" "The summary",
    Vcf = "vcf" "SNPs, indels and replacements, normalised",
    Bed = "bed" "The callable stretches of the reference",
    Paf = "paf" "The one-to-one alignments, as minimap2 writes them",
    Sam = "sam" "The same for samtools",
    Delta = "delta" "The same for MUMmer's programs",
    Chain = "chain" "The same for lifting positions from the reference to the query",
    Png = "png" "A dot plot in pixels",
    Svg = "svg" "A dot plot that scales",
    Html = "html" "A report on one page",
});

/// Say what differs between two genomes: identity, variants and rearrangements
///
/// Standard output is a table with a row for each query. Its identity comes from one-to-one
/// alignments, and it counts the variants that pass.
#[derive(clap::Args)]
#[command(mut_arg("paths", |paths| paths.value_name("QUERY")))]
#[command(after_help = "\
Examples:
  mumph diff reference.fa strains/*.fa.gz > summary.tsv
  mumph diff reference.fa query.fa -o variants.vcf -o report.html --rearrangements moves.tsv
  mumph diff reference.fa mother.fa father.fa --diploid child -o child.vcf.gz --callable child.bed")]
pub(super) struct Args {
    /// A sequence file, or the index of one genome
    #[arg(value_name = "REF")]
    reference: PathBuf,
    #[command(flatten)]
    queries: GenomeArgs,
    /// The two queries are the haplotypes of this sample: write one VCF with phased genotypes
    #[arg(long, value_name = "NAME", help_heading = "Variants")]
    diploid: Option<OsString>,
    /// Stretches of the reference that give no variant and are not callable
    #[arg(long, value_name = "BED", help_heading = "Variants")]
    mask: Option<PathBuf>,
    /// Also write FILE, in the format of its suffix; may repeat; all but .tsv need a single query
    #[arg(short, long, value_name = "FILE", help_heading = "Output")]
    output: Vec<PathBuf>,
    /// The format of FILE whatever its name or, without -o, of standard output
    #[arg(short, long, value_enum, help_heading = "Output")]
    format: Option<DiffFormat>,
    /// Write as BED the reference's stretches in which no variant means no difference
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    callable: Option<PathBuf>,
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

impl Args {
    /// Each output with its file. The summary goes to standard output unless another output does.
    fn outputs(&self) -> Result<Vec<(DiffFormat, &Path, Content)>> {
        let stdout = Path::new("-");
        if self.format.is_some() && self.output.len() > 1 {
            return Err(Error::Usage(
                "-f is for a single -o: let the files' suffixes give their formats".into(),
            ));
        }
        let mut outputs = Vec::new();
        for path in &self.output {
            let format = match self.format {
                Some(format) => format,
                None if path == stdout => DiffFormat::Tsv,
                None => DiffFormat::of_path(path)
                    .map_err(|error| Error::Usage(format!("{error}, or give -f")))?,
            };
            outputs.push((format, path.as_path(), Content::Text));
        }
        if outputs.is_empty() {
            outputs.extend(self.format.map(|format| (format, stdout, Content::Text)));
        }
        for (format, path, suffix) in [
            (DiffFormat::Bed, &self.callable, "bed"),
            (DiffFormat::Rearrangements, &self.rearrangements, "tsv"),
        ] {
            outputs.extend(
                path.as_deref()
                    .map(|path| (format, path, Content::Only(suffix))),
            );
        }
        if !(outputs.iter()).any(|&(_, path, _)| path == stdout || path == "/dev/stdout") {
            outputs.push((DiffFormat::Tsv, stdout, Content::Text));
        }
        let is_of_sample =
            |format| matches!(format, DiffFormat::Tsv | DiffFormat::Vcf | DiffFormat::Bed);
        if self.diploid.is_some() && !outputs.iter().all(|output| is_of_sample(output.0)) {
            return Err(Error::Usage(
                "--diploid writes the summary, a VCF and the callable stretches: run each haplotype alone for its alignments, rearrangements or picture".into(),
            ));
        }
        if self.diploid.as_ref().is_some_and(|name| name.is_empty()) {
            return Err(Error::Usage(
                "--diploid needs the name of the sample".into(),
            ));
        }
        Ok(outputs)
    }

    /// The refusal of `count` queries, for outputs that describe one sample.
    fn wrong_count(&self, count: impl std::fmt::Display) -> Error {
        Error::Usage(match self.diploid {
            Some(_) => {
                format!("--diploid needs two queries, one for each haplotype, and got {count}")
            }
            None => format!(
                "only the summary can describe {count} queries: run each alone for its variants, alignments, rearrangements or picture"
            ),
        })
    }
}

pub(super) fn run(args: Args, console: &Console) -> Result<()> {
    let outputs = args.outputs()?;
    let queries = args.queries.set_of_queries()?;
    // The number of queries that the outputs describe together, unless each has a row of its own.
    let ploidy = match args.diploid {
        Some(_) => Some(2),
        None => (outputs.iter().any(|output| output.0 != DiffFormat::Tsv)).then_some(1),
    };
    if let Some((ploidy, count)) = ploidy.zip(queries.count())
        && ploidy != count
    {
        return Err(args.wrong_count(count));
    }
    let (source, mask) = (
        Source::new(&args.reference),
        args.mask.as_ref().map(Source::new),
    );
    let inputs = [source.clone()]
        .into_iter()
        .chain(queries.inputs())
        .chain(mask.clone());
    let mut files = Files::new(&Vec::from_iter(inputs), console)?;
    let open = |&(format, path, content)| Ok((format, files.create(Some(path), content)?));
    let mut opened: Vec<_> = outputs.iter().map(open).collect::<Result<_>>()?;

    let index = index::reference_for(
        Purpose::Alignment,
        &args.reference,
        None,
        console,
        &mut Summary::default(),
    )?;
    let wants = |format| outputs.iter().any(|output| output.0 == format);
    let has_qualities = wants(DiffFormat::Paf) || wants(DiffFormat::Sam);
    let reference = DiffReference::new(&index, source.clone(), mask.as_ref(), has_qualities)?;
    let warn = |warning: Option<String>| warning.iter().for_each(|warning| console.warn(warning));
    warn(reference.warning());
    let (mut haplotypes, mut is_first) = (Vec::new(), true);
    genomes::each_packed(&queries, console, |query, file| {
        if ploidy == Some(haplotypes.len()) {
            return Err(args.wrong_count(format_args!("{} or more", haplotypes.len() + 1)));
        }
        if wants(DiffFormat::Delta) {
            alignments::warn_of_blanks([&source, file], console);
        }
        let found = reference.compare(query, file.clone())?;
        found
            .warnings()
            .iter()
            .for_each(|warning| console.warn(warning));
        if ploidy.is_some() {
            haplotypes.push(found);
            return Ok(());
        }
        for (format, out) in &mut opened {
            match is_first {
                true => warn(found.write_to(*format, args.cigar, out)?),
                false => found.write_summary_row(out)?,
            }
            out.flush().map_err(|error| Error::io(out.name(), error))?;
        }
        is_first = false;
        Ok(())
    })?;
    for (format, mut out) in opened {
        warn(match (&args.diploid, &haplotypes[..]) {
            (Some(name), [a, b]) => write_sample(name.as_bytes(), &[a, b], format, &mut out)?,
            (None, [only]) => only.write_to(format, args.cigar, &mut out)?,
            _ if ploidy.is_none() => None,
            _ => return Err(args.wrong_count(haplotypes.len())),
        });
        out.finish()?;
    }
    Ok(())
}
