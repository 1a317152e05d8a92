//! The table of `show-coords`: a row for each alignment.

use std::io::{self, Write};

use super::layout::{Layout, ends, percent, percent_identity};
use crate::formats::alignments::delta::DeltaFile;
use crate::pairwise::results::AlignmentOutline;
use crate::seq::{Side, Strand};

/// The columns that only an option adds.
#[derive(Clone, Copy, Default)]
pub(crate) struct CoordsColumns {
    pub(crate) lengths: bool,
    pub(crate) coverage: bool,
    pub(crate) directions: bool,
    pub(crate) overlaps: bool,
}

/// Writes the alignments with these `numbers`, in their order or along the side `sorted_by`.
pub(crate) fn write_coords(
    delta: &DeltaFile,
    numbers: impl IntoIterator<Item = usize>,
    sorted_by: Option<Side>,
    (layout, columns): (Layout, CoordsColumns),
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut titles = String::new();
    layout.push_group(&mut titles, 8, &["[S1]", "[E1]"]);
    layout.push_group(&mut titles, 8, &["[S2]", "[E2]"]);
    layout.push_group(&mut titles, 8, &["[LEN 1]", "[LEN 2]"]);
    layout.push_group(&mut titles, 8, &["[% IDY]"]);
    if columns.lengths {
        layout.push_group(&mut titles, 8, &["[LEN R]", "[LEN Q]"]);
    }
    if columns.coverage {
        layout.push_group(&mut titles, 8, &["[COV R]", "[COV Q]"]);
    }
    if columns.directions {
        titles += layout.directions_title();
    }
    titles += "[TAGS]";
    layout.write_header(delta, &titles, titles.len() + 4, out)?;

    let mut alignments = Vec::from_iter(numbers.into_iter().map(|at| &delta.alignments[at]));
    if let Some(side) = sorted_by {
        alignments.sort_by_key(|one| {
            [side, side.other()]
                .map(|side| (delta.names(one)[side as usize], ends(one)[side as usize][0]))
        });
    }
    let decimal = |percent: f32| format!("{percent:.2}");
    for alignment in alignments {
        let (lens, record_lens) = (
            Side::BOTH.map(|side| alignment.len(side)),
            delta.record_lens(alignment),
        );
        let mut line = String::new();
        for pair in ends(alignment).into_iter().chain([lens]) {
            layout.push_group(&mut line, 8, &pair);
        }
        // Only an alignment without errors is shown as 100.00.
        let ceiling = if alignment.errors > 0 { 99.99 } else { 100.0 };
        let identity = percent_identity(alignment).min(ceiling);
        layout.push_group(&mut line, 8, &[decimal(identity)]);
        if columns.lengths {
            layout.push_group(&mut line, 8, &record_lens);
        }
        if columns.coverage {
            let shares = [0, 1].map(|side| decimal(percent(lens[side], record_lens[side])));
            layout.push_group(&mut line, 8, &shares);
        }
        if columns.directions {
            line += layout.directions(alignment.strand);
        }
        out.write_all(line.as_bytes())?;
        out.write_all(&delta.names(alignment).join(&b'\t'))?;
        if columns.overlaps {
            write!(out, "\t{}", overlap(alignment, record_lens))?;
        }
        writeln!(out)?;
    }
    Ok(())
}

/// How two records overlap, if their alignment comes within a twentieth of its length of their ends.
fn overlap(alignment: &AlignmentOutline, record_lens: [u64; 2]) -> &'static str {
    let margin = alignment
        .len(Side::Reference)
        .max(alignment.len(Side::Query))
        / 20;
    let [reference, mut query] = [0, 1].map(|side| {
        let range = &alignment.ranges[side];
        [range.start, record_lens[side] - range.end].map(|left_over| left_over < margin)
    });
    if alignment.strand == Strand::Reverse {
        query.reverse();
    }
    match (reference, query) {
        ([true, true], [true, true]) => "[IDENTITY]",
        (_, [true, true]) => "[CONTAINS]",
        ([true, true], _) => "[CONTAINED]",
        ([true, _], [_, true]) => "[BEGIN]",
        ([_, true], [true, _]) => "[END]",
        _ => "",
    }
}
