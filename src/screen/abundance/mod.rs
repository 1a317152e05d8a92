//! Estimates the share of each genome in a sample of reads.
//!
//! The search finds the stretches of the reads that the index has, and a fixed sample of their K-mers is
//! counted (`kmers`, `counts`). K-mers that the same genomes hold form a class (`classes`). A K-mer's count
//! is taken for a Poisson number, whose mean is the depths of the genomes that hold it, and a little from
//! errors (`likelihood`). Genomes join the mixture while they explain enough of the counts (`selection`).
//! Last, `covered` checks each against the sequence that is rarest in the index.

mod classes;
mod counts;
mod covered;
mod estimate;
mod kmers;
mod likelihood;
mod selection;

pub(crate) use self::counts::ReadCounter;
pub(crate) use self::estimate::{Abundance, abundances};
