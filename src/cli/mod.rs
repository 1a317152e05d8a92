//! The command line: arguments, messages and exit statuses. Not part of the library's interface.

mod abort;
mod align;
mod alignments;
mod choices;
mod commands;
mod console;
mod delta_filter;
mod diff;
mod distances;
mod ems;
mod files;
mod filter;
mod genomes;
mod glob;
mod help;
mod index;
mod indexing;
mod manual;
mod map;
mod memory;
mod msa_outputs;
mod multi;
mod mummer;
mod node;
mod nucmer;
mod pipeline;
mod plot;
mod queries;
mod report;
mod sizes;
mod streams;
mod summary;
mod tree;
mod watch;

pub use self::commands::main;
pub use self::memory::Allocator;
