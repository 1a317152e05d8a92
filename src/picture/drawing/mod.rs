//! The one drawing layer: shapes and colours, written as SVG or PNG. Pages hold the same SVG.

mod colour;
mod font;
mod format;
mod legend;
mod markup;
mod numbers;
mod raster;
mod ruler;
mod shapes;
mod svg;

pub(super) use self::colour::{Colour, RAMP_SHADES};
pub(super) use self::font::{printable, shorten, text_room, text_width};
pub(crate) use self::format::PictureFormat;
pub(super) use self::legend::LINE_HEIGHT;
pub(super) use self::markup::escaped;
pub(super) use self::numbers::{counted, enumerated, grouped, percent, round_below};
pub(super) use self::ruler::{RULER_HEIGHT, Ruler};
pub(super) use self::shapes::{Align, CanvasPoint, Picture, Ribbon, TextStyle};
pub(super) use self::svg::Svg;
