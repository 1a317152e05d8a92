//! The commands, and what every run does first and last.

use std::ffi::OsString;
use std::io::Write;
use std::path::Path;
use std::process::ExitCode;

use clap::parser::ValueSource;
use clap::{ArgMatches, CommandFactory, FromArgMatches, Parser, Subcommand};

use super::console::{self, Console};
use super::{
    abundance, align, delta_filter, diff, distances, ems, extract, filter, find, help, index,
    manual, map, multi, mummer, node, nucmer, plot, show, tree, watch,
};
use crate::error::{Error, Result};
use crate::formats::destination;

const EXAMPLES: &str = "\
Exit status: 0 success, 1 bad data or a failed read or write, 2 bad usage.

Examples:
  mumph -x reference.fa query.fa > anchors.tsv      compare two genomes
  mumph index genomes/*.fa.gz -o idx                index a collection once,
  zcat q.fa.gz | mumph -x idx > anchors.tsv         then filter any query through it
  mumph -x idx --per-genome -f paf q.fa.gz          MUMs against each genome, as PAF
  mumph diff reference.fa query.fa -o diff.html     what differs between two assemblies
  mumph align *.fa.gz -o snps.vcf                   the variants of many genomes";

/// Find the exact maximal unique matches (MUMs) between genomes, and compare genomes by them
///
/// With no command and no options, the matches are those of `mummer -mum -n -b -l 20`. Input is FASTA,
/// FASTQ, GenBank, EMBL or GFF3, plain or compressed. Positions are 0-based, half-open and on the forward strand.
#[derive(Parser)]
#[command(
    name = "mumph",
    bin_name = "mumph",
    version,
    after_help = EXAMPLES,
    override_usage = "mumph -x <INDEX> [OPTIONS] [QUERY]...\n       mumph <COMMAND> ...",
    arg_required_else_help = true,
    subcommand_negates_reqs = true,
    max_term_width = help::WIDTH
)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    filter: filter::Args,
    /// Threads to work with [default: the cores this process may use]
    #[arg(short, long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096), help_heading = "Running", display_order = 100)]
    threads: Option<u16>,
    /// Print errors only: no progress, warnings or hints
    #[arg(
        short,
        long,
        global = true,
        help_heading = "Running",
        display_order = 100
    )]
    quiet: bool,
    /// Let an output replace an input, or a file of sequences
    #[arg(long, global = true, help_heading = "Running", display_order = 100)]
    force: bool,
}

#[derive(Subcommand)]
#[allow(clippy::large_enum_variant, reason = "a process holds one command")]
enum Command {
    Index(index::Args),
    Info(index::InfoArgs),
    Extract(extract::Args),
    Find(find::Args),
    Abundance(abundance::Args),
    Ems(ems::Args),
    Mummer(mummer::Args),
    Map(map::Args),
    Diff(diff::Args),
    Nucmer(nucmer::Args),
    DeltaFilter(delta_filter::Args),
    ShowCoords(show::CoordsArgs),
    ShowSnps(show::SnpsArgs),
    Multi(multi::Args),
    Dist(distances::Args),
    Tree(tree::Args),
    Plot(plot::Args),
    Align(align::Args),
    Node(node::Args),
    Completions(manual::CompletionsArgs),
    Man(manual::ManArgs),
}

/// Runs the command line of this process.
pub fn main() -> ExitCode {
    let arguments = respelled(std::env::args_os().collect());
    if let Some(error) = help::mistyped_command(Cli::command, &arguments) {
        error.exit();
    }
    let outcome = match help::group_commands(Cli::command()).try_get_matches_from(arguments) {
        Ok(matches) => {
            let cli = Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
            destination::clean_up_on_signals();
            refuse_stray_options(&matches).and_then(|()| run(cli))
        }
        Err(error) if error.use_stderr() => error.exit(),
        // The help or the version, which is an output like any other.
        Err(text) => (text.print().and_then(|()| std::io::stdout().flush()))
            .map_err(|error| Error::io("<stdout>", error)),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) if destination::is_closed_stdout(&error) => ExitCode::SUCCESS,
        Err(error) => {
            watch::check();
            console::say(format_args!("{error}"));
            ExitCode::from(if let Error::Usage(_) = error { 2 } else { 1 })
        }
    }
}

/// Turns another program's arguments into ones that clap reads.
type Respell = fn(Vec<OsString>) -> Vec<OsString>;

/// The commands that act as one of MUMmer's programs, also through a link of that name.
const STAND_INS: [(&str, Respell); 5] = [
    ("mummer", mummer::respell_all),
    ("nucmer", nucmer::respell),
    ("delta-filter", std::convert::identity),
    ("show-coords", std::convert::identity),
    ("show-snps", std::convert::identity),
];

/// The arguments, with MUMmer's spelling turned into one that clap reads.
fn respelled(mut arguments: Vec<OsString>) -> Vec<OsString> {
    let program = arguments
        .first()
        .and_then(|path| Path::new(path).file_name());
    if let Some(&(name, _)) = STAND_INS
        .iter()
        .find(|(name, _)| program == Some(name.as_ref()))
    {
        arguments.insert(1, name.into());
    }
    let is_global = |argument: &OsString| {
        let argument = argument.to_string_lossy();
        argument.starts_with('-') || argument.parse::<u16>().is_ok()
    };
    if let Some(command) = (1..arguments.len()).find(|&at| !is_global(&arguments[at]))
        && let Some((_, respell)) = STAND_INS
            .iter()
            .find(|(name, _)| arguments[command] == *name)
    {
        let own = arguments.split_off(command + 1);
        arguments.extend(respell(own));
    }
    arguments
}

/// An option of the filter before a command would otherwise be ignored.
fn refuse_stray_options(matches: &ArgMatches) -> Result<()> {
    let Some(name) = matches.subcommand_name() else {
        return Ok(());
    };
    let command = Cli::command();
    let mut given = (command
        .get_arguments()
        .filter(|argument| !argument.is_global_set()))
    .filter(|argument| {
        matches.value_source(argument.get_id().as_str()) == Some(ValueSource::CommandLine)
    });
    given.next().map_or(Ok(()), |argument| {
        let option = argument.get_long().map_or("a query".into(), |long| format!("--{long}"));
        Err(Error::Usage(format!(
            "{option} stands before the command '{name}': put the command first, or write ./{name} for a file of that name"
        )))
    })
}

fn run(cli: Cli) -> Result<()> {
    let threads = match &cli.command {
        Some(Command::Mummer(args)) => cli.threads.or(args.threads()),
        _ => cli.threads,
    };
    let cores = || std::thread::available_parallelism().map_or(1, usize::from);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.map_or_else(cores, usize::from));
    pool.build_global()
        .map_err(|error| Error::Resources(format!("cannot start the threads: {error}")))?;
    let console = &Console::new(cli.quiet, cli.force);
    match cli.command {
        None => filter::run(cli.filter, console),
        Some(Command::Index(args)) => index::run(args, console),
        Some(Command::Info(args)) => index::info(args, console),
        Some(Command::Extract(args)) => extract::run(args, console),
        Some(Command::Find(args)) => find::run(args, console),
        Some(Command::Abundance(args)) => abundance::run(args, console),
        Some(Command::Ems(args)) => ems::run(args, console),
        Some(Command::Mummer(args)) => mummer::run(args, console),
        Some(Command::Map(args)) => map::run(args, console),
        Some(Command::Diff(args)) => diff::run(args, console),
        Some(Command::Nucmer(args)) => nucmer::run(args, console),
        Some(Command::DeltaFilter(args)) => delta_filter::run(args, console),
        Some(Command::ShowCoords(args)) => show::coords(args, console),
        Some(Command::ShowSnps(args)) => show::snps(args, console),
        Some(Command::Multi(args)) => multi::run(args, console),
        Some(Command::Dist(args)) => distances::run(args, console),
        Some(Command::Tree(args)) => tree::run(args, console),
        Some(Command::Plot(args)) => plot::run(args, console),
        Some(Command::Align(args)) => align::run(args, console),
        Some(Command::Node(args)) => node::run(args, console),
        Some(Command::Completions(args)) => manual::completions(args, Cli::command(), console),
        Some(Command::Man(args)) => manual::man(args, Cli::command(), console),
    }?;
    console.finish()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_arguments_are_consistent() {
        Cli::command().debug_assert();
    }

    #[test]
    fn each_command_is_listed_under_one_task() {
        let mumph = Cli::command();
        let mut commands: Vec<_> = mumph
            .get_subcommands()
            .map(|command| command.get_name())
            .collect();
        let mut listed = help::TASKS.map(|(_, names)| names).concat();
        commands.sort_unstable();
        listed.sort_unstable();
        assert_eq!(listed, commands);
    }

    /// The commands in a line of examples that run mumph, without redirections and the explanation.
    fn runs_in(line: &str) -> impl Iterator<Item = Vec<OsString>> {
        let script = line.trim().split("  ").next().unwrap();
        let runs = script.split(" | ").filter(|run| run.starts_with("mumph "));
        runs.map(|run| {
            run.split(" > ")
                .next()
                .unwrap()
                .split(' ')
                .map(OsString::from)
                .collect()
        })
    }

    #[test]
    fn each_help_ends_with_examples_that_are_valid() {
        let mut pending = vec![Cli::command()];
        while let Some(mut command) = pending.pop() {
            pending.extend(
                command
                    .get_subcommands()
                    .filter(|inner| !inner.is_hide_set())
                    .cloned(),
            );
            let name = command.get_name().to_owned();
            for help in [command.render_help(), command.render_long_help()] {
                let help = help.to_string();
                let last = help.trim_end().rsplit("\n\n").next().unwrap();
                assert!(last.starts_with("Example"), "{name}: {last}");
                let runs: Vec<_> = last.lines().flat_map(runs_in).collect();
                assert!(runs.iter().flatten().any(|word| *word == *name), "{name}");
                for run in runs {
                    let parsed = Cli::try_parse_from(respelled(run.clone()));
                    parsed.unwrap_or_else(|error| panic!("{run:?}: {error}"));
                }
            }
        }
    }
}
