//! Long lists of numbers in few bytes. `unpack` in `assets/common.js` reads them.

use std::io::Write;

use base64::prelude::{BASE64_STANDARD, Engine};
use flate2::write::ZlibEncoder;
use serde::Serialize;

/// Whole numbers, which a script reads exactly up to 2⁵².
///
/// They are cut into planes: the highest byte of every number, then the next, and so on. Most planes
/// are then nearly constant. All are compressed by zlib, and spelled in base64.
#[derive(Serialize)]
pub(crate) struct Packed {
    count: usize,
    /// Whether each number is stored as its [`difference`] from the one before, which takes fewer bits.
    is_delta: bool,
    planes: String,
}

/// `to` less `from`, with the sign in the lowest bit.
pub(crate) fn difference(to: u64, from: u64) -> u64 {
    to.abs_diff(from) << 1 | u64::from(to < from)
}

impl Packed {
    /// About the room that it takes in a page.
    pub(crate) fn bytes(&self) -> usize {
        self.planes.len()
    }
}

impl FromIterator<u64> for Packed {
    fn from_iter<Numbers: IntoIterator<Item = u64>>(numbers: Numbers) -> Self {
        const INFALLIBLE: &str = "bytes can be written to memory";
        let numbers: Vec<u64> = numbers.into_iter().collect();
        let before = [0].iter().chain(&numbers);
        let steps = numbers.iter().zip(before);
        let steps: Vec<u64> = steps.map(|(&to, &from)| difference(to, from)).collect();
        let bits = |number: &u64| (u64::BITS - number.leading_zeros()) as usize;
        let is_delta = steps.iter().map(bits).sum::<usize>() < numbers.iter().map(bits).sum();
        let numbers = if is_delta { steps } else { numbers };
        let mut encoder = ZlibEncoder::new(Vec::new(), flate2::Compression::default());
        for plane in (0..numbers.iter().max().map_or(0, bits).div_ceil(8)).rev() {
            let bytes = numbers.iter().map(|number| number.to_le_bytes()[plane]);
            (encoder.write_all(&bytes.collect::<Vec<_>>())).expect(INFALLIBLE);
        }
        Self {
            count: numbers.len(),
            is_delta,
            planes: BASE64_STANDARD.encode(encoder.finish().expect(INFALLIBLE)),
        }
    }
}
