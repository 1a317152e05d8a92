//! `mumph find`: which genomes have each of some sequences.

use std::ffi::OsString;
use std::io::{IsTerminal, Write};
use std::path::PathBuf;

use foldhash::HashSet;
use indicatif::ProgressBar;

use super::console::Console;
use super::extract::name_bytes;
use super::files::{Content, Files};
use super::index;
use super::pipeline::BATCH_WEIGHT;
use super::summary::Summary;
use crate::error::{Error, Result};
use crate::formats::destination::Destination;
use crate::formats::input::{self, GenomeBy, Sink, Source};
use crate::formats::screen::{self, COPIES_HEADER, Copies};
use crate::index::Index;
use crate::screen::{Answer, Finder, Reach, Thresholds};
use crate::seq::{GenomeId, PackedGenome, shown};

/// Find which genomes have each sequence, such as a gene, a plasmid or a primer
///
/// The table has a row for each copy in each genome. The rows of a copy that lies across the ends of
/// contigs have the note `split`.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  mumph find -x idx genes.fa --matrix genes.Rtab > genes.tsv
  mumph find -x idx primers.fa --min-identity 1 --min-coverage 1")]
pub(super) struct Args {
    /// An index, or a sequence file to index in memory
    #[arg(short = 'x', long, value_name = "INDEX", help_heading = "Input")]
    index: PathBuf,
    /// Files of the sequences to look for, plain or compressed [default: standard input]
    #[arg(value_name = "SEQUENCES", help_heading = "Input")]
    queries: Vec<PathBuf>,
    /// What makes a genome, if INDEX is a sequence file [default: file]
    #[arg(long, value_enum, value_name = "UNIT", help_heading = "Input")]
    genome_by: Option<GenomeBy>,

    /// The least share of a copy's columns that are equal
    #[arg(long, value_name = "SHARE", default_value_t = 0.8, value_parser = share, help_heading = "Finding")]
    min_identity: f64,
    /// The least share of the sequence that a copy holds
    #[arg(long, value_name = "SHARE", default_value_t = 0.8, value_parser = share, help_heading = "Finding")]
    min_coverage: f64,
    /// Look only in these genomes
    #[arg(
        long,
        value_name = "NAME,...",
        value_delimiter = ',',
        help_heading = "Finding"
    )]
    genomes: Option<Vec<OsString>>,

    /// Write the table to FILE; a .gz name compresses [default: standard output]
    #[arg(short, long, value_name = "FILE", help_heading = "Output")]
    output: Option<PathBuf>,
    /// Also write the number of copies of each sequence in each genome, as Roary's .Rtab
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    matrix: Option<PathBuf>,
    /// Also write the copies as FASTA, on the strand of the sequence
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    sequences: Option<PathBuf>,
}

fn share(text: &str) -> Result<f64, &'static str> {
    let share = text
        .parse()
        .ok()
        .filter(|share| (0.0..=1.0).contains(share));
    share.ok_or("expected a number from 0 to 1, such as 0.9 for 90%")
}

pub(super) fn run(args: Args, console: &Console) -> Result<()> {
    let mut queries = Vec::from_iter(args.queries.iter().map(Source::new));
    if queries.is_empty() {
        queries.push(Source::Stdin);
    }
    let inputs = [&[Source::new(&args.index)], &queries[..]].concat();
    let mut files = Files::new(&inputs, console)?;
    let mut table = files.create(args.output.as_deref(), Content::Only("tsv"))?;
    let mut optional = |path: &Option<PathBuf>, content| {
        (path
            .as_deref()
            .map(|path| files.create(Some(path), content)))
        .transpose()
    };
    let mut matrix = optional(&args.matrix, Content::Only("tsv"))?;
    let sequences = optional(&args.sequences, Content::Sequences)?;
    let index = &index::reference(
        &args.index,
        args.genome_by,
        console,
        &mut Summary::default(),
    )?;

    let names = args.genomes.as_deref().map(name_bytes);
    let chosen = (names.as_deref().map(|names| index.choose_genomes(names))).transpose()?;
    let mut genomes = Vec::from_iter((0..index.genomes() as u32).map(GenomeId));
    genomes.retain(|genome| chosen.as_ref().is_none_or(|chosen| chosen[genome.index()]));
    put(&mut table, COPIES_HEADER)?;
    if let Some(out) = &mut matrix {
        put(out, &index.checked(screen::matrix_header(index, &genomes))?)?;
    }
    let thresholds = Thresholds {
        identity: args.min_identity,
        coverage: args.min_coverage,
    };
    let mut run = Run {
        index,
        finder: Finder::new(index, thresholds, names),
        genomes,
        batch: PackedGenome::default(),
        // Rows that go to a terminal would tear a progress bar.
        bar: match args.output.is_some() || !std::io::stdout().is_terminal() {
            true => console.progress("finding", None),
            false => ProgressBar::hidden(),
        },
        table,
        matrix,
        sequences,
        tally: Tally::default(),
    };
    for query in &queries {
        if input::read(query, &mut run)?.letters == 0 {
            console.warn(format_args!(
                "{query}: the file has no sequence to look for"
            ));
        }
    }
    run.answer_batch()?;
    drop(run.bar);
    let outputs = [Some(run.table), run.matrix, run.sequences];
    (outputs.into_iter().flatten()).try_for_each(Destination::finish)?;
    run.tally.report(index, thresholds, console);
    Ok(())
}

