//! What the two tables share: how their cells are set, and how they describe an alignment.

use std::fmt::Display;
use std::io::{self, Write};

use crate::formats::alignments::delta::DeltaFile;
use crate::pairwise::results::AlignmentOutline;
use crate::seq::Strand;

/// How a table is set. The default has a header, and pads its cells with blanks.
#[derive(Clone, Copy, Default)]
pub(crate) struct Layout {
    pub(crate) has_tabs: bool,
    pub(crate) omits_header: bool,
}

impl Layout {
    /// Writes the delta file's first two lines, and the `titles` of the columns.
    pub(super) fn write_header(
        self,
        delta: &DeltaFile,
        titles: &str,
        rule_len: usize,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        if self.omits_header {
            return Ok(());
        }
        out.write_all(&delta.header)?;
        match self.has_tabs {
            true => writeln!(out, "\n{titles}"),
            false => writeln!(out, "\n{titles}\n{}", "=".repeat(rule_len)),
        }
    }

    /// Appends a group of cells, each at least `width` wide unless tabs part them.
    pub(super) fn push_group(self, line: &mut String, width: usize, cells: &[impl Display]) {
        for cell in cells {
            *line += &match self.has_tabs {
                true => format!("{cell}\t"),
                false => format!("{cell:>width$} "),
            };
        }
        if !self.has_tabs {
            *line += " | ";
        }
    }

    /// The title of the cells that [`directions`](Self::directions) gives.
    pub(super) fn directions_title(self) -> &'static str {
        if self.has_tabs { "[FRM]\t" } else { "[FRM]  " }
    }

    /// The direction of the reference, and that of the query.
    pub(super) fn directions(self, strand: Strand) -> &'static str {
        match (self.has_tabs, strand) {
            (true, Strand::Forward) => "1\t1\t",
            (true, Strand::Reverse) => "1\t-1\t",
            (false, Strand::Forward) => " 1  1  ",
            (false, Strand::Reverse) => " 1 -1  ",
        }
    }
}

/// An alignment's first and last 1-based position in the reference, and in the query.
pub(super) fn ends(alignment: &AlignmentOutline) -> [[u64; 2]; 2] {
    let [reference, mut query] =
        (alignment.ranges.each_ref()).map(|range| [range.start + 1, range.end]);
    if alignment.strand == Strand::Reverse {
        query.reverse();
    }
    [reference, query]
}

/// In single precision, to round as `show-coords` does.
pub(crate) fn percent_identity(alignment: &AlignmentOutline) -> f32 {
    percent(alignment.columns - alignment.errors, alignment.columns)
}

pub(super) fn percent(part: u64, whole: u64) -> f32 {
    100.0 * (part as f32 / whole as f32)
}
