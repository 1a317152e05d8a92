//! What each byte of a sequence line means, and the hot loop that copies the ordinary ones.

/// The part that a byte plays in a sequence line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Class {
    /// A base, an IUPAC code, `X`, a gap or a stop: it holds a position wherever it stands.
    Plain,
    Newline,
    /// A letter that only protein uses.
    Amino,
    /// Other punctuation. At the start of a line, some of it marks something else.
    Sign,
    Blank,
    Digit,
    /// A control character, or not ASCII.
    Other,
}

#[inline]
pub(super) const fn class(byte: u8) -> Class {
    const CLASSES: [Class; 256] = {
        let (mut classes, mut byte) = ([Class::Other; 256], 0);
        while byte < 256 {
            classes[byte] = classify(byte as u8);
            byte += 1;
        }
        classes
    };
    CLASSES[byte as usize]
}

const fn classify(byte: u8) -> Class {
    match byte.to_ascii_uppercase() {
        b'E' | b'F' | b'I' | b'J' | b'L' | b'O' | b'P' | b'Q' | b'Z' => Class::Amino,
        b'A'..=b'Z' | b'-' | b'.' | b'*' | b'_' | b'?' => Class::Plain,
        b'\n' => Class::Newline,
        // 0x1a is the end-of-file mark of DOS.
        b' ' | b'\t' | 0x0b | 0x0c | 0x1a => Class::Blank,
        b'0'..=b'9' => Class::Digit,
        b'!'..=b'~' => Class::Sign,
        _ => Class::Other,
    }
}

/// Whether letters read as protein. Amino-only letters are a third of a typical protein and
/// `ACGTUN` a quarter, so these bounds leave room for stray letters in DNA.
pub(super) fn looks_like_protein(letters: &[u8]) -> bool {
    let (mut all, mut amino, mut bases) = (0, 0, 0);
    for &letter in letters.iter().filter(|byte| byte.is_ascii_alphabetic()) {
        all += 1;
        amino += usize::from(class(letter) == Class::Amino);
        bases += usize::from(b"ACGTUN".contains(&letter.to_ascii_uppercase()));
    }
    amino >= 3 && amino * 10 >= all && bases * 10 < all * 6
}

/// What [`copy_plain`] did. The bytes read and not written were line ends.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Copied {
    pub read: usize,
    pub written: usize,
}

/// Copies plain letters from `text` to `out`, dropping line ends, up to the first byte of another
/// class. It reads at most `out.len()` bytes, and may scribble on the rest of `out`.
pub(super) fn copy_plain(text: &[u8], out: &mut [u8]) -> Copied {
    let text = &text[..text.len().min(out.len())];
    #[cfg(target_arch = "x86_64")]
    if let Some(copied) = avx2::copy_plain(text, out) {
        return copied;
    }
    copy_portably(text, out, Copied::default())
}

/// Per byte: 1 for a plain letter, 0 for a line end, 2 for one that stops the copy.
const STEP: [u8; 256] = {
    let mut step = [2; 256];
    let mut byte = 0;
    while byte < 256 {
        match class(byte as u8) {
            Class::Plain => step[byte] = 1,
            Class::Newline => step[byte] = 0,
            _ => {}
        }
        byte += 1;
    }
    step
};

/// Goes on from `done`. `out` is at least as long as `text`.
fn copy_portably(text: &[u8], out: &mut [u8], mut done: Copied) -> Copied {
    for &byte in &text[done.read..] {
        let step = STEP[usize::from(byte)];
        if step == 2 {
            break;
        }
        out[done.written] = byte;
        done.written += usize::from(step);
        done.read += 1;
    }
    done
}