fn put(out: &mut Destination, bytes: &[u8]) -> Result<()> {
    (out.write_all(bytes)).map_err(|error| Error::io(out.name(), error))
}

/// Gathers queries into batches, and writes their answers.
struct Run<'a> {
    index: &'a Index,
    finder: Finder<'a>,
    genomes: Vec<GenomeId>,
    batch: PackedGenome,
    bar: ProgressBar,
    table: Destination,
    matrix: Option<Destination>,
    sequences: Option<Destination>,
    tally: Tally,
}

impl Run<'_> {
    fn answer_batch(&mut self) -> Result<()> {
        let batch = std::mem::take(&mut self.batch);
        for (record, answer) in self.finder.find(&batch)?.iter().enumerate() {
            let copies = Copies {
                index: self.index,
                query: batch.record_name(record),
                query_len: batch.range(record).len(),
                copies: &answer.copies,
            };
            put(&mut self.table, &self.index.checked(copies.rows())?)?;
            if let Some(out) = &mut self.matrix {
                put(out, &copies.matrix_row(&self.genomes))?;
            }
            if let Some(out) = &mut self.sequences {
                let name = out.name().to_owned();
                copies.write_sequences(out, &name)?;
            }
            self.tally.add(copies.query, answer);
        }
        self.bar.inc(batch.dna.len() as u64);
        Ok(())
    }
}

impl Sink for Run<'_> {
    fn begin(&mut self, name: &[u8]) -> Result<()> {
        self.batch.begin(name);
        Ok(())
    }

    fn letters(&mut self, letters: &[u8]) -> Result<()> {
        self.batch.extend(letters);
        Ok(())
    }

    fn end(&mut self) -> Result<()> {
        self.batch.end();
        // A query has seeds in every genome.
        match self.batch.weight() * self.index.genomes().div_ceil(8) >= BATCH_WEIGHT {
            true => self.answer_batch(),
            false => Ok(()),
        }
    }
}

/// What the user is told at the end.
#[derive(Default)]
struct Tally {
    names: HashSet<Vec<u8>>,
    repeated_name: Option<Vec<u8>>,
    copies: usize,
    /// The queries whose seeds do not reach the threshold of identity.
    limited: Vec<(Vec<u8>, Reach)>,
}

impl Tally {
    fn add(&mut self, name: &[u8], answer: &Answer) {
        if !self.names.insert(name.to_vec()) {
            self.repeated_name.get_or_insert_with(|| name.to_vec());
        }
        self.copies += answer.copies.len();
        if let Some(reach) = answer.limit {
            self.limited.push((name.to_vec(), reach));
        }
    }

    fn report(&self, index: &Index, thresholds: Thresholds, console: &Console) {
        let remedy = |reach: &Reach| match reach.seed_len == index.shortest_match() {
            true => format!(
                "; the index finds no shorter match, so convert it with `mumph index {} --min-length 1 -o NEW`",
                index.name
            ),
            false => String::new(),
        };
        let (partly, unseeded): (Vec<_>, Vec<_>) =
            (self.limited.iter()).partition(|(_, reach)| reach.identity.is_some());
        let of_all = |some: &[_]| format!("{} of {} sequences", some.len(), self.names.len());
        if let Some((name, reach)) = unseeded.first() {
            console.warn(format_args!(
                "{} cannot be found, present or not: '{}' lacks the {} bases in a row that a search starts from{}",
                of_all(&unseeded),
                shown(name),
                reach.seed_len,
                remedy(reach)
            ));
        }
        let percent = |reach: &Reach| (100.0 * reach.identity.unwrap_or(1.0)).round() as u32;
        if let Some((name, reach)) = partly.iter().max_by_key(|(_, reach)| percent(reach)) {
            console.warn(format_args!(
                "{} may have copies above {}% identity that are missed: at worst those of '{}' under {}%, since a copy must share {} bases in a row with it{}",
                of_all(&partly),
                (1e4 * thresholds.identity).round() / 100.0,
                shown(name),
                percent(reach),
                reach.seed_len,
                remedy(reach)
            ));
        }
        if let Some(name) = &self.repeated_name {
            console.warn(format_args!(
                "two sequences are named '{}', so their rows cannot be told apart",
                shown(name)
            ));
        }
        if self.copies == 0 && !self.names.is_empty() {
            console.warn(format_args!(
                "no genome has a copy with an identity of {} and a coverage of {}",
                thresholds.identity, thresholds.coverage
            ));
        }
        console.close(format_args!("{} copies", self.copies));
    }
}
