//! Shell completions and the man page.

use std::path::PathBuf;

use clap::Command;
use clap_mangen::Man;

use super::console::Console;
use super::files::{Content, Files};
use super::streams::deliver;
use crate::error::{Error, Result};

/// Print the completion script for a shell
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  mumph completions bash -o ~/.local/share/bash-completion/completions/mumph"
)]
pub(super) struct CompletionsArgs {
    /// The shell
    shell: clap_complete::Shell,
    /// Write to FILE [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

/// Print the man page of mumph, or of one of its commands
#[derive(clap::Args)]
#[command(after_help = "Example:\n  mumph man index | man -l -")]
pub(super) struct ManArgs {
    /// The command
    command: Option<String>,
    /// Write to FILE; a .gz name compresses [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

pub(super) fn completions(
    args: CompletionsArgs,
    mut mumph: Command,
    console: &Console,
) -> Result<()> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut mumph, "mumph", &mut script);
    deliver(
        Files::new(&[], console)?.create(args.output.as_deref(), Content::Text)?,
        &script,
    )
}

pub(super) fn man(args: ManArgs, mumph: Command, console: &Console) -> Result<()> {
    let mut command = mumph.disable_help_subcommand(true);
    command.build();
    if let Some(name) = args.command {
        let found = command.find_subcommand(&name).cloned();
        command = found.ok_or_else(|| Error::Usage(format!("there is no command '{name}'")))?;
    }
    let (out, mut page) = (
        Files::new(&[], console)?.create(args.output.as_deref(), Content::Text)?,
        Vec::new(),
    );
    Man::new(command)
        .render(&mut page)
        .map_err(|source| Error::io(out.name(), source))?;
    deliver(out, &page)
}
