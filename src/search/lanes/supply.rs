//! Gives each lane pieces that are neighbours in the query, so that one's diagonal may serve the next.

use super::stages::LANES;
use crate::search::pieces::Piece;
use crate::seq::cpu;

type Queue<'a> = &'a [&'a Piece];

pub(super) struct Supply<'a, I> {
    queues: I,
    own: [Queue<'a>; LANES],
    /// A bit for each lane whose queue is not empty.
    stocked: u64,
}

impl<'a, I: Iterator<Item = Queue<'a>>> Supply<'a, I> {
    /// None of `queues` may be empty.
    pub(super) fn new(queues: I) -> Self {
        Self {
            queues,
            own: [&[]; LANES],
            stocked: 0,
        }
    }

    /// A lane's next piece; `None` once there is none for any lane.
    #[inline(always)]
    pub(super) fn next(&mut self, lane: usize) -> Option<&'a Piece> {
        let mut queue = self.own[lane];
        if queue.is_empty() {
            queue = self.queues.next().or_else(|| self.halve())?;
        }
        let piece = queue.split_off_first()?;
        queue.first().inspect(|&&next| cpu::prefetch_whole(next));
        self.set(lane, queue);
        Some(piece)
    }

    /// Takes the later half of some lane's queue.
    fn halve(&mut self) -> Option<Queue<'a>> {
        let lane = cpu::members(self.stocked).next()?;
        let (kept, taken) = self.own[lane].split_at(self.own[lane].len() / 2);
        self.set(lane, kept);
        Some(taken)
    }

    #[inline(always)]
    fn set(&mut self, lane: usize, queue: Queue<'a>) {
        self.own[lane] = queue;
        self.stocked = self.stocked & !(1 << lane) | u64::from(!queue.is_empty()) << lane;
    }
}
