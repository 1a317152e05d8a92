//! The list of commands in `mumph --help`, by task.

use std::fmt::Write;

use clap::Command;

pub(super) const TASKS: [(&str, &[&str]); 6] = [
    ("Index genomes", &["index", "info"]),
    ("Compare a query with a reference", &["diff", "map", "ems"]),
    (
        "Compare many genomes",
        &["align", "multi", "dist", "tree", "node"],
    ),
    ("Draw", &["plot"]),
    ("Stand in for MUMmer", &["mummer", "nucmer", "delta-filter"]),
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
