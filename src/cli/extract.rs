//! `mumph extract`: genomes, records and regions of an index, as FASTA.

use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use foldhash::HashMap;

use super::console::Console;
use super::files::{Content, Files};
use super::summary::Summary;
use super::{index, watch};
use crate::error::{Error, Result};
use crate::formats::destination::Destination;
use crate::formats::input::{FileKind, Source};
use crate::formats::regions::{self, NamedRegion, Region};
use crate::index::Index;
use crate::seq::{GenomeId, Strand, shown};

/// Give back genomes, records or regions of an index, as FASTA
///
/// An index holds A, C, G and T in upper case, and N for every other letter. Apart from that, the output is
/// that of `samtools faidx` on the indexed files. With no region, genomes come whole.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  mumph extract idx chr1:1001-2000 --genomes K12
  mumph extract idx --bed genes.bed > genes.fa
  mumph extract idx --directory genomes")]
pub(super) struct Args {
    /// An index, or a sequence file
    #[arg(value_name = "INDEX", help_heading = "Input")]
    index: PathBuf,
    /// RECORD or RECORD:START-END, 1-based and inclusive
    #[arg(value_name = "REGION", help_heading = "Input")]
    regions: Vec<OsString>,
    /// More regions, with their strands in the sixth column
    #[arg(long, value_name = "FILE", help_heading = "Input")]
    bed: Option<PathBuf>,
    /// Take only from these genomes
    #[arg(
        long,
        value_name = "NAME,...",
        value_delimiter = ',',
        help_heading = "Input"
    )]
    genomes: Option<Vec<OsString>>,
    /// Write to FILE; a .gz name compresses [default: standard output]
    #[arg(short, long, value_name = "FILE", help_heading = "Output")]
    output: Option<PathBuf>,
    /// Write DIR/GENOME.fa for each genome
    #[arg(
        long,
        value_name = "DIR",
        conflicts_with = "output",
        help_heading = "Output"
    )]
    directory: Option<PathBuf>,
}

/// A record of the output.
struct Excerpt {
    genome: GenomeId,
    title: Vec<u8>,
    region: Region,
}

/// A region that the user has asked for.
struct Request<'a> {
    /// The first whose record exists counts.
    readings: Vec<NamedRegion>,
    /// As it was typed, or else the line of the BED file.
    text: Option<&'a [u8]>,
    line: Option<u64>,
}

/// The records of the chosen genomes that have some name: the genome, the record's number and its length.
type RecordsByName<'a> = HashMap<&'a [u8], Vec<(GenomeId, u64, u64)>>;

pub(super) fn run(args: Args, console: &Console) -> Result<()> {
    let bed = args.bed.as_ref().map(Source::new);
    let inputs = Vec::from_iter([Source::new(&args.index)].into_iter().chain(bed.clone()));
    let mut files = Files::new(&inputs, console)?;
    let out = (args.directory.is_none())
        .then(|| files.create(args.output.as_deref(), Content::Sequences))
        .transpose()?;
    let index = &match inputs[0].kind() {
        FileKind::Index(_) => Index::open_for_extraction(&args.index)?,
        _ => index::reference(&args.index, None, console, &mut Summary::default())?,
    };
    let mut requests = Vec::from_iter(args.regions.iter().map(|text| Request {
        readings: regions::readings(text.as_bytes()),
        text: Some(text.as_bytes()),
        line: None,
    }));
    if let Some(bed) = &bed {
        let rows = regions::read_bed(bed)?;
        if rows.is_empty() {
            console.warn(format_args!("{bed}: the file has no region"));
        }
        requests.extend(rows.into_iter().map(|(line, region)| Request {
            readings: vec![region],
            text: None,
            line: Some(line),
        }));
    }
    let chooser = Chooser {
        index,
        chosen: (args.genomes.as_deref())
            .map(|names| index.choose_genomes(&name_bytes(names)))
            .transpose()?,
        bed,
        console,
    };
    let mut excerpts = match requests.is_empty() && args.bed.is_none() {
        true => chooser.whole_genomes()?,
        false => chooser.excerpts(&requests)?,
    };

    let len = |excerpt: &Excerpt| excerpt.region.range.end - excerpt.region.range.start;
    let bar = (args.directory.is_some() || args.output.is_some())
        .then(|| console.progress("extracting", Some(excerpts.iter().map(len).sum())));
    let write = |mut out: Destination, excerpts: &[Excerpt]| {
        let name = out.name().to_owned();
        for excerpt in excerpts {
            (excerpt.region).write(index, &excerpt.title, &mut out, &name)?;
            bar.iter().for_each(|bar| bar.inc(len(excerpt)));
        }
        out.finish()
    };
    if let Some(folder) = &args.directory {
        excerpts.sort_by_key(|excerpt| excerpt.genome);
        let groups = Vec::from_iter(excerpts.chunk_by(|a, b| a.genome == b.genome));
        let genomes = groups.iter().map(|group| group[0].genome);
        let paths = paths_in(folder, index, genomes, console)?;
        std::fs::create_dir_all(folder).map_err(|error| Error::io(folder.display(), error))?;
        for (path, group) in paths.iter().zip(groups) {
            let out = Destination::create(Some(path), &[])?;
            write(out.joining(&console.outputs, watch::check), group)?;
        }
    }
    out.map_or(Ok(()), |out| write(out, &excerpts))
}

pub(super) fn name_bytes(names: &[OsString]) -> Vec<Vec<u8>> {
    names.iter().map(|name| name.as_bytes().into()).collect()
}

