//! The words of every other layer: letters, strands, positions, genomes and matches.

pub(crate) mod cpu;
pub(crate) mod dna;
mod matches;
mod names;
mod packed;
mod positions;
pub(crate) mod ranges;
mod spelled;
mod strand;

pub(crate) use self::matches::{Match, Side};
pub(crate) use self::names::{NameList, plain_names, shown};
pub(crate) use self::packed::{MAX_RECORD_LEN, PackedGenome};
pub(crate) use self::positions::{GenomeId, TextPos};
pub use self::spelled::Genome;
pub(crate) use self::spelled::Record;
pub use self::strand::Strand;
