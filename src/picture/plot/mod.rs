//! Dot plots: a panel for each reference genome, with the query up its side.

mod axis;
mod frame;
mod layout;
mod marks;
mod panels;

pub(crate) use self::axis::Stretch;
pub(crate) use self::layout::{Choice, MAX_PANELS, PlotBuilder};