/// The file of each genome. None may exist, since it could be the very file that was indexed.
fn paths_in(
    folder: &Path,
    index: &Index,
    genomes: impl Iterator<Item = GenomeId>,
    console: &Console,
) -> Result<Vec<PathBuf>> {
    let mut owners = HashMap::default();
    let path_of = |genome: GenomeId| {
        let name = index.checked(index.catalog.genome_names.get(genome.0.into()))?;
        let stem = name
            .iter()
            .map(|&byte| if byte == b'/' { b'_' } else { byte });
        let path = folder.join(OsStr::from_bytes(&Vec::from_iter(stem.chain(*b".fa"))));
        let cause = match owners.insert(path.clone(), name) {
            Some(other) => format!(
                "the genomes '{}' and '{}' would share this file; extract one with --genomes and -o",
                shown(other),
                shown(name)
            ),
            None if path.exists() && !console.force => {
                "the file exists; name another folder, or give --force".into()
            }
            None => return Ok(path),
        };
        Err(Error::input(Source::new(path), None, cause))
    };
    genomes.map(path_of).collect()
}

/// Turns names into stretches of the index.
struct Chooser<'a> {
    index: &'a Index,
    /// For each genome, whether `--genomes` names it.
    chosen: Option<Vec<bool>>,
    bed: Option<Source>,
    console: &'a Console,
}

impl Chooser<'_> {
    /// Hands `visit` the name, genome, number and length of each record of the chosen genomes.
    fn for_each_record(&self, mut visit: impl FnMut(&[u8], GenomeId, u64, u64)) -> Result<()> {
        let (index, catalog) = (self.index, &self.index.catalog);
        for record in 0..catalog.records.len() {
            let [len, genome] = index.checked(catalog.records.get(record))?;
            if (self.chosen.as_ref()).is_none_or(|all| all.get(genome as usize) == Some(&true)) {
                let name = index.checked(catalog.record_names.get(record))?;
                visit(name, GenomeId(genome as u32), record, len);
            }
        }
        Ok(())
    }

    fn whole_genomes(&self) -> Result<Vec<Excerpt>> {
        let mut excerpts = Vec::new();
        self.for_each_record(|name, genome, record, len| {
            let (range, strand) = (0..len, Strand::Forward);
            excerpts.push(Excerpt {
                genome,
                title: name.to_vec(),
                region: Region {
                    record,
                    range,
                    strand,
                },
            });
        })?;
        Ok(excerpts)
    }

    fn excerpts(&self, requests: &[Request]) -> Result<Vec<Excerpt>> {
        let readings = requests.iter().flat_map(|request| &request.readings);
        let mut records: RecordsByName = readings.map(|one| (&one.record[..], vec![])).collect();
        self.for_each_record(|name, genome, record, len| {
            if let Some(found) = records.get_mut(name) {
                found.push((genome, record, len));
            }
        })?;
        let mut excerpts = Vec::new();
        for request in requests {
            self.resolve(request, &records, &mut excerpts)?;
        }
        Ok(excerpts)
    }

    fn resolve(
        &self,
        request: &Request,
        records: &RecordsByName,
        excerpts: &mut Vec<Excerpt>,
    ) -> Result<()> {
        let fault = |cause: String| match (&self.bed, request.line) {
            (Some(bed), line @ Some(_)) => Error::input(bed, line, cause),
            _ => Error::input(&self.index.name, None, cause),
        };
        let genome_name = |genome: GenomeId| {
            (self.index).checked(self.index.catalog.genome_names.get(genome.0.into()))
        };
        let mut readings = (request.readings.iter()).map(|one| (one, &records[&one.record[..]]));
        let Some((wanted, found)) = readings.find(|(_, found)| !found.is_empty()) else {
            let name = request.readings.last().map(|one| shown(&one.record));
            return Err(fault(format!(
                "no record {}is named '{}'; `mumph info --records` lists them, and --genomes gives genomes whole",
                if self.chosen.is_some() {
                    "of those genomes "
                } else {
                    ""
                },
                name.unwrap_or_default()
            )));
        };
        let name = shown(&wanted.record);
        let is_shared = found.iter().any(|other| other.0 != found[0].0);
        if is_shared && self.chosen.is_none() {
            return Err(fault(format!(
                "several genomes have a record '{name}': choose with --genomes, as in --genomes {}",
                shown(genome_name(found[0].0)?)
            )));
        } else if found.len() > 1 && !is_shared {
            let cause = format!(
                "{} records are named '{name}', and each is given",
                found.len()
            );
            self.console.warn(fault(cause));
        }
        for &(genome, record, len) in found {
            let (start, end) = (wanted.start, wanted.end.unwrap_or(len));
            let region = Region {
                record,
                range: start..end.min(len),
                strand: wanted.strand,
            };
            if start > 0 && start >= len {
                let cause =
                    format!("the region starts past the end of '{name}', which has {len} bases");
                return Err(fault(cause));
            } else if start >= end && wanted.end.is_some() {
                return Err(fault(format!(
                    "the region of '{name}' is empty, or ends before it starts"
                )));
            } else if end > len {
                let cause =
                    format!("the region is cut at the end of '{name}', which has {len} bases");
                self.console.warn(fault(cause));
            }
            let mut title = (request.text).map_or_else(|| region.title(&wanted.record), Vec::from);
            if is_shared {
                title.extend([b" ", genome_name(genome)?].concat());
            }
            excerpts.push(Excerpt {
                genome,
                title,
                region,
            });
        }
        Ok(())
    }
}
