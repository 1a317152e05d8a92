//! The formats of a whole alignment.

use std::path::Path;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum MsaFormat {
    Maf,
    Xmfa,
    Gfa,
    Vcf,
    Node,
    Html,
    Svg,
    Png,
}

impl MsaFormat {
    /// For a message.
    pub(crate) const SUFFIXES: &str = ".maf, .xmfa, .gfa, .vcf, .node, .html, .svg or .png";

    /// The format that a file's name asks for. A node is compressed already, so it cannot end in `.gz`.
    pub(crate) fn named(path: &Path) -> Option<Self> {
        let name = path.file_name()?.to_string_lossy().to_lowercase();
        let plain = name.strip_suffix(".gz");
        Some(match plain.unwrap_or(&name).rsplit_once('.')?.1 {
            "maf" => Self::Maf,
            "xmfa" => Self::Xmfa,
            "gfa" => Self::Gfa,
            "vcf" => Self::Vcf,
            "node" if plain.is_none() => Self::Node,
            "html" | "htm" => Self::Html,
            "svg" => Self::Svg,
            "png" => Self::Png,
            _ => return None,
        })
    }
}
