//! The tables that MUMmer's `show-coords` and `show-snps` make of a delta file.

mod coords;
mod differences;
mod layout;
mod selection;
mod snps;

pub(crate) use self::coords::{CoordsColumns, write_coords};
pub(crate) use self::differences::Sequences;
pub(crate) use self::layout::{Layout, percent_identity};
pub(crate) use self::selection::read_selection;
pub(crate) use self::snps::{SnpsOptions, write_snps};
