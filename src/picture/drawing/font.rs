//! The built-in font, Noto Sans, so that a PNG has its text on a machine without fonts.

use ab_glyph::{Font, FontRef, GlyphId, PxScale, PxScaleFont, ScaleFont};

/// The font at a size as SVG counts it.
pub(super) fn sized(size: f32) -> PxScaleFont<&'static FontRef<'static>> {
    static FONT: std::sync::LazyLock<FontRef> = std::sync::LazyLock::new(|| {
        FontRef::try_from_slice(notosans::REGULAR_TTF).expect("the font is sound")
    });
    let em = FONT.units_per_em().expect("the font is sound");
    (&*FONT).into_scaled(PxScale::from(size * FONT.height_unscaled() / em))
}

/// Replaces what is not UTF-8, and what XML forbids.
pub(crate) fn printable(text: &[u8]) -> String {
    let forbidden = |letter: char| letter.is_control() || matches!(letter, '\u{fffe}' | '\u{ffff}');
    String::from_utf8_lossy(text).replace(forbidden, "\u{fffd}")
}

/// The width of a letter. A viewer takes one that the font lacks from another font, and most such
/// letters, as those of Chinese and Japanese, are square.
pub(super) fn advance(letter: char, size: f32) -> f32 {
    let font = sized(size);
    match font.glyph_id(letter) {
        GlyphId(0) => size,
        glyph => font.h_advance(glyph),
    }
}

/// Exact in a PNG, and close in an SVG viewer that has another font.
pub(crate) fn text_width(text: impl AsRef<[u8]>, size: f32) -> f32 {
    printable(text.as_ref())
        .chars()
        .map(|letter| advance(letter, size))
        .sum()
}

/// The room to leave for a text, so that it also fits in a wide font such as DejaVu Sans.
pub(crate) fn text_room(text: impl AsRef<[u8]>, size: f32) -> f32 {
    1.14 * text_width(text, size)
}

/// The text, less as much of its middle as makes it fit in `room`: names differ at their ends.
pub(crate) fn shorten(text: impl AsRef<[u8]>, size: f32, room: f32) -> String {
    let text = printable(text.as_ref());
    if text_width(&text, size) <= room {
        return text;
    }
    let letters: Vec<char> = text.chars().collect();
    let keeping = |count: usize| -> String {
        let (head, tail) = (&letters[..count / 2], letters.len() - count.div_ceil(2));
        head.iter().chain(&['…']).chain(&letters[tail..]).collect()
    };
    let counts: Vec<usize> = (0..letters.len()).collect();
    let fitting = counts.partition_point(|&count| text_width(keeping(count), size) <= room);
    fitting.checked_sub(1).map_or(String::new(), keeping)
}
