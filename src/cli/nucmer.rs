//! `mumph nucmer`.

use std::ffi::OsString;

use super::console::Console;
use crate::error::{Error, Result};

#[derive(clap::Args)]
#[command(hide = true)]
pub(super) struct Args {}

pub(super) fn respell(arguments: Vec<OsString>) -> Vec<OsString> {
    arguments
}

pub(super) fn run(_: Args, _: &Console) -> Result<()> {
    Err(Error::Usage("this build has no `nucmer` command".into()))
}
