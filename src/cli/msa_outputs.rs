//! The outputs of `mumph align` and `mumph node export`.

use std::ffi::OsString;
use std::io::Write;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::choices::choices;
use super::console::Console;
use super::files::{self, Content, Files};
use super::streams::{deliver, deliver_with};
use crate::error::{Error, Result};
use crate::formats::destination::Destination;
use crate::formats::input::{GenomeBy, GenomeFile, Source};
use crate::formats::msa::snps::{self, FastaColumns};
use crate::formats::msa::{MsaFormat, gfa, mask, names, rows, summary};
use crate::formats::variants;
use crate::msa::results::{AlignedGenome, Blocks, Coverage, SnpDistances, SnpTable};
use crate::msa::{self, Concern, CoreOptions, Node};
use crate::picture::{AlignmentReport, PictureFormat, Provenance};
use crate::seq::{self, shown};

choices!(MsaFormat {
    Maf = "maf" "Blocks of rows named genome.record",
    Xmfa = "xmfa" "Blocks as Mauve writes them",
    Gfa = "gfa" "A graph with a path for each record",
    Vcf = "vcf" "SNPs against the reference, with a haploid sample for each genome",
    Node = "node" "For `mumph node`, which can add genomes to it",
});

choices!(PictureFormat {
    Svg = "svg" "A drawing that scales",
    Png = "png" "Pixels",
});

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub(super) struct OutputArgs {
    /// Write a .maf, .xmfa, .gfa, .vcf or .node file; may repeat; .gz compresses [default: standard output, unless a report or a file of the core is asked for]
    #[arg(short, long, value_name = "FILE")]
    output: Vec<PathBuf>,
    /// The format of the output; with several, of those whose names do not say [default for standard output: maf]
    #[arg(short, long, value_enum)]
    format: Option<MsaFormat>,
    /// Write a table of each genome's aligned share, the core's size and the number of blocks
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
    /// The genome whose order and positions these files and the VCF follow [default: the first]
    #[arg(long, value_name = "NAME")]
    reference: Option<OsString>,
    /// A core column has a base of at least this share of the genomes
    #[arg(long, value_name = "SHARE", default_value_t = 0.95, value_parser = parse_share)]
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

/// What a file holds.
#[derive(Clone, Copy, PartialEq)]
enum MsaOutput {
    Whole(MsaFormat),
    Summary,
    Picture(PictureFormat),
    CoreBlocks,
    Fasta(FastaColumns),
    ConstantSites,
    SnpDistances,
    Report,
}

impl MsaOutput {
    fn content(self) -> Content {
        match self {
            Self::Whole(MsaFormat::Node) => Content::Node,
            Self::Fasta(_) => Content::Sequences,
            Self::Summary | Self::SnpDistances => Content::Only("tsv"),
            Self::Report => Content::Only("html"),
            _ => Content::Text,
        }
    }

    fn needs_blocks(self) -> bool {
        use MsaFormat::{Gfa, Maf, Xmfa};
        matches!(
            self,
            Self::Whole(Maf | Xmfa | Gfa) | Self::Summary | Self::Picture(_) | Self::CoreBlocks
        )
    }

    /// Whether `--soft-core` decides its columns.
    fn is_of_core(self) -> bool {
        use FastaColumns::{Core, Snps};
        matches!(
            self,
            Self::Fasta(Core | Snps) | Self::ConstantSites | Self::SnpDistances | Self::Report
        )
    }

    fn needs_table(self) -> bool {
        self.is_of_core() || matches!(self, Self::Whole(MsaFormat::Vcf) | Self::Fasta(_))
    }
}

/// Every output of a run, opened before its work.
pub(super) struct Outputs<'a> {
    args: &'a OutputArgs,
    files: Vec<(MsaOutput, Destination)>,
}

impl OutputArgs {
    /// The mask, if there is one.
    pub(super) fn input(&self) -> Option<Source> {
        self.core.mask.as_ref().map(Source::new)
    }

