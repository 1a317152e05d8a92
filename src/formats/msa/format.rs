//! The formats of a whole alignment.

use std::path::Path;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum MsaFormat {
    Maf,
    Xmfa,
    Gfa,
    Node,
}

impl MsaFormat {
    /// The format that a file's name asks for, before any `.gz`.
    pub(crate) fn of(path: &Path) -> Option<Self> {
        let name = path.file_name()?.to_string_lossy().to_lowercase();
        match name
            .strip_suffix(".gz")
            .unwrap_or(&name)
            .rsplit_once('.')?
            .1
        {
            "maf" => Some(Self::Maf),
            "xmfa" => Some(Self::Xmfa),
            "gfa" => Some(Self::Gfa),
            "node" => Some(Self::Node),
            _ => None,
        }
    }
}
