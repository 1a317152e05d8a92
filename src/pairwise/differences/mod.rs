//! What the alignments of two genomes say: selections, variants and rearrangements.
