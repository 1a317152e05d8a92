//! The lengths and sizes that decide the bytes of a link index.

use crate::index::file::{Contents, Loader, Stored};
use crate::index::part::{Checked, Damaged};

/// The least K. With a smaller one, chance matches would make most of the index.
pub(crate) const LEAST_K: usize = 20;

/// Tests shrink these, so that small inputs reach every branch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Shape {
    /// The shortest match that the index finds.
    pub(crate) k: usize,
    /// The lengths of a K-mer's first minimizer and of its second. They are odd, so that none is its own reverse complement.
    pub(crate) m: [usize; 2],
    /// The most seeds that share a minimizer.
    pub(crate) bucket: u64,
    /// Phrases and links are found by blocks of 2 to this power positions.
    pub(crate) block_bits: u32,
    /// The positions that are either copied from earlier text or all kept as new.
    pub(crate) window: usize,
    /// The shortest link that is worth a phrase.
    pub(crate) shortest_copy: usize,
}

impl Shape {
    pub(crate) fn new(k: usize) -> Self {
        let m = ((k / 2) | 1).clamp(15, 19);
        Self {
            k,
            m: [m, (m.midpoint(k) | 1).min(27)],
            bucket: 4,
            block_bits: 14,
            window: 1 << 20,
            shortest_copy: 32,
        }
    }
}

impl Stored for Shape {
    fn save<'a>(&'a self, contents: &mut Contents<'a>) {
        for len in [
            self.k,
            self.m[0],
            self.m[1],
            self.window,
            self.shortest_copy,
        ] {
            contents.number(len as u64);
        }
        contents.number(self.bucket);
        contents.number(self.block_bits.into());
    }

    fn load(loader: &mut Loader) -> Checked<Self> {
        let shape = Self {
            k: loader.number_to(u32::MAX.into())? as usize,
            m: [
                loader.number_to(27)? as usize,
                loader.number_to(27)? as usize,
            ],
            window: loader.number()? as usize,
            shortest_copy: loader.number()? as usize,
            bucket: loader.number()?,
            block_bits: loader.number_to(20)? as u32,
        };
        let is_sound = shape.m.iter().all(|&m| m % 2 == 1 && m <= shape.k) && shape.window > 0;
        is_sound.then_some(shape).ok_or(Damaged)
    }
}
