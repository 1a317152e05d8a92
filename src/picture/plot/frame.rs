//! What surrounds a panel's marks: its box, ticks, and the records' boundaries and names.

use crate::picture::axis::Axis;
use crate::picture::drawing::{
    Align, CanvasPoint, Colour, Picture, Ruler, TextStyle, grouped, shorten, text_width,
};

const TICK: f32 = 4.0;
const NUMBER_SIZE: f32 = 11.0;
const CAPTION_SIZE: f32 = 12.0;
const NAME_SIZE: f32 = 10.0;

/// The room for a name that stands across its axis, and the least for one cut short along it.
const NAME_ROOM: f32 = 96.0;
const LEAST_NAME_ROOM: f32 = 64.0;

/// Boundaries closer than this would be a grey wash.
const BOUNDARY_SPACING: f32 = 4.0;

/// The room that ticks and captions take, left of a panel and below it.
pub(super) const LEFT: f32 = 58.0;
pub(super) const BELOW: f32 = 46.0;

/// A square panel.
#[derive(Clone, Copy)]
pub(super) struct PanelFrame {
    /// Its bottom left corner.
    pub(super) origin: CanvasPoint,
    pub(super) side: f32,
}

/// The reference runs to the right, and the query up.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum AxisDirection {
    Right,
    Up,
}

impl PanelFrame {
    pub(super) fn point(&self, [right, up]: CanvasPoint) -> CanvasPoint {
        [self.origin[0] + right, self.origin[1] - up]
    }

    fn at(&self, direction: AxisDirection, along: f32, across: f32) -> CanvasPoint {
        self.point(match direction {
            AxisDirection::Right => [along, across],
            AxisDirection::Up => [across, along],
        })
    }

    /// Draws two sides of the box, and the ticks and boundaries of one axis.
    pub(super) fn scale(&self, picture: &mut Picture, direction: AxisDirection, axis: &Axis) {
        let at = |along, across| self.at(direction, along, across);
        let mut starts: Vec<_> = axis
            .records
            .iter()
            .map(|record| record.range().start)
            .collect();
        starts.sort_unstable();
        let (mut boundaries, mut last) = (Vec::new(), 0.0);
        for along in starts
            .into_iter()
            .map(|start| pixels(axis, start, self.side))
        {
            if along >= last + BOUNDARY_SPACING {
                boundaries.push([at(along, 0.0), at(along, self.side)]);
                last = along;
            }
        }
        picture.lines(boundaries, 0.5, Colour::FAINT);

        let sides = [0.0, self.side].map(|across| [at(0.0, across), at(self.side, across)]);
        let (mut lines, ruler) = (sides.to_vec(), Ruler::new(axis.len, self.side));
        for tick in ruler.ticks(axis.len) {
            let along = pixels(axis, tick, self.side);
            lines.push([at(along, 0.0), at(along, -TICK)]);
            let (place, align) = match direction {
                AxisDirection::Right => (at(along, -TICK - NUMBER_SIZE - 1.0), Align::Middle),
                AxisDirection::Up => (at(along - NUMBER_SIZE / 3.0, -TICK - 3.0), Align::End),
            };
            picture.text(place, ruler.label(tick), TextStyle::new(NUMBER_SIZE, align));
        }
        picture.lines(lines, 1.0, Colour::GREY);
    }

    /// Says what an axis shows, and in which unit. `genome` may be empty.
    pub(super) fn caption(
        &self,
        picture: &mut Picture,
        direction: AxisDirection,
        axis: &Axis,
        genome: &[u8],
    ) {
        let (what, across) = match direction {
            AxisDirection::Right => ("Reference", -33.0),
            AxisDirection::Up => ("Query", -40.0),
        };
        let what = match genome {
            [] => what.into(),
            name => format!("{what} {}", shorten(name, CAPTION_SIZE, self.side / 2.0)),
        };
        let unit = Ruler::new(axis.len, self.side).unit;
        let caption = match axis.records.len() {
            1 => format!("{what} ({unit})"),
            records => format!("{what}, {} records ({unit})", grouped(records as u64)),
        };
        let style = TextStyle {
            upward: direction == AxisDirection::Up,
            ..TextStyle::new(CAPTION_SIZE, Align::Middle)
        };
        picture.text(self.at(direction, self.side / 2.0, across), caption, style);
    }
}

fn pixels(axis: &Axis, position: u64, side: f32) -> f32 {
    (position as f64 / axis.len as f64) as f32 * side
}

/// The names of the records that are wide enough for one, on the far side from the ticks.
pub(super) struct RecordLabels {
    /// Each with its record's middle.
    labels: Vec<(f32, String)>,
    /// Whether they stand across the axis, because some has no room along it.
    across: bool,
}

impl RecordLabels {
    pub(super) fn new(axis: &Axis, side: f32) -> Self {
        let wide = || {
            let placed = axis.records.iter().map(|record| {
                let [start, end] =
                    [record.range().start, record.range().end].map(|at| pixels(axis, at, side));
                (&record.name, (start + end) / 2.0, end - start - TICK)
            });
            placed.filter(|&(_, _, room)| room + TICK >= NAME_SIZE)
        };
        let across =
            wide().any(|(name, _, room)| room < LEAST_NAME_ROOM.min(text_width(name, NAME_SIZE)));
        let label = |(name, middle, room)| {
            (
                middle,
                shorten(name, NAME_SIZE, if across { NAME_ROOM } else { room }),
            )
        };
        Self {
            labels: wide().map(label).collect(),
            across,
        }
    }

    /// How far they reach out from the panel.
    pub(super) fn depth(&self) -> f32 {
        let depth = |(_, name): &(f32, String)| {
            if self.across {
                text_width(name, NAME_SIZE)
            } else {
                NAME_SIZE
            }
        };
        (self.labels.iter().map(depth).fold(0.0, f32::max) + 2.0 * TICK).ceil()
    }

    pub(super) fn draw(&self, picture: &mut Picture, frame: &PanelFrame, direction: AxisDirection) {
        let style = TextStyle {
            colour: Colour::GREY,
            upward: self.across == (direction == AxisDirection::Right),
            ..TextStyle::new(
                NAME_SIZE,
                if self.across {
                    Align::Start
                } else {
                    Align::Middle
                },
            )
        };
        // From the record's middle and the panel's edge to the text's baseline.
        let (along, across) = match (direction, self.across) {
            (AxisDirection::Right, false) => (0.0, TICK + 1.0),
            (AxisDirection::Right, true) => (NAME_SIZE / 3.0, TICK),
            (AxisDirection::Up, false) => (0.0, TICK + NAME_SIZE),
            (AxisDirection::Up, true) => (-NAME_SIZE / 3.0, TICK),
        };
        for (middle, name) in &self.labels {
            picture.text(
                frame.at(direction, middle + along, frame.side + across),
                name,
                style,
            );
        }
    }
}