    pub(super) fn create(&self, files: &mut Files) -> Result<Outputs<'_>> {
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
            (MsaOutput::Report, &self.report),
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
            let format = files::format_named(path).ok_or_else(|| {
                let name = Source::new(path);
                Error::Usage(format!("{name}: a picture's name must end in .svg or .png"))
            })?;
            wanted.push((MsaOutput::Picture(format), path));
        }
        let open = |(output, path): (MsaOutput, &Path)| {
            Ok((output, files.create(Some(path), output.content())?))
        };
        Ok(Outputs {
            args: self,
            files: wanted.into_iter().map(open).collect::<Result<_>>()?,
        })
    }

    fn format_of(&self, path: &Path) -> Result<MsaFormat> {
        let only = self.format.filter(|_| self.output.len() == 1);
        let format = only.or(files::format_named(path)).or(self.format);
        format.or((path == "-").then_some(MsaFormat::Maf)).ok_or_else(|| {
            Error::Usage(format!(
                "{}: the name does not say the format: end it in .maf, .xmfa, .gfa, .vcf or .node, or give --format; --core, --snps and --full write FASTA",
                path.display()
            ))
        })
    }
}

/// The outputs, once all that could stop them has been checked.
pub(super) struct CheckedOutputs {
    files: Vec<(MsaOutput, Destination)>,
    /// The genomes' names as they are written.
    names: Vec<Vec<u8>>,
    /// Each genome's file, if each has one.
    paths: Option<Vec<PathBuf>>,
    core: CoreOptions,
    vcf: Option<variants::VcfWriter>,
}

impl Outputs<'_> {
    fn has(&self, test: impl Fn(MsaOutput) -> bool) -> bool {
        self.files.iter().any(|(output, _)| test(*output))
    }

    /// `genomes` are in the order of output, and `inputs` are their files, or none.
    pub(super) fn check(
        self,
        genomes: &[AlignedGenome],
        (inputs, by): (&[GenomeFile], GenomeBy),
        console: &Console,
    ) -> Result<CheckedOutputs> {
        let given = genomes.iter().map(|genome| &genome.name[..]);
        let names = match self.args.plain_names {
            true => seq::plain_names(given).map_err(|clash| Error::Usage(clash.to_string()))?,
            false => given.map(Vec::from).collect(),
        };
        self.check_names(genomes, &names, console)?;
        let path_of = |file: &GenomeFile| match &file.source {
            Source::Path(path) if by == GenomeBy::File && path.is_file() => Some(path.clone()),
            _ => None,
        };
        let paths: Option<Vec<_>> = inputs.iter().map(path_of).collect();
        let paths = paths.filter(|paths| !paths.is_empty());

        let reference = self.reference(genomes, &names, paths.as_deref())?;
        let mask = self
            .args
            .input()
            .map(|source| mask::read_mask(&source, &genomes[reference]));
        if mask.is_some()
            && !self.has(|output| output.needs_table() || output == MsaOutput::CoreBlocks)
        {
            console
                .warn("--mask changes only a VCF and the files of the core, and none is written");
        }
        let vcf = self
            .has(|output| output == MsaOutput::Whole(MsaFormat::Vcf))
            .then(|| {
                let samples: Vec<&[u8]> = names.iter().map(Vec::as_slice).collect();
                let file = format!("genome '{}'", shown(&genomes[reference].name));
                variants::VcfWriter::new(&genomes[reference].packed(), &file, &samples)
                    .inspect(|vcf| vcf.warning.iter().for_each(|warning| console.warn(warning)))
            });
        Ok(CheckedOutputs {
            core: CoreOptions {
                reference,
                share: self.args.core.soft_core,
                mask: mask.transpose()?.unwrap_or_default(),
            },
            vcf: vcf.transpose()?,
            files: self.files,
            names,
            paths: paths.map(|paths| paths.into_iter().map(followed).collect()),
        })
    }

    fn check_names(
        &self,
        genomes: &[AlignedGenome],
        names: &[Vec<u8>],
        console: &Console,
    ) -> Result<()> {
        let records = || {
            genomes.iter().zip(names).flat_map(|(genome, name)| {
                (genome.records.iter()).map(move |record| (&name[..], &record.name[..]))
            })
        };
        let warn_of = |signs: &[u8], fault: &str| {
            let holds = |name: &&Vec<u8>| name.iter().any(|byte| signs.contains(byte));
            let unfit: Vec<_> = names.iter().filter(holds).collect();
            if !unfit.is_empty() {
                console.warn(format_args!(
                    "{fault}, as in {}; give --plain-names",
                    msa::listed(&unfit)
                ));
            }
        };
        if self.has(|output| output == MsaOutput::Whole(MsaFormat::Maf)) {
            names::check_distinct(records(), names::maf, "MAF")?;
            warn_of(
                b".",
                "programs that read MAF cut a genome's name at its first dot",
            );
        }
        if self.has(|output| output == MsaOutput::Whole(MsaFormat::Gfa)) {
            names::check_distinct(records(), names::gfa, "GFA")?;
        }
        if self.has(|output| matches!(output, MsaOutput::Fasta(_))) {
            let rows = names.iter().map(|name| (&name[..], &b""[..]));
            names::check_distinct(rows, |genome, _| names::word(genome), "FASTA")?;
            warn_of(
                b"(),:;",
                "programs that build trees cut or refuse a name with one of ( ) , : ;",
            );
        }
        Ok(())
    }

    /// The number of the genome that `--reference` names: as it was given, as it is written, or by its file.
    fn reference(
        &self,
        genomes: &[AlignedGenome],
        names: &[Vec<u8>],
        paths: Option<&[PathBuf]>,
    ) -> Result<usize> {
        let Some(wanted) = &self.args.core.reference else {
            return Ok(0);
        };
        let given: Vec<_> = genomes.iter().map(|genome| genome.name.clone()).collect();
        let among = |names: &[Vec<u8>]| names.iter().position(|name| name == wanted.as_bytes());
        let by_file = || paths?.iter().position(|path| path == wanted);
        (among(&given).or(among(names)).or_else(by_file)).ok_or_else(|| {
            Error::Usage(format!(
                "--reference: no genome is named '{}'; there are {}",
                shown(wanted.as_bytes()),
                msa::listed(&given)
            ))
        })
    }
}

