//! What differs between genomes: VCF, and the tables of `diff`.
