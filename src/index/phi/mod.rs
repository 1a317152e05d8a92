//! φ and its inverse (Gagie, Navarro and Prezza 2020): from a suffix to its neighbours in sorted order.
//!
//! A search only asks for neighbours that share a match's length, so only those are kept. They are
//! derived from either layout on first use, and searches that list no occurrences never pay for them.

mod from_runs;
mod from_suffixes;
mod repeat;
mod scan;
mod table;

pub(super) use self::from_runs::from_runs;
pub(super) use self::from_suffixes::from_suffixes;
pub(crate) use self::repeat::Repeat;
pub(crate) use self::table::{Direction, Phi, PhiCache};
