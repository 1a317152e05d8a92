//! The one sweep that finds the matches which lie inside others.

use crate::seq::Strand;

/// The MUM sweep of the paper's Algorithm 4. It goes over intervals by start, and then from the
/// longest, so an interval lies inside an earlier one if and only if that reaches as far.
#[derive(Default)]
pub(super) struct NestingSweep {
    /// For each strand, the furthest end so far.
    reach: [u128; 2],
}

/// For each strand: whether an earlier interval holds the present one, plus the matches that have it.
#[derive(Clone, Copy)]
pub(super) struct Holders([usize; 2]);

impl NestingSweep {
    /// Takes the next interval, which is not empty and is that of so many `matches` on each strand.
    #[inline(always)]
    pub(super) fn pass(&mut self, mut matches: [usize; 2], end: u128) -> Holders {
        for (holders, reach) in matches.iter_mut().zip(&mut self.reach) {
            let (is_held, is_here) = (*reach >= end, *holders > 0);
            *reach = std::hint::select_unpredictable(is_here & !is_held, end, *reach);
            *holders += usize::from(is_held);
        }
        Holders(matches)
    }
}

impl Holders {
    /// Whether a match on `strand` lies in, or equals, another of its own strand, and one of the other.
    #[inline(always)]
    pub(super) fn rivals(self, strand: Strand) -> [bool; 2] {
        [self.0[strand as usize] > 1, self.0[1 - strand as usize] > 0]
    }
}
