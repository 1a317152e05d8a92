//! The outputs of `mumph align` and `mumph node export`.

use std::ffi::OsString;
use std::os::unix::ffi::OsStringExt;
use std::path::{Path, PathBuf};

use super::choices::choices;
use super::files::{self, Content, Files};
use crate::api::align::{AlignOptions, MsaOutput};
use crate::error::{Error, Result};
use crate::formats::destination::Destination;
use crate::formats::input::Source;
use crate::formats::msa::MsaFormat;
use crate::formats::msa::snps::FastaColumns;
use crate::picture::PictureFormat;

choices!(MsaFormat {
    Maf = "maf" "Blocks of rows named genome.record",
    Xmfa = "xmfa" "Blocks as Mauve writes them",
    Gfa = "gfa" "A graph with a path for each record",
    Vcf = "vcf" "SNPs against the reference, with a haploid sample for each genome",
    Node = "node" "All of the alignment, to which later runs can add genomes",
    Html = "html" "The page of --report",
    Svg = "svg" "The drawing of --picture",
    Png = "png" "The same in pixels",
});

choices!(PictureFormat {
    Svg = "svg" "A drawing that scales",
    Png = "png" "Pixels",
});

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub(super) struct OutputArgs {
    /// Write a .maf, .xmfa, .gfa, .vcf, .node, .html, .svg or .png file; may repeat; .gz compresses [default: standard output, unless a report or a file of the core is asked for]
    #[arg(short, long, value_name = "FILE")]
    output: Vec<PathBuf>,
    /// The format of the output; with several, of those whose names do not say [default for standard output: maf]
    #[arg(short, long, value_enum)]
    format: Option<MsaFormat>,
    /// Write a table of each genome's aligned share, share in the core, blocks and flag
    #[arg(long, value_name = "TSV")]
    summary: Option<PathBuf>,
    /// Draw the blocks along each genome, as .svg or .png
    #[arg(long, value_name = "FILE")]
    picture: Option<PathBuf>,
    /// Write one HTML page with the core, the tree, the SNP distances, synteny and SNP density
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
    /// In the genomes' names, write _ for all but letters, digits and -, so that every reader takes them
    #[arg(long)]
    plain_names: bool,
    #[command(flatten)]
    core: CoreArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Core and SNPs")]
struct CoreArgs {
    /// Write the core columns as aligned FASTA; a .xmfa name gets the blocks that every genome has
    #[arg(long, value_name = "FILE")]
    core: Option<PathBuf>,
    /// Write the core columns that vary, as aligned FASTA
    #[arg(long, value_name = "FILE")]
    snps: Option<PathBuf>,
    /// Count the other core columns as A,C,G,T, for IQ-TREE's -fconst
    #[arg(long, value_name = "FILE")]
    constant_sites: Option<PathBuf>,
    /// Write aligned FASTA with a column for each base of the reference, as Gubbins needs
    #[arg(long, value_name = "FILE")]
    full: Option<PathBuf>,
    /// Write a matrix of the number of core SNPs between each two genomes
    #[arg(long, value_name = "FILE")]
    snp_distances: Option<PathBuf>,
    /// Write each genome's cluster by single linkage, and its nearest genomes
    #[arg(long, value_name = "TSV")]
    clusters: Option<PathBuf>,
    /// Genomes that are at most so many SNPs apart are in one cluster
    #[arg(long, value_name = "N", default_value_t = AlignOptions::default().cluster_snps)]
    cluster_snps: u32,
    /// Treat incomplete, mixed and foreign genomes like the others, and take reads for a genome
    #[arg(long)]
    keep_flagged: bool,
    /// The genome whose order and positions these files and the VCF follow [default: the first that is not flagged]
    #[arg(long, value_name = "NAME")]
    reference: Option<OsString>,
    /// A core column has a base of at least this share of the genomes
    #[arg(long, value_name = "SHARE", default_value_t = AlignOptions::default().soft_core, value_parser = parse_share)]
    soft_core: f64,
    /// Stretches of the reference that give no variant and no core column
    #[arg(long, value_name = "BED")]
    mask: Option<PathBuf>,
}

fn parse_share(text: &str) -> Result<f64, &'static str> {
    let share = text
        .parse()
        .ok()
        .filter(|share| (0.0..=1.0).contains(share));
    share.ok_or("write a share from 0 to 1, such as 0.95")
}

