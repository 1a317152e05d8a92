//! The search for maximal matches in the run-length layout.

mod jump;
mod lane;
mod stages;

pub(super) use self::stages::Lanes;
