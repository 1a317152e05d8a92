//! The files that a picture can be.

use std::path::Path;

use super::shapes::Picture;
use super::{raster, svg};
use crate::error::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Svg,
    Png,
}

impl Format {
    /// The format that a file's name asks for, before any `.gz`.
    pub(crate) fn of(path: &Path) -> Result<Self> {
        let name = path.to_string_lossy().to_ascii_lowercase();
        match name.strip_suffix(".gz").unwrap_or(&name).rsplit_once('.') {
            Some((_, "svg")) => Ok(Self::Svg),
            Some((_, "png")) => Ok(Self::Png),
            _ => Err(Error::Usage(format!(
                "{}: a picture's name must end in .svg or .png",
                path.display()
            ))),
        }
    }
}

impl Picture {
    /// The bytes of the file.
    pub(crate) fn render(&self, format: Format) -> Vec<u8> {
        match format {
            Format::Svg => svg::Svg(self).to_string().into_bytes(),
            Format::Png => raster::png(self),
        }
    }
}
