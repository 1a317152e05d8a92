//! `%XX` in place of the bytes that a format cannot hold in a name.

pub(super) fn encoded(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("%{byte:02X}")).collect()
}

/// `text` with its reserved letters [encoded].
pub(super) fn escaped(text: &str, is_reserved: impl Fn(char) -> bool) -> String {
    let written = |letter: char| match is_reserved(letter) {
        true => encoded(letter.to_string().as_bytes()),
        false => letter.to_string(),
    };
    text.chars().map(written).collect()
}
