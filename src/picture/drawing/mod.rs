//! The one drawing layer: shapes and colours, written as SVG or PNG.

mod colour;
mod font;
mod format;
mod numbers;
mod raster;
mod ruler;
mod shapes;
mod svg;

pub(super) use self::colour::Colour;
pub(super) use self::font::{shorten, text_width};
pub(crate) use self::format::Format;
pub(super) use self::numbers::grouped;
pub(super) use self::ruler::Ruler;
pub(super) use self::shapes::{Align, Picture, Point, TextStyle};
