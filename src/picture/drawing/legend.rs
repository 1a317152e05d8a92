//! The text around a picture: its title, the key to its colours, and notes.

use super::colour::Colour;
use super::font::{shorten, text_room};
use super::shapes::{Align, CanvasPoint, Picture, TextStyle};

/// The height of a line of this text.
pub(crate) const LINE_HEIGHT: f32 = 22.0;

const TITLE_SIZE: f32 = 15.0;
const SIZE: f32 = 12.0;

impl Picture {
    /// Writes a title from `at` to the picture's right edge at most.
    pub(crate) fn title(&mut self, at: CanvasPoint, title: &str) {
        let title = shorten(title, TITLE_SIZE, self.size[0] - at[0] - SIZE);
        self.text(at, title, TextStyle::new(TITLE_SIZE, Align::Start));
    }

    /// Writes a swatch and a name for each colour, and then `note`, all on one line.
    pub(crate) fn legend(&mut self, [mut x, y]: CanvasPoint, keys: &[(&str, Colour)], note: &str) {
        for &(name, colour) in keys {
            self.rect([x, y - 6.0], [18.0, 4.0], colour);
            self.text([x + 23.0, y], name, TextStyle::new(SIZE, Align::Start));
            x += 36.0 + text_room(name, SIZE);
        }
        if !note.is_empty() {
            let style = TextStyle::new(SIZE, Align::Start).coloured(Colour::GREY);
            self.text([x, y], note, style);
        }
    }

    /// Adds a line of grey text under all that is drawn, starting at `x`.
    pub(crate) fn footnote(&mut self, x: f32, note: &str) {
        self.size[1] += LINE_HEIGHT;
        self.legend([x, self.size[1] - SIZE], &[], note);
    }

    /// A picture with nothing to show but the reason.
    pub(crate) fn saying(reason: &str) -> Self {
        let mut picture = Self::new(320.0, 120.0);
        let style = TextStyle::new(TITLE_SIZE, Align::Middle);
        picture.text([160.0, 65.0], reason, style);
        picture
    }
}
