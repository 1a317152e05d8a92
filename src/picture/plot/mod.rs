//! Dot plots: a panel for each reference genome, with the query up its side.

mod frame;
mod layout;
mod marks;
mod panels;
mod zooming;

pub(crate) use self::layout::{MAX_PANELS, Plot, PlotBuilder};
