//! Pictures and pages of results. Nothing here reads or writes a file.

mod alignment;
mod axis;
mod choice;
mod drawing;
mod page;
mod plot;
mod reports;
mod synteny;
mod tree;

pub(crate) use self::axis::Stretch;
pub(crate) use self::choice::Choice;
pub(crate) use self::drawing::Format;
pub(crate) use self::page::Provenance;
pub(crate) use self::plot::{MAX_PANELS, Plot, PlotBuilder};
pub(crate) use self::reports::{AlignmentReport, DifferencesReport};
pub(crate) use self::synteny::{MAX_LANES, Synteny, SyntenyBuilder};
pub(crate) use self::tree::draw_tree;