/// What the outputs are read from. Each part is made only if one of them needs it.
struct Readings<'a> {
    node: &'a Node,
    coverage: Coverage,
    blocks: Option<Blocks<'a>>,
    table: Option<SnpTable>,
    distances: Option<SnpDistances>,
    warnings: Vec<String>,
}

impl CheckedOutputs {
    /// `node` has the genomes that were checked, in their order.
    pub(super) fn write(mut self, mut node: Node, console: &Console) -> Result<()> {
        let (nodes, files): (Vec<_>, Vec<_>) = (std::mem::take(&mut self.files).into_iter())
            .partition(|(output, _)| *output == MsaOutput::Whole(MsaFormat::Node));
        // A node keeps the names that were given, so that later steps find its genomes.
        let write_node = |(_, out)| deliver_with(out, |out| node.write(out));
        let mut results: Vec<_> = nodes.into_iter().map(write_node).collect();
        for (member, name) in node.members.iter_mut().zip(&self.names) {
            member.name.clone_from(name);
        }

        let outputs: Vec<MsaOutput> = files.iter().map(|(output, _)| *output).collect();
        let mut readings = self.readings(&node, &outputs);
        for concern in readings.concerns(&outputs) {
            console.warn(&concern);
            readings.warnings.push(concern.to_string());
        }
        let written = files.into_par_iter();
        results.par_extend(written.map(|(output, out)| self.write_one(output, out, &readings)));
        results.into_iter().collect::<Result<()>>()?;
        console.close(format_args!(
            "wrote the alignment of {} genomes",
            self.names.len()
        ));
        Ok(())
    }