#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod avx2 {
    use std::arch::x86_64::*;

    use bytemuck::{cast, pod_read_unaligned};

    use super::{Copied, STEP, copy_portably};

    const WIDTH: usize = 32;

    /// Bit `h` of entry `l` says that byte `16 h + l` is plain or a line end. One copy per lane.
    const BY_LOW_NIBBLE: [u8; WIDTH] = {
        let mut table = [0; WIDTH];
        let mut byte = 0;
        while byte < 128 {
            if STEP[byte] != 2 {
                table[byte % 16] |= 1 << (byte / 16);
                table[byte % 16 + 16] |= 1 << (byte / 16);
            }
            byte += 1;
        }
        table
    };

    /// `None` if the processor lacks the instructions.
    pub(super) fn copy_plain(text: &[u8], out: &mut [u8]) -> Option<Copied> {
        // SAFETY: `is_modern` found the features that `copy` is compiled for.
        crate::seq::cpu::is_modern().then(|| unsafe { copy(text, out) })
    }

    #[target_feature(enable = "avx2,bmi1")]
    fn copy(text: &[u8], out: &mut [u8]) -> Copied {
        let by_low: __m256i = cast(BY_LOW_NIBBLE);
        let by_high = _mm256_set1_epi64x(i64::from_le_bytes([1, 2, 4, 8, 16, 32, 64, 128]));
        let (mut read, mut written) = (0, 0);
        // A block is followed by another, so that a whole vector can be copied from inside it.
        while let Some(window) = text[read..].first_chunk::<{ 2 * WIDTH }>() {
            let block: __m256i = pod_read_unaligned(&window[..WIDTH]);
            // A byte past ASCII shuffles to zero, so it stops the copy.
            let allowed = _mm256_and_si256(
                _mm256_shuffle_epi8(by_low, block),
                _mm256_shuffle_epi8(
                    by_high,
                    _mm256_and_si256(_mm256_srli_epi16::<4>(block), _mm256_set1_epi8(7)),
                ),
            );
            let stops = _mm256_cmpeq_epi8(allowed, _mm256_setzero_si256());
            let stops = _mm256_movemask_epi8(stops).cast_unsigned();
            let newlines = _mm256_cmpeq_epi8(block, _mm256_set1_epi8(b'\n' as i8));
            let before_first_stop = stops.wrapping_sub(1) & !stops;
            let mut newlines = _mm256_movemask_epi8(newlines).cast_unsigned() & before_first_stop;

            let target = &mut out[written..written + 2 * WIDTH];
            target[..WIDTH].copy_from_slice(&window[..WIDTH]);
            let mut dropped = 0;
            while newlines != 0 {
                let at = newlines.trailing_zeros() as usize;
                target[at - dropped..][..WIDTH].copy_from_slice(&window[at + 1..][..WIDTH]);
                dropped += 1;
                newlines &= newlines - 1;
            }
            if stops != 0 {
                let len = stops.trailing_zeros() as usize;
                return Copied {
                    read: read + len,
                    written: written + len - dropped,
                };
            }
            read += WIDTH;
            written += WIDTH - dropped;
        }
        copy_portably(text, out, Copied { read, written })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_loops_stop_at_every_byte_that_is_not_plain() {
        let mut rng = fastrand::Rng::with_seed(1);
        for byte in 0..=255 {
            for at in 0..140 {
                let lines = rng.u8(1..40);
                let mut text: Vec<u8> = (0..140)
                    .map(|_| match rng.u8(..lines) {
                        0 => b'\n',
                        _ => *rng.choice(b"ACGTNacgtnRyu-*").unwrap(),
                    })
                    .collect();
                text[at] = byte;
                let passes = matches!(class(byte), Class::Plain | Class::Newline);
                let read = if passes { text.len() } else { at };
                let mut expected = text[..read].to_vec();
                expected.retain(|&byte| byte != b'\n');

                let (mut fast, mut slow) = ([0; 140], [0; 140]);
                let copied = copy_plain(&text, &mut fast);
                assert_eq!(copied, copy_portably(&text, &mut slow, Copied::default()));
                assert_eq!(copied.read, read);
                assert_eq!(fast[..copied.written], expected);
                assert_eq!(slow[..copied.written], expected);
            }
        }
    }
}
