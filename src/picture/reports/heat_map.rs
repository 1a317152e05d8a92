//! A tree beside a heat map of the SNP distances between its leaves.

use crate::picture::drawing::{
    Align, CanvasPoint, Colour, Picture, RAMP_SHADES, TextStyle, counted, grouped, printable,
    shorten, text_room,
};
use crate::picture::tree::{SCALE_BAR_HEIGHT, TreeLayout};

const MARGIN: f32 = 10.0;
const TREE_WIDTH: f32 = 220.0;
const MAX_SIDE: f32 = 650.0;
const MAX_CELL: f32 = 56.0;
const MAX_NAME: f32 = 250.0;

/// The least height of a row that has a name and, under the pointer, its cells' distances.
const LEGIBLE_ROW: f32 = 10.0;

/// With more genomes, none is named.
pub(super) const MAX_NAMED_ROWS: usize = (MAX_SIDE / LEGIBLE_ROW) as usize;

/// With more genomes, the map shows this many of them, evenly spaced.
const MAX_CELLS: usize = 250;

/// `distance` takes the numbers of two rows.
pub(super) fn draw(tree: &TreeLayout, distance: &dyn Fn(usize, usize) -> u64) -> Picture {
    let count = tree.leaves.len();
    let row = (MAX_SIDE / count as f32).min(MAX_CELL);
    // Whole pixels leave no seams between the cells.
    let cells = count.min(MAX_CELLS);
    let side = (row * count as f32 / cells as f32).floor() * cells as f32;
    let row = side / count as f32;
    let size = (0.85 * row).min(13.0);
    let name = |row: usize| tree.name(tree.leaves[row]);
    let names: Vec<_> = (0..if count > MAX_NAMED_ROWS { 0 } else { count })
        .map(|row| shorten(name(row), size, MAX_NAME))
        .collect();
    let widths = names.iter().map(|name| text_room(name, size));
    let names_room = widths.fold(0.0, f32::max).ceil() + 12.0;
    let corner = [MARGIN + TREE_WIDTH + names_room, SCALE_BAR_HEIGHT + MARGIN];
    let width = corner[0] + side.max(340.0) + MARGIN;
    let mut picture = Picture::new(width, corner[1] + side + names_room);

    let tips = tree.draw_branches(&mut picture, [MARGIN, corner[1]], TREE_WIDTH, row);
    tree.draw_scale_bar(
        &mut picture,
        [MARGIN, 0.0],
        TREE_WIDTH,
        |length| match length {
            1.0.. => counted(length as u64, "SNP"),
            _ => format!("{length} SNPs"),
        },
    );
    let mut leaders = Vec::new();
    for (at, (name, [x, y])) in names.iter().zip(tips).enumerate() {
        let left = MARGIN + TREE_WIDTH + 6.0;
        leaders.push([[x + 3.0, y], [left - 3.0, y]]);
        picture.text(
            [left, y + size / 3.0],
            name,
            TextStyle::new(size, Align::Start),
        );
        let below = [
            corner[0] + (at as f32 + 0.5) * row + size / 3.0,
            corner[1] + side + 6.0,
        ];
        picture.text(
            below,
            name,
            TextStyle::new(size, Align::End).turned_upward(),
        );
    }
    picture.lines(leaders, 0.5, Colour::FAINT);

    let leaf = |cell: usize| (2 * cell + 1) * count / (2 * cells);
    let pairs = (0..cells).flat_map(|a| (0..cells).map(move |b| (a, b)));
    let values: Vec<u64> = pairs.map(|(a, b)| distance(leaf(a), leaf(b))).collect();
    let most = values.iter().copied().max().unwrap_or(0).max(1);
    let shade = |value: u64| (value * (RAMP_SHADES as u64 - 1)).div_ceil(most) as usize;
    let cell = side / cells as f32;
    let place = |a: usize, b: usize| [corner[0] + b as f32 * cell, corner[1] + a as f32 * cell];
    let mut by_shade = vec![Vec::new(); RAMP_SHADES];
    for (a, values) in values.chunks(cells).enumerate() {
        let mut b = 0;
        for same in values.chunk_by(|&left, &right| shade(left) == shade(right)) {
            by_shade[shade(same[0])].push([place(a, b), [same.len() as f32 * cell, cell]]);
            b += same.len();
        }
    }
    for (shade, rects) in by_shade.into_iter().enumerate() {
        picture.rects(rects, Colour::ramp(shade));
    }
    let number_size = (cell - 4.0) / text_room(grouped(most), 1.0);
    for (at, &value) in values.iter().enumerate().take(names.len().pow(2)) {
        let (a, b) = (at / cells, at % cells);
        let ([x, y], size) = (place(a, b), number_size.min(12.0).floor());
        if size >= 8.0 {
            let style =
                TextStyle::new(size, Align::Middle).coloured(Colour::ramp(shade(value)).for_text());
            picture.text(
                [x + cell / 2.0, y + cell / 2.0 + size / 3.0],
                grouped(value),
                style,
            );
        }
        let pair = [a, b].map(|row| printable(name(row))).join(" and ");
        picture.hint(
            [x, y],
            [cell; 2],
            format!("{pair}: {}", counted(value, "SNP")),
        );
    }
    draw_key(&mut picture, [corner[0], SCALE_BAR_HEIGHT / 2.0], most);
    picture
}

/// The ramp from 0 to `most`, on a line from `[left, y]`.
fn draw_key(picture: &mut Picture, [left, y]: CanvasPoint, most: u64) {
    let (style, step) = (TextStyle::new(12.0, Align::Start), 3.0);
    picture.text([left, y + 4.0], "0", style);
    for shade in 0..RAMP_SHADES {
        let x = left + 12.0 + step * shade as f32;
        picture.rect([x, y - 5.0], [step + 0.5, 10.0], Colour::ramp(shade));
    }
    let right = left + 18.0 + step * RAMP_SHADES as f32;
    picture.text([right, y + 4.0], counted(most, "SNP"), style);
}