    fn readings<'a>(&self, node: &'a Node, outputs: &[MsaOutput]) -> Readings<'a> {
        let wants = |test: fn(MsaOutput) -> bool| outputs.iter().copied().any(test);
        let coverage = Coverage::new(node);
        let table =
            wants(MsaOutput::needs_table).then(|| SnpTable::new(node, &coverage, &self.core));
        let counted = table.as_ref().filter(|_| {
            wants(|output| matches!(output, MsaOutput::SnpDistances | MsaOutput::Report))
        });
        Readings {
            node,
            blocks: wants(MsaOutput::needs_blocks).then(|| Blocks::new(node)),
            distances: counted.map(SnpDistances::new),
            warnings: Vec::new(),
            coverage,
            table,
        }
    }

    fn write_one(
        &self,
        output: MsaOutput,
        mut out: Destination,
        readings: &Readings,
    ) -> Result<()> {
        const MADE: &str = "what an output needs has been made";
        let blocks = || readings.blocks.as_ref().expect(MADE);
        let table = || readings.table.as_ref().expect(MADE);
        let distances = || readings.distances.as_ref().expect(MADE);
        let names: Vec<&[u8]> = readings.node.names().collect();
        let (paths, file) = (self.paths.as_deref(), out.name().to_owned());
        let text: &mut dyn Write = &mut out;
        let written = match output {
            MsaOutput::Whole(MsaFormat::Maf) => rows::write_maf(blocks(), text),
            MsaOutput::Whole(MsaFormat::Xmfa) => {
                rows::write_xmfa(blocks(), &blocks().blocks, paths, text)
            }
            MsaOutput::Whole(MsaFormat::Gfa) => gfa::write(blocks(), text),
            MsaOutput::Whole(MsaFormat::Node) => readings.node.write(text),
            MsaOutput::Whole(MsaFormat::Vcf) => {
                snps::write_vcf(table(), self.vcf.as_ref().expect(MADE), &file, text)?;
                Ok(())
            }
            MsaOutput::Summary => summary::write(blocks(), &readings.coverage, text),
            MsaOutput::Picture(format) => return deliver(out, &blocks().picture().render(format)),
            MsaOutput::CoreBlocks => {
                let core = blocks().core(&self.core.masked_columns(readings.node));
                rows::write_xmfa(blocks(), &core, paths, text)
            }
            MsaOutput::Fasta(columns) => snps::write_fasta(table(), columns, &names, text),
            MsaOutput::ConstantSites => snps::write_constant_sites(table(), text),
            MsaOutput::SnpDistances => snps::write_distances(distances(), &names, text),
            MsaOutput::Report => {
                let core = table().summary(&readings.coverage);
                let report = AlignmentReport {
                    node: readings.node,
                    tree: &distances().tree(&names, &core.core_bases),
                    distances: distances(),
                    core: &core,
                };
                text.write_all(&report.page(&readings.warnings, &Provenance::of_this_run()))
            }
        };
        written.map_err(|error| Error::io(file, error))?;
        out.finish()
    }
}

impl Readings<'_> {
    fn concerns(&self, outputs: &[MsaOutput]) -> Vec<Concern> {
        let (node, coverage) = (self.node, &self.coverage);
        let mut concerns = Concern::of_coverage(node, coverage);
        let table =
            (self.table.as_ref()).filter(|_| outputs.iter().any(|output| output.is_of_core()));
        let in_all = outputs
            .contains(&MsaOutput::CoreBlocks)
            .then(|| coverage.count_shared_by(node.members.len()));
        let smallest = table
            .map(SnpTable::core_len)
            .into_iter()
            .chain(in_all)
            .min();
        concerns.extend(smallest.and_then(|columns| Concern::of_core(node, coverage, columns)));
        if outputs.contains(&MsaOutput::Fasta(FastaColumns::Snps)) {
            concerns.extend(table.and_then(Concern::of_snps));
        }
        concerns.extend(
            (self.distances.as_ref()).and_then(|distances| Concern::of_distances(node, distances)),
        );
        concerns
    }
}

/// The file that a symbolic link leads to. Workflow engines stage inputs as links, which do not outlive the job.
fn followed(path: PathBuf) -> PathBuf {
    match path.is_symlink() {
        true => path.canonicalize().unwrap_or(path),
        false => path,
    }
}
