//! The table of `show-snps`: a row for each column of an alignment in which the two sides differ.

use std::io::{self, Write};

use super::differences::{Difference, GAP, Sequences};
use super::layout::Layout;
use crate::formats::alignments::delta::DeltaFile;
use crate::seq::{Side, Strand};

/// Which rows and columns the table has.
#[derive(Clone, Copy)]
pub(crate) struct SnpsOptions {
    /// Also the side on which the distance to the next difference is measured.
    pub(crate) sorted_by: Side,
    /// Leaves out the differences that another alignment overlaps, and the two columns that count those.
    pub(crate) only_unique: bool,
    pub(crate) omits_indels: bool,
    pub(crate) lengths: bool,
    /// The letters to give on each side of a difference.
    pub(crate) context: usize,
}

struct Row {
    difference: Difference,
    alignment: usize,
    /// The distance to the next difference or to the alignment's end.
    clearance: u64,
    /// On each side, the other alignments that hold its position.
    others: [usize; 2],
}

/// Writes the differences of the alignments with these `numbers`.
pub(crate) fn write_snps(
    delta: &DeltaFile,
    numbers: &[usize],
    sequences: &Sequences,
    (layout, options): (Layout, SnpsOptions),
    out: &mut dyn Write,
) -> io::Result<()> {
    let context_width = (2 * options.context + 1).max(7) + 1;
    let mut titles = String::from(match layout.has_tabs {
        true => "[P1]\t[SUB]\t[SUB]\t[P2]\t",
        false => "    [P1]  [SUB]  [P2]      | ",
    });
    layout.push_group(&mut titles, 8, &["[BUFF]", "[DIST]"]);
    if !options.only_unique {
        layout.push_group(&mut titles, 4, &["[R]", "[Q]"]);
    }
    if options.lengths {
        layout.push_group(&mut titles, 8, &["[LEN R]", "[LEN Q]"]);
    }
    if options.context > 0 {
        layout.push_group(&mut titles, context_width, &["[CTX R]", "[CTX Q]"]);
    }
    titles.extend([layout.directions_title(), "[TAGS]"]);
    layout.write_header(delta, &titles, titles.len() + 4, out)?;

    for row in rows(delta, numbers, sequences, options) {
        let alignment = &delta.alignments[row.alignment];
        let ([p1, p2], lens) = (row.difference.positions, delta.record_lens(alignment));
        let [a, b] = row.difference.letters.map(char::from);
        let mut line = match layout.has_tabs {
            true => format!("{p1}\t{a}\t{b}\t{p2}\t"),
            false => format!("{p1:8}   {a} {b}   {p2:<8}  | "),
        };
        let to_an_end = p1.min(lens[0] + 1 - p1).min(p2).min(lens[1] + 1 - p2);
        layout.push_group(&mut line, 8, &[row.clearance, to_an_end]);
        if !options.only_unique {
            layout.push_group(&mut line, 4, &row.others);
        }
        if options.lengths {
            layout.push_group(&mut line, 8, &lens);
        }
        if options.context > 0 {
            let contexts = [
                (Side::Reference, alignment.records[0], Strand::Forward),
                (Side::Query, alignment.records[1], alignment.strand),
            ]
            .map(|record| sequences.context(record, &row.difference, options.context));
            layout.push_group(&mut line, context_width, &contexts);
        }
        line += layout.directions(alignment.strand);
        out.write_all(line.as_bytes())?;
        out.write_all(&delta.names(alignment).join(&b'\t'))?;
        writeln!(out)?;
    }
    Ok(())
}

fn rows(
    delta: &DeltaFile,
    numbers: &[usize],
    sequences: &Sequences,
    options: SnpsOptions,
) -> Vec<Row> {
    let depths = Side::BOTH.map(|side| Depth::of(delta, side as usize));
    let (side, mut rows) = (options.sorted_by as usize, Vec::new());
    for &number in numbers {
        let alignment = &delta.alignments[number];
        let differences = sequences.differences(delta, number);
        let places = Vec::from_iter(differences.iter().map(|one| one.positions[side]));
        let range = &alignment.ranges[side];
        for (at, difference) in differences.into_iter().enumerate() {
            let neighbours = [at.wrapping_sub(1), at + 1].map(|at| places.get(at).copied());
            let limits = neighbours.into_iter().flatten();
            let distances = (limits.chain([range.start, range.end + 1]))
                .map(|other| other.abs_diff(places[at]));
            let others = [0, 1].map(|side| {
                depths[side]
                    .at(alignment.records[side], difference.positions[side])
                    .saturating_sub(1)
            });
            let is_left_out = options.omits_indels && difference.letters.contains(&GAP)
                || options.only_unique && others != [0, 0];
            if !is_left_out {
                rows.push(Row {
                    difference,
                    alignment: number,
                    clearance: distances.min().unwrap_or(0),
                    others,
                });
            }
        }
    }
    rows.sort_by_key(|row| {
        let names = delta.names(&delta.alignments[row.alignment]);
        [side, 1 - side].map(|side| (names[side], row.difference.positions[side]))
    });
    rows
}

/// Counts the alignments that hold a position of one side.
struct Depth {
    /// Each with its record, in order.
    starts: Vec<(usize, u64)>,
    ends: Vec<(usize, u64)>,
}

impl Depth {
    fn of(delta: &DeltaFile, side: usize) -> Self {
        let edges = delta.alignments.iter().map(|one| {
            let (record, range) = (one.records[side], &one.ranges[side]);
            ((record, range.start), (record, range.end))
        });
        let (mut starts, mut ends): (Vec<_>, Vec<_>) = edges.unzip();
        starts.sort_unstable();
        ends.sort_unstable();
        Self { starts, ends }
    }

    /// `position` is 1-based.
    fn at(&self, record: usize, position: u64) -> usize {
        let before = |edges: &[(usize, u64)]| edges.partition_point(|&at| at < (record, position));
        before(&self.starts) - before(&self.ends)
    }
}
