//! Gapped alignments of two genomes: PAF, SAM, delta and chain.
