//! The files that a picture can be.

use super::shapes::Picture;
use super::{raster, svg};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PictureFormat {
    Svg,
    Png,
}

impl Picture {
    /// The bytes of the file.
    pub(crate) fn render(&self, format: PictureFormat) -> Vec<u8> {
        match format {
            PictureFormat::Svg => svg::Svg(self).to_string().into_bytes(),
            PictureFormat::Png => raster::png(self),
        }
    }
}
