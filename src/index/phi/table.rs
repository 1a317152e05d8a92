//! Finds the repeat that tells a text position's neighbour.

use std::sync::{Arc, Mutex, PoisonError};

use super::repeat::Repeat;
use crate::index::part::Checked;
use crate::seq::dna::WORD_BASES;
use crate::seq::{TextPos, cpu};

/// Above this, a higher threshold leaves out few more repeats.
const MAX_THRESHOLD: usize = WORD_BASES;

/// A way through the sorted suffixes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Direction {
    Up,
    Down,
}

impl Direction {
    pub(crate) const BOTH: [Self; 2] = [Self::Up, Self::Down];
}

/// The neighbours of each suffix, wherever they share at least `threshold` bases with it.
///
/// Space: 40 bytes for each BWT run whose first row has such a neighbour above. Cost: two cache misses.
pub(crate) struct Phi {
    pub(crate) threshold: usize,
    /// Whether a suffix that has ended sorts before those that go on with a base.
    pub(crate) ends_sort_first: bool,
    tables: [Repeats; 2],
}

impl Phi {
    /// `upward` are the repeats whose copy is the suffix above, in a text of `n` letters.
    pub(super) fn new(
        upward: Vec<Repeat>,
        n: u64,
        threshold: usize,
        ends_sort_first: bool,
    ) -> Self {
        let mut downward = cpu::huge_capacity(upward.len() + 1);
        downward.extend(upward.iter().map(|repeat| repeat.swapped()));
        let (up, down) = rayon::join(|| Repeats::new(upward, n), || Repeats::new(downward, n));
        Self {
            threshold,
            ends_sort_first,
            tables: [up, down],
        }
    }

    /// All repeats whose copy is the suffix above.
    pub(crate) fn repeats(&self) -> &[Repeat] {
        &self.tables[Direction::Up as usize].sorted[1..]
    }

    /// The last repeat that starts by `position`.
    ///
    /// If it reaches `threshold` bases past `position`, its copy holds the neighbour in that direction, and
    /// the two suffixes part where it ends. If not, nor does a neighbour share so much further left, until it does.
    #[inline(always)]
    pub(crate) fn repeat_at(&self, position: TextPos, direction: Direction) -> Repeat {
        self.tables[direction as usize].last_by(position)
    }

    /// Prefetches what [`repeat_at`](Self::repeat_at) reads first.
    #[inline(always)]
    pub(crate) fn prefetch_bucket(&self, position: TextPos, direction: Direction) {
        let table = &self.tables[direction as usize];
        let bucket = (position.0 >> table.shift) as usize;
        cpu::prefetch_whole(
            table
                .directory
                .as_ptr()
                .wrapping_add(bucket)
                .cast::<[usize; 2]>(),
        );
    }

    /// Reads that, and prefetches what it reads next.
    #[inline(always)]
    pub(crate) fn prefetch_repeats(&self, position: TextPos, direction: Direction) {
        let table = &self.tables[direction as usize];
        let [first, last] = table.bucket(position);
        for quarter in 0..=4 {
            cpu::prefetch(
                (table.sorted.as_ptr()).wrapping_add(first + (last - first) * quarter / 4),
            );
        }
    }

    /// The suffix next to the one at `position`, if they share `len` bases. `len` is at least the threshold.
    pub(crate) fn neighbour(
        &self,
        position: TextPos,
        direction: Direction,
        len: usize,
    ) -> Option<TextPos> {
        let repeat = self.repeat_at(position, direction);
        (repeat.end().0 >= position.0 + len as u64)
            .then(|| TextPos(repeat.copy().0 + (position.0 - repeat.start().0)))
    }
}

/// The φ of the lowest threshold so far, which serves every higher one too.
#[derive(Default)]
pub(crate) struct PhiCache(Mutex<Option<Arc<Phi>>>);

impl PhiCache {
    /// A φ for matches of `min_length`. `derive` makes one for a threshold.
    pub(crate) fn get(
        &self,
        min_length: usize,
        derive: impl FnOnce(usize) -> Checked<Phi>,
    ) -> Checked<Arc<Phi>> {
        let kept = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(phi) = kept().clone().filter(|phi| phi.threshold <= min_length) {
            return Ok(phi);
        }
        // Not under the lock: a pool thread that waits in there may pick up a task that calls this again.
        let phi = Arc::new(derive(min_length.min(MAX_THRESHOLD))?);
        *kept() = Some(phi.clone());
        Ok(phi)
    }
}

struct Repeats {
    /// In order. The first is empty and starts at 0.
    sorted: Vec<Repeat>,
    /// For each multiple of `1 << shift`, the last repeat that starts before it, or else the first.
    directory: Vec<usize>,
    shift: u32,
}

impl Repeats {
    fn new(mut sorted: Vec<Repeat>, n: u64) -> Self {
        sorted.insert(0, Repeat::default());
        cpu::sort(&mut sorted);
        let shift = (4 * n / sorted.len() as u64).max(1).ilog2();
        let mut directory = cpu::huge_vec((n >> shift) as usize + 2);
        for repeat in &sorted[1..] {
            directory[(repeat.start().0.min(n) >> shift) as usize + 1] += 1;
        }
        let mut total = 0;
        for count in &mut directory {
            total += *count;
            *count = total;
        }
        Self {
            sorted,
            directory,
            shift,
        }
    }

    /// The first and the last of the repeats that may be the last to start by `position`.
    #[inline(always)]
    fn bucket(&self, position: TextPos) -> [usize; 2] {
        let later = self.directory.get((position.0 >> self.shift) as usize..);
        *later.and_then(<[_]>::first_chunk).unwrap_or(&[0; 2])
    }

    #[inline(always)]
    fn last_by(&self, position: TextPos) -> Repeat {
        let [first, last] = self.bucket(position);
        let later = &self.sorted[first + 1..=last];
        self.sorted[first + later.partition_point(|repeat| repeat.start() <= position)]
    }
}