fn content(output: MsaOutput) -> Content {
    match output {
        MsaOutput::Whole(MsaFormat::Node) => Content::Node,
        MsaOutput::Whole(MsaFormat::Html) => Content::Only("html"),
        MsaOutput::Fasta(_) => Content::Sequences,
        MsaOutput::Summary | MsaOutput::SnpDistances | MsaOutput::Clusters => Content::Only("tsv"),
        _ => Content::Text,
    }
}

impl OutputArgs {
    /// The mask, if there is one.
    pub(super) fn input(&self) -> Option<Source> {
        self.core.mask.as_ref().map(Source::new)
    }

    pub(super) fn options(&self) -> AlignOptions {
        let core = &self.core;
        AlignOptions {
            reference: core.reference.clone().map(OsString::into_vec),
            soft_core: core.soft_core,
            mask: core.mask.clone(),
            cluster_snps: core.cluster_snps,
            keep_flagged: core.keep_flagged,
            plain_names: self.plain_names,
        }
    }

    /// Opens every output, before the work.
    pub(super) fn create(&self, files: &mut Files) -> Result<Vec<(MsaOutput, Destination)>> {
        let core = &self.core;
        let core_output = match core.core.as_deref().and_then(files::format_named) {
            Some(MsaFormat::Xmfa) => MsaOutput::CoreBlocks,
            _ => MsaOutput::Fasta(FastaColumns::Core),
        };
        let of_core = [
            (core_output, &core.core),
            (MsaOutput::Fasta(FastaColumns::Snps), &core.snps),
            (MsaOutput::Fasta(FastaColumns::Reference), &core.full),
            (MsaOutput::ConstantSites, &core.constant_sites),
            (MsaOutput::SnpDistances, &core.snp_distances),
            (MsaOutput::Clusters, &core.clusters),
            (MsaOutput::Whole(MsaFormat::Html), &self.report),
        ];
        let mut wanted: Vec<(MsaOutput, &Path)> = (of_core.into_iter())
            .filter_map(|(output, path)| Some((output, path.as_deref()?)))
            .collect();
        let to_stdout = self.output.is_empty() && (wanted.is_empty() || self.format.is_some());
        let paths = self.output.iter().map(PathBuf::as_path);
        for path in paths.chain(to_stdout.then_some("-".as_ref())) {
            wanted.push((MsaOutput::Whole(self.format_of(path)?), path));
        }
        wanted.extend(
            self.summary
                .as_deref()
                .map(|path| (MsaOutput::Summary, path)),
        );
        if let Some(path) = &self.picture {
            let format = files::format_named(path)
                .filter(|format| matches!(format, MsaFormat::Svg | MsaFormat::Png));
            let format = format.ok_or_else(|| {
                let name = Source::new(path);
                Error::Usage(format!("{name}: a picture's name must end in .svg or .png"))
            })?;
            wanted.push((MsaOutput::Whole(format), path));
        }
        let open = |(output, path): (MsaOutput, &Path)| {
            Ok((output, files.create(Some(path), content(output))?))
        };
        wanted.into_iter().map(open).collect()
    }

    fn format_of(&self, path: &Path) -> Result<MsaFormat> {
        let only = self.format.filter(|_| self.output.len() == 1);
        let format = only.or(files::format_named(path)).or(self.format);
        format.or((path == "-").then_some(MsaFormat::Maf)).ok_or_else(|| {
            Error::Usage(format!(
                "{}: the name does not say the format: end it in {}, or give --format; --core, --snps and --full write FASTA",
                path.display(),
                MsaFormat::SUFFIXES
            ))
        })
    }
}
