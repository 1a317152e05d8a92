//! Pictures and pages of results. Nothing here reads or writes a file.

mod alignment;
mod axis;
mod drawing;
mod options;
mod page;
mod plot;
mod reports;
mod synteny;
mod tree;

pub(crate) use self::axis::NamedStretch;
pub(crate) use self::drawing::PictureFormat;
pub(crate) use self::options::PlotOptions;
pub(crate) use self::page::Provenance;
pub(crate) use self::plot::{MAX_PANELS, Plot, PlotBuilder};
pub(crate) use self::reports::{AlignmentReport, DifferencesReport};
pub(crate) use self::synteny::{MAX_TRACKS, Synteny, SyntenyBuilder};
pub(crate) use self::tree::draw_tree;
