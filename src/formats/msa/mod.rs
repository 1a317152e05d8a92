//! Writing an alignment: MAF, XMFA and GFA, a summary and a picture.

mod gfa;
mod names;
mod node;
mod rows;
mod summary;

use std::io::{self, Write};
use std::path::Path;

use clap::ValueEnum;

pub(crate) use crate::msa::blocks::Blocks;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Format {
    Maf,
    Xmfa,
    Gfa,
    /// For `mumph node`, which can add genomes to it
    Node,
}

impl Format {
    /// The format that a file's name asks for, before any `.gz`.
    pub(crate) fn of(path: &Path) -> Option<Self> {
        let name = path.file_name()?.to_string_lossy().to_lowercase();
        let (_, suffix) = name.strip_suffix(".gz").unwrap_or(&name).rsplit_once('.')?;
        Self::from_str(suffix, false).ok()
    }
}

impl Blocks<'_> {
    pub(crate) fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        match format {
            Format::Maf => rows::write_maf(self, out),
            Format::Xmfa => rows::write_xmfa(self, out),
            Format::Gfa => gfa::write(self, out),
            Format::Node => self.node.write(out),
        }
    }
}
