//! MUMi (Deloger, El Karoui and Petit 2009), from the MUMs of two genomes.

/// The shortest MUM that counts.
pub(crate) const MIN_LENGTH: usize = 19;

/// Distances are whole multiples of `10^-DECIMALS`: one base in a bacterial genome shows.
pub(crate) const DECIMALS: u32 = 8;

/// A maximal match. Positions may be any that keep each genome's stretches of bases in order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Match {
    /// On the forward strand of each genome.
    pub(crate) start: [u64; 2],
    pub(crate) len: u32,
    pub(crate) reverse: bool,
}

impl Match {
    pub(crate) fn end(&self, side: usize) -> u64 {
        self.start[side] + u64::from(self.len)
    }
}

/// The distance of two genomes of `lengths` positions. Swapping them changes nothing.
///
/// `mums` are their MUMs, or maximal matches from which the rest can be told by nesting.
pub(crate) fn mumi(mums: &[Match], lengths: [u64; 2]) -> f64 {
    let sorted = [0, 1].map(|side| sorted_along(mums, side));
    let sorted = without(sorted, mums, mark_repeated);
    let sorted = without(sorted, mums, mark_included);
    let sorted = without(sorted, mums, mark_bridged);
    let twice = shared(mums, &sorted, 0) + shared(mums, &sorted, 1);
    let total = lengths[0] + lengths[1];
    rounded(total - twice, total)
}

/// `differing / total` as it is printed. Genomes with nothing to compare are far apart.
pub(crate) fn rounded(differing: u64, total: u64) -> f64 {
    if total == 0 {
        return 1.0;
    }
    let (total, unit) = (u128::from(total), 10u64.pow(DECIMALS));
    let units = (2 * u128::from(differing) * u128::from(unit) + total) / (2 * total);
    units as u64 as f64 / unit as f64
}

/// The MUMs' numbers, by their start in one genome, and longest first.
fn sorted_along(mums: &[Match], side: usize) -> Vec<usize> {
    let mut starts: Vec<_> = mums
        .iter()
        .map(|mum| mum.start[side])
        .zip(0..mums.len())
        .collect();
    // The stable sort merges the long runs that related genomes give.
    starts.sort_by_key(|&(start, _)| start);
    for equal in starts.chunk_by_mut(|a, b| a.0 == b.0) {
        equal.sort_unstable_by_key(|&(_, at)| {
            (!mums[at].len, mums[at].start[1 - side], mums[at].reverse)
        });
    }
    starts.into_iter().map(|(_, at)| at).collect()
}

/// Drops the MUMs that `mark` picks on either genome.
fn without(
    mut sorted: [Vec<usize>; 2],
    mums: &[Match],
    mark: impl Fn(&[Match], &[usize], usize, &mut [bool]),
) -> [Vec<usize>; 2] {
    let mut dropped = vec![false; mums.len()];
    for (side, order) in sorted.iter().enumerate() {
        mark(mums, order, side, &mut dropped);
    }
    for order in &mut sorted {
        order.retain(|&at| !dropped[at]);
    }
    sorted
}

/// Marks those that are not unique: they lie in, or equal, another of their strand.
fn mark_repeated(mums: &[Match], order: &[usize], side: usize, dropped: &mut [bool]) {
    // For each strand: the furthest end so far, and the first match to reach it.
    let mut furthest = [(0, 0); 2];
    for &at in order {
        let (reach, holder) = &mut furthest[usize::from(mums[at].reverse)];
        if mums[at].end(side) > *reach {
            (*reach, *holder) = (mums[at].end(side), at);
        } else {
            dropped[at] = true;
            dropped[*holder] |= mums[*holder].len == mums[at].len;
        }
    }
}

/// Marks those that lie in another; of two equal ones, the second.
fn mark_included(mums: &[Match], order: &[usize], side: usize, dropped: &mut [bool]) {
    let mut reach = 0;
    for &at in order {
        dropped[at] |= mums[at].end(side) <= reach;
        reach = reach.max(mums[at].end(side));
    }
}

/// Marks, from the right, those that their two neighbours cover; of two in a row, only one.
fn mark_bridged(mums: &[Match], order: &[usize], side: usize, dropped: &mut [bool]) {
    let mut spared = false;
    for three in order.windows(3).rev() {
        spared = !spared && mums[three[0]].end(side) >= mums[three[2]].start[side];
        dropped[three[1]] |= spared;
    }
}

/// The positions of the other genome that are covered once each MUM is cut off where the next one
/// on `side` starts. That is what the MUMs' lengths add up to after the second trimming.
fn shared(mums: &[Match], sorted: &[Vec<usize>; 2], side: usize) -> u64 {
    let mut cuts = vec![0; mums.len()];
    for two in sorted[side].windows(2) {
        cuts[two[0]] = (mums[two[0]].end(side)).saturating_sub(mums[two[1]].start[side]);
    }
    let other = 1 - side;
    let trimmed = |&at: &usize| {
        let (mum, cut) = (&mums[at], cuts[at]);
        let start = mum.start[other] + if mum.reverse { cut } else { 0 };
        (start, start + u64::from(mum.len) - cut)
    };
    let mut intervals: Vec<_> = sorted[other].iter().map(trimmed).collect();
    intervals.sort_by_key(|&(start, _)| start);
    let (mut covered, mut reach) = (0, 0);
    for (start, end) in intervals {
        covered += end.saturating_sub(start.max(reach));
        reach = reach.max(end);
    }
    covered
}
