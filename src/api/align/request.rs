//! The checks that come before the work of an alignment.

use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;

use super::options::AlignOptions;
use super::output::MsaOutput;
use crate::error::{Error, Result};
use crate::formats::input::Source;
use crate::formats::msa::{MsaFormat, mask, names};
use crate::formats::variants::VcfWriter;
use crate::msa::results::AlignedGenome;
use crate::msa::{self, CoreOptions};
use crate::seq::{self, shown};

/// What is wanted of some genomes, once all that could stop it has been checked.
pub(crate) struct Request {
    pub(super) outputs: Vec<MsaOutput>,
    /// The genomes' names as they are written.
    pub(super) names: Vec<Vec<u8>>,
    /// Each genome's file, if each has one.
    pub(super) paths: Option<Vec<PathBuf>>,
    pub(super) core: CoreOptions,
    /// Whether neither a name nor a mask says which genome is the reference.
    pub(super) any_reference: bool,
    pub(super) cluster_snps: u32,
    pub(crate) warnings: Vec<String>,
}

impl Request {
    /// `genomes` are in the order of output. `files` is empty, or has the file of each that has one
    /// of its own. `reads` has a message for each that looks like reads.
    pub(crate) fn new(
        genomes: &[&AlignedGenome],
        files: &[Option<PathBuf>],
        reads: Vec<String>,
        options: &AlignOptions,
        outputs: &[MsaOutput],
    ) -> Result<Self> {
        if genomes.is_empty() {
            return Err(Error::Usage("no genome is left to align".into()));
        }
        if !(0.0..=1.0).contains(&options.soft_core) {
            let share = options.soft_core;
            return Err(Error::Usage(format!(
                "the soft core is {share}, and must be a share from 0 to 1"
            )));
        }
        let mut warnings = refuse_reads(reads, options.keep_flagged)?;
        let given = genomes.iter().map(|genome| &genome.name[..]);
        let names = match options.plain_names {
            true => seq::plain_names(given).map_err(|clash| Error::Usage(clash.to_string()))?,
            false => given.map(Vec::from).collect(),
        };
        warnings.extend(check_names(genomes, &names, outputs)?);

        let wanted = options.reference.as_deref();
        let reference = wanted.map_or(Ok(0), |wanted| find(wanted, genomes, &names, files))?;
        let mask = options.mask.as_ref().map(Source::new);
        let mask = mask.map(|source| mask::read_mask(&source, genomes[reference]));
        let is_masked =
            |output: &MsaOutput| output.needs_table() || *output == MsaOutput::CoreBlocks;
        if mask.is_some() && !outputs.iter().any(is_masked) {
            warnings.push(
                "--mask changes only a VCF and the files of the core, and none is written".into(),
            );
        }
        if outputs.contains(&MsaOutput::Whole(MsaFormat::Vcf)) {
            vcf_writer(genomes[reference], &names)?;
        }
        let paths: Option<Vec<_>> = files
            .iter()
            .map(|path| path.clone().map(followed))
            .collect();
        Ok(Self {
            outputs: outputs.into(),
            names,
            paths: paths.filter(|paths| !paths.is_empty()),
            any_reference: wanted.is_none() && mask.is_none(),
            core: CoreOptions {
                reference,
                share: options.soft_core,
                mask: mask.transpose()?.unwrap_or_default(),
            },
            cluster_snps: options.cluster_snps,
            warnings,
        })
    }
}

/// Fails on the first message about `reads`, or returns them all as warnings if they are to be kept.
fn refuse_reads(reads: Vec<String>, keep: bool) -> Result<Vec<String>> {
    match reads.first().filter(|_| !keep) {
        None => Ok(reads),
        Some(message) => {
            let others = match reads.len() - 1 {
                0 => String::new(),
                more => format!(" (and so for {more} more)"),
            };
            let cause = format!("{message}{others}, or give --keep-flagged");
            Err(Error::input("the genomes", None, cause))
        }
    }
}

pub(super) fn vcf_writer(reference: &AlignedGenome, names: &[Vec<u8>]) -> Result<VcfWriter> {
    let samples: Vec<&[u8]> = names.iter().map(Vec::as_slice).collect();
    let file = format!("genome '{}'", shown(&reference.name));
    VcfWriter::new(&reference.packed(), &file, &samples)
}

/// Refuses names that an output could not tell apart, and warns of those that its readers mistake.
pub(super) fn check_names(
    genomes: &[&AlignedGenome],
    names: &[Vec<u8>],
    outputs: &[MsaOutput],
) -> Result<Vec<String>> {
    let records = || {
        genomes.iter().zip(names).flat_map(|(genome, name)| {
            (genome.records.iter()).map(move |record| (&name[..], &record.name[..]))
        })
    };
    let mut warnings = Vec::new();
    let mut warn_of = |signs: &[u8], fault: &str| {
        let holds = |name: &&Vec<u8>| name.iter().any(|byte| signs.contains(byte));
        let unfit: Vec<_> = names.iter().filter(holds).collect();
        if !unfit.is_empty() {
            warnings.push(format!(
                "{fault}, as in {}; give --plain-names",
                msa::listed(&unfit)
            ));
        }
    };
    if outputs.contains(&MsaOutput::Whole(MsaFormat::Maf)) {
        names::check_distinct(records(), names::maf, "MAF")?;
        warn_of(
            b".",
            "programs that read MAF cut a genome's name at its first dot",
        );
    }
    if outputs.contains(&MsaOutput::Whole(MsaFormat::Gfa)) {
        names::check_distinct(records(), names::gfa, "GFA")?;
    }
    if outputs
        .iter()
        .any(|output| matches!(output, MsaOutput::Fasta(_)))
    {
        let rows = names.iter().map(|name| (&name[..], &b""[..]));
        names::check_distinct(rows, |genome, _| names::word(genome), "FASTA")?;
        warn_of(
            b"(),:;",
            "programs that build trees cut or refuse a name with one of ( ) , : ;",
        );
    }
    if outputs.contains(&MsaOutput::Clusters) {
        warn_of(
            b",",
            "commas part the nearest genomes in the table of clusters, and a name has one",
        );
    }
    Ok(warnings)
}

/// The number of the genome that is `wanted` as the reference: by its name as it was given or as it
/// is written, or by its file.
fn find(
    wanted: &[u8],
    genomes: &[&AlignedGenome],
    names: &[Vec<u8>],
    files: &[Option<PathBuf>],
) -> Result<usize> {
    let given: Vec<_> = genomes.iter().map(|genome| genome.name.clone()).collect();
    let among = |names: &[Vec<u8>]| names.iter().position(|name| name == wanted);
    let path = PathBuf::from(std::ffi::OsStr::from_bytes(wanted));
    let by_file = files.iter().position(|file| file.as_ref() == Some(&path));
    (among(&given).or(among(names)).or(by_file)).ok_or_else(|| {
        Error::Usage(format!(
            "--reference: no genome is named '{}'; there are {}",
            shown(wanted),
            msa::listed(&given)
        ))
    })
}

/// The file that a symbolic link leads to. Workflow engines stage inputs as links, which do not outlive the job.
fn followed(path: PathBuf) -> PathBuf {
    match path.is_symlink() {
        true => path.canonicalize().unwrap_or(path),
        false => path,
    }
}
