//! Text inside SVG and HTML.

use super::font::printable;

/// Any bytes as text that is safe between tags.
pub(crate) fn escaped(text: impl AsRef<[u8]>) -> String {
    let text = printable(text.as_ref()).replace('&', "&amp;");
    text.replace('<', "&lt;").replace('>', "&gt;")
}
