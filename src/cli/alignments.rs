//! The options that the commands which write alignments share.

use super::choices::choices;
use crate::formats::alignments::{AlignmentFormat, CigarStyle};

choices!(AlignmentFormat {
    Paf = "paf" "minimap2's table, with CIGAR and cs strings",
    Sam = "sam" "For samtools and genome browsers",
    Delta = "delta" "For MUMmer's show-coords, show-snps and dnadiff",
    Chain = "chain" "For lifting positions from the reference to the query",
});

choices!(CigarStyle {
    Exact = "eqx" "= and X, as SyRI needs",
    Match = "m" "M for both, as paftools.js liftover needs",
});
