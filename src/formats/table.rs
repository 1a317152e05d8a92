//! The cells of tab-separated tables.

use std::borrow::Cow;

/// A name as a cell. It is quoted only where Python's csv reader, pandas or R would misread it:
/// if it starts with a double quote, or holds a tab or a line end.
pub(crate) fn cell(name: &[u8]) -> Cow<'_, [u8]> {
    if !name.starts_with(b"\"") && memchr::memchr3(b'\t', b'\n', b'\r', name).is_none() {
        return name.into();
    }
    let doubled = |&byte: &u8| std::iter::repeat_n(byte, 1 + usize::from(byte == b'"'));
    let inner = name.iter().flat_map(doubled);
    [b'"'].into_iter().chain(inner).chain([b'"']).collect()
}

/// Appends a name as a [`cell`].
pub(crate) fn push_cell(line: &mut Vec<u8>, name: &[u8]) {
    line.extend_from_slice(&cell(name));
}

/// The name in a cell: the inverse of [`cell`]. A cell that is not properly quoted is taken as it is.
pub(crate) fn unquoted(cell: &[u8]) -> Cow<'_, [u8]> {
    let [b'"', inner @ .., b'"'] = cell else {
        return cell.into();
    };
    let (mut name, mut bytes) = (Vec::new(), inner.iter());
    while let Some(&byte) = bytes.next() {
        if byte == b'"' && bytes.next() != Some(&b'"') {
            return cell.into();
        }
        name.push(byte);
    }
    name.into()
}

/// The cells of a line, without their quotes and padding. A blank as the `delimiter` stands for any
/// run of blanks.
///
/// Inside quotes, a quote is doubled or, as R's `write.table` has it, follows a backslash. A cell that
/// is not properly quoted is taken as it is.
pub(crate) fn split(line: &[u8], delimiter: u8) -> Vec<Cow<'_, [u8]>> {
    let ends_cell = |byte: &u8| *byte == delimiter || delimiter == b' ' && *byte == b'\t';
    let (mut cells, mut rest) = (Vec::new(), Some(line));
    while let Some(text) = rest {
        let text = &text[text.iter().take_while(|&&byte| byte == b' ').count()..];
        let (cell, after) = match in_quotes(text) {
            Some((name, after)) if after.first().is_none_or(ends_cell) => (name.into(), after),
            _ => {
                let (cell, after) =
                    text.split_at(text.iter().position(ends_cell).unwrap_or(text.len()));
                (Cow::from(cell.trim_ascii_end()), after)
            }
        };
        if delimiter != b' ' || after.len() < text.len() {
            cells.push(cell);
        }
        rest = after.get(1..);
    }
    cells
}

/// What stands in the quotes that `text` starts with, and what follows them.
fn in_quotes(text: &[u8]) -> Option<(Vec<u8>, &[u8])> {
    let (mut name, mut rest) = (Vec::new(), text.strip_prefix(b"\"")?);
    loop {
        let (byte, after) = match rest {
            [b'\\', b'"'] | [b'\\', b'"', b'\t' | b',', ..] => (b'\\', &rest[1..]),
            [b'"' | b'\\', b'"', after @ ..] => (b'"', after),
            [b'"', after @ ..] => return Some((name, after)),
            [byte, after @ ..] => (*byte, after),
            [] => return None,
        };
        name.push(byte);
        rest = after;
    }
}

/// Appends a number in decimal. Most have up to eight digits, which are worked out together in one word.
#[inline]
pub(crate) fn push_number(line: &mut Vec<u8>, number: impl itoa::Integer + TryInto<u64>) {
    let Ok(small @ ..100_000_000) = number.try_into() else {
        return line.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
    };
    let fours = (small / 10_000) | (small % 10_000) << 32;
    let hundreds = (fours * 10_486) >> 20 & 0x0000_007f_0000_007f;
    let twos = hundreds | (fours - 100 * hundreds) << 16;
    let tens = (twos * 103) >> 10 & 0x000f_000f_000f_000f;
    let digits = tens | (twos - 10 * tens) << 8;
    let zeros = (digits | 1 << 56).trailing_zeros() as usize / 8;
    let end = line.len() + 8 - zeros;
    line.extend_from_slice(&((digits | 0x3030_3030_3030_3030) >> (8 * zeros)).to_le_bytes());
    line.truncate(end);
}

/// Appends each number, after a `separator`.
#[inline]
pub(crate) fn push_numbers(line: &mut Vec<u8>, separator: u8, numbers: &[u64]) {
    for &number in numbers {
        line.push(separator);
        push_number(line, number);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_of_every_length_are_spelled() {
        let around_powers =
            (0..19).flat_map(|power| [-1, 0, 1].map(|step| 10_i64.pow(power) + step));
        for number in around_powers.chain((-2..10_000).map(|four| four * 10_001)) {
            let mut line = b"x".to_vec();
            push_number(&mut line, number);
            assert_eq!(line, format!("x{number}").as_bytes());
        }
    }

    #[test]
    fn a_csv_reader_gets_every_name_back() {
        for name in [
            "a", "=1+1", "\"a", "\"a\"", "\"", "5\"x", "'a", "\"a\\", "a\tb", "a\nb",
        ] {
            let line = [&cell(name.as_bytes())[..], b"\tnext\n"].concat();
            let mut builder = csv::ReaderBuilder::new();
            let mut reader = builder.delimiter(b'\t').from_reader(&line[..]);
            assert_eq!(reader.headers().unwrap(), vec![name, "next"]);
            assert_eq!(unquoted(&cell(name.as_bytes())), name.as_bytes());
            assert_eq!(
                split(line.trim_ascii_end(), b'\t'),
                [name.as_bytes(), b"next"]
            );
        }
    }
}
