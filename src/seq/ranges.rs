//! Sets of positions, as ranges.

use std::collections::BTreeMap;
use std::ops::Range;

/// Ranges in order, of which none is empty and no two touch.
pub(crate) type RangeList = Vec<Range<usize>>;

/// Adds a range that starts no earlier than the last.
pub(crate) fn push(set: &mut RangeList, range: Range<usize>) {
    match set.last_mut() {
        _ if range.is_empty() => {}
        Some(last) if range.start <= last.end => last.end = last.end.max(range.end),
        _ => set.push(range),
    }
}

/// The union of ranges in any order.
pub(crate) fn union(ranges: impl IntoIterator<Item = Range<usize>>) -> RangeList {
    let (mut sorted, mut set) = (Vec::from_iter(ranges), Vec::new());
    sorted.sort_by_key(|range| range.start);
    sorted.into_iter().for_each(|range| push(&mut set, range));
    set
}

/// The positions of the values that pass a test.
pub(crate) fn passing<T>(values: &[T], test: impl Fn(&T) -> bool) -> RangeList {
    let (mut set, mut start) = (Vec::new(), 0);
    for alike in values.chunk_by(|left, right| test(left) == test(right)) {
        set.extend(test(&alike[0]).then_some(start..start + alike.len()));
        start += alike.len();
    }
    set
}

/// The parts of `set` inside `bounds`.
pub(crate) fn within(
    set: &[Range<usize>],
    bounds: Range<usize>,
) -> impl DoubleEndedIterator<Item = Range<usize>> {
    let rest = &set[set.partition_point(|range| range.end <= bounds.start)..];
    let met = &rest[..rest.partition_point(|range| range.start < bounds.end)];
    let parts =
        (met.iter()).map(move |range| range.start.max(bounds.start)..range.end.min(bounds.end));
    parts.filter(|part| !part.is_empty())
}

/// What `set` leaves of `bounds`.
pub(crate) fn outside(set: &[Range<usize>], bounds: Range<usize>) -> RangeList {
    let (mut rest, mut start) = (Vec::new(), bounds.start);
    for range in within(set, bounds.clone()) {
        push(&mut rest, start..range.start);
        start = range.end;
    }
    push(&mut rest, start..bounds.end);
    rest
}

pub(crate) fn size(set: impl IntoIterator<Item = Range<usize>>) -> usize {
    set.into_iter().map(|range| range.len()).sum()
}

/// For each of `len` positions, the number of `ranges` that hold it.
pub(crate) fn depths(ranges: impl IntoIterator<Item = Range<usize>>, len: usize) -> Vec<u32> {
    let mut steps = vec![0_u32; len + 1];
    ranges.into_iter().for_each(|range| {
        steps[range.start] = steps[range.start].wrapping_add(1);
        steps[range.end] = steps[range.end].wrapping_sub(1);
    });
    steps.pop();
    let mut depth = 0_u32;
    for step in &mut steps {
        depth = depth.wrapping_add(*step);
        *step = depth;
    }
    steps
}

/// A set of positions on each of many lines, such as records, that grows in any order.
/// It maps the start of each maximal range to its end.
#[derive(Clone)]
pub(crate) struct RangeSet<Line>(BTreeMap<(Line, usize), usize>);

impl<Line> Default for RangeSet<Line> {
    fn default() -> Self {
        Self(BTreeMap::new())
    }
}

impl<Line: Copy + Ord> RangeSet<Line> {
    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn insert(&mut self, line: Line, Range { mut start, mut end }: Range<usize>) {
        if start == end {
            return;
        }
        while let Some((&key, &reach)) = self.0.range(..=(line, end)).next_back()
            && key.0 == line
            && reach >= start
        {
            self.0.remove(&key);
            (start, end) = (start.min(key.1), end.max(reach));
        }
        self.0.insert((line, start), end);
    }

    /// The parts of `range` that are in the set, in order.
    pub(crate) fn inside(&self, line: Line, range: Range<usize>) -> Vec<Range<usize>> {
        let earlier = self.0.range(..(line, range.end)).rev();
        let mut parts: Vec<_> = earlier
            .take_while(|&(key, &end)| key.0 == line && end > range.start && !range.is_empty())
            .map(|(key, &end)| key.1.max(range.start)..end.min(range.end))
            .collect();
        parts.reverse();
        parts
    }

    /// The parts of `range` that are not in the set, in order.
    pub(crate) fn outside(&self, line: Line, range: Range<usize>) -> Vec<Range<usize>> {
        outside(&self.inside(line, range.clone()), range)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_holds_what_a_list_of_flags_holds() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..200 {
            let (mut ranges, mut flags) = (RangeSet::default(), [[false; 120]; 3]);
            for _ in 0..25 {
                let (line, start) = (rng.usize(..3), rng.usize(..100));
                let range = start..start + rng.usize(..20);
                let with =
                    |flag| Vec::from_iter(range.clone().filter(|&at| flags[line][at] == flag));
                let spelled =
                    |parts: Vec<Range<usize>>| Vec::from_iter(parts.into_iter().flatten());
                assert_eq!(spelled(ranges.inside(line, range.clone())), with(true));
                assert_eq!(spelled(ranges.outside(line, range.clone())), with(false));
                flags[line][range.clone()].fill(true);
                ranges.insert(line, range);
            }
        }
    }
}
