//! The blocks along each genome: one colour a block, above the line if forward and below if reversed.

use super::drawing::{Align, Colour, Picture, RAMP_SHADES, TextStyle, shorten, text_room};
use crate::msa::results::{BlockRow, Blocks};

/// A genome is drawn in at most so many cells, each with the block that has most of its bases.
const CELLS: usize = 1000;
const MARGIN: f32 = 20.0;
const FONT: f32 = 12.0;
const MAX_NAME: f32 = 240.0;
/// Lanes shrink from the first height to the second, to fit the third in all.
const LANE: (f32, f32, f32) = (40.0, 3.0, 1200.0);

/// A block's colour and whether the row is reversed; `None` for sequence that aligns to nothing.
type Paint = Option<(Colour, bool)>;

impl Blocks<'_> {
    pub(crate) fn picture(&self) -> Picture {
        let members = &self.node.members;
        let longest = members.iter().map(|member| member.len()).max().unwrap_or(1);
        let lane = (LANE.2 / members.len() as f32)
            .clamp(LANE.1, LANE.0)
            .floor();
        let widths = members
            .iter()
            .map(|member| text_room(shorten(&member.name, FONT, MAX_NAME), FONT));
        let left = (widths.fold(0.0, f32::max) + MARGIN + 8.0).ceil();
        let (top, width) = (2.0 * MARGIN, CELLS as f32);
        let bottom = top + lane * members.len() as f32;
        let mut picture = Picture::new(left + width + 2.0 * MARGIN, bottom + 2.5 * MARGIN);
        let legend = "A block has one colour in every genome. Below the line: reversed. Grey: aligned to nothing.";
        picture.text(
            [left, MARGIN + 4.0],
            legend,
            TextStyle::new(FONT, Align::Start),
        );

        let named_every = (1.2 * FONT / lane).ceil() as usize;
        for (genome, cells) in self.cells(longest).iter().enumerate() {
            let (middle, half) = (top + lane * (genome as f32 + 0.5), lane * 0.4);
            let mut x = left;
            for same in cells.chunk_by(|a, b| a == b) {
                let (y, height, colour) = match same[0] {
                    Some((colour, false)) => (middle - half, half, colour),
                    Some((colour, true)) => (middle, half, colour),
                    None => (middle - half / 2.0, half, Colour::FAINT),
                };
                picture.rect([x, y], [same.len() as f32, height], colour);
                x += same.len() as f32;
            }
            picture.lines(
                vec![[[left, middle], [x, middle]]],
                lane / 50.0,
                Colour::INK,
            );
            if genome % named_every == 0 {
                let name = shorten(&members[genome].name, FONT, MAX_NAME);
                let at = [left - 8.0, middle + FONT / 3.0];
                picture.text(at, name, TextStyle::new(FONT, Align::End));
            }
        }

        picture.ruler([left, bottom + 6.0], width, longest as u64, "position");
        picture
    }

    /// For each genome, the paint of each cell that it reaches.
    fn cells(&self, longest: usize) -> Vec<Vec<Paint>> {
        let members = &self.node.members;
        let offsets: Vec<_> = members.iter().map(|member| member.offsets()).collect();
        let reached = members
            .iter()
            .map(|member| (member.len() * CELLS).div_ceil(longest));
        let mut cells: Vec<Vec<(usize, Paint)>> = reached.map(|len| vec![(0, None); len]).collect();
        for block in &self.blocks {
            let rows: Vec<BlockRow> = self.rows(block).collect();
            let start = |row: &BlockRow| offsets[row.genome][row.record] + row.bases.start;
            // The colour follows the first genome that has the block.
            let shade = |first: &BlockRow| {
                (start(first) + first.bases.len() / 2) * RAMP_SHADES / members[first.genome].len()
            };
            let colour = (rows.len() > 1).then(|| Colour::ramp(shade(&rows[0])));
            for row in &rows {
                // In units of which a base has CELLS, and a cell `longest`.
                let (from, to) = (start(row) * CELLS, (start(row) + row.bases.len()) * CELLS);
                let met = &mut cells[row.genome][from / longest..to.div_ceil(longest)];
                for (cell, best) in (from / longest..).zip(met) {
                    let share = to.min((cell + 1) * longest) - from.max(cell * longest);
                    if share > best.0 {
                        *best = (share, colour.map(|colour| (colour, row.reverse)));
                    }
                }
            }
        }
        let paints = |cells: Vec<(usize, Paint)>| cells.into_iter().map(|cell| cell.1).collect();
        cells.into_iter().map(paints).collect()
    }
}
