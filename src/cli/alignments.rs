//! What the commands which write alignments share.

use super::choices::choices;
use super::console::Console;
use crate::formats::alignments::{AlignmentFormat, CigarStyle, delta};
use crate::formats::input::Source;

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

/// Warns of an input that the first line of a delta file cannot name.
pub(super) fn warn_of_blanks(files: [&Source; 2], console: &Console) {
    for file in files.into_iter().filter(|file| delta::has_blank(file)) {
        console.warn(format_args!(
            "{file}: a delta file cannot hold a path with a blank, so show-snps and dnadiff will not find this file"
        ));
    }
}
