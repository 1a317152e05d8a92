//! The list of commands in `mumph --help`, by task, and the help for a mistyped one.

use std::ffi::OsString;
use std::fmt::Write;
use std::path::Path;

use clap::Command;
use clap::error::{ContextKind, ErrorKind};

pub(super) const TASKS: [(&str, &[&str]); 7] = [
    ("Index genomes", &["index", "info"]),
    ("Ask an index", &["extract", "find", "abundance"]),
    ("Compare a query with a reference", &["diff", "map", "ems"]),
    (
        "Compare many genomes",
        &["align", "multi", "dist", "tree", "node"],
    ),
    ("Draw", &["plot"]),
    (
        "Stand in for MUMmer",
        &[
            "mummer",
            "nucmer",
            "delta-filter",
            "show-coords",
            "show-snps",
        ],
    ),
    ("Set up a shell", &["completions", "man"]),
];

/// The columns of help, and those before a command's description.
pub(super) const WIDTH: usize = 100;
const INDENT: usize = 16;

/// Replaces clap's one list of commands, which has no headings.
pub(super) fn group_commands(mumph: Command) -> Command {
    let heading = *mumph.get_styles().get_header();
    let name_style = *mumph.get_styles().get_literal();
    let mut lists = String::new();
    for (task, names) in TASKS {
        let _ = writeln!(lists, "{heading}{task}:{heading:#}");
        for command in names.iter().filter_map(|name| mumph.find_subcommand(name)) {
            let (name, width) = (command.get_name(), INDENT - 3);
            let about = command
                .get_about()
                .map(ToString::to_string)
                .unwrap_or_default();
            let _ = writeln!(
                lists,
                "  {name_style}{name:width$}{name_style:#}{}",
                wrapped(&about)
            );
        }
        lists.push('\n');
    }
    let template = format!(
        "{{about-with-newline}}\n{{usage-heading}} {{usage}}\n\n{lists}{{all-args}}{{after-help}}"
    );
    mumph
        .help_template(template)
        .mut_subcommands(|command| command.hide(true))
}

/// Each word after a blank, in lines that start at [`INDENT`].
fn wrapped(text: &str) -> String {
    let (mut lines, mut column) = (String::new(), INDENT - 1);
    for word in text.split_whitespace() {
        if column + 1 + word.len() > WIDTH {
            let _ = write!(lines, "\n{:1$}", "", INDENT - 1);
            column = INDENT - 1;
        }
        lines.extend([" ", word]);
        column += 1 + word.len();
    }
    lines
}

/// The error for a first word that is neither a command nor a file. The filter would take it for a query.
pub(super) fn mistyped_command(
    mumph: fn() -> Command,
    arguments: &[OsString],
) -> Option<clap::Error> {
    let is_word = |argument: &&OsString| {
        (argument.as_encoded_bytes().first()).is_some_and(u8::is_ascii_alphabetic)
    };
    let word = arguments.iter().skip(1).find(is_word)?.to_str()?;
    let is_command = TASKS.iter().any(|(_, names)| names.contains(&word));
    if is_command || word.contains(['.', '/']) || Path::new(word).exists() {
        return None;
    }
    // Without the filter's arguments, clap looks among the commands for a similar one.
    let mumph = mumph();
    let commands = Command::new("mumph")
        .args(mumph.get_arguments().filter(|one| one.is_global_set()))
        .subcommands(mumph.get_subcommands())
        .override_usage("mumph <COMMAND> ...");
    let error = commands.try_get_matches_from(arguments).err()?;
    let names_index = (arguments.iter().map(|one| one.as_encoded_bytes()))
        .any(|one| one.starts_with(b"-x") || one.starts_with(b"--index"));
    let has_suggestion = error.get(ContextKind::SuggestedSubcommand).is_some();
    (error.kind() == ErrorKind::InvalidSubcommand && (has_suggestion || !names_index))
        .then_some(error)
}
