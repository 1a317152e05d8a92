//! Sets of columns, each as sorted ranges that do not overlap.

use std::ops::Range;

pub(super) type RangeList = Vec<Range<usize>>;

/// Adds a range that starts no earlier than the last.
pub(super) fn push(set: &mut RangeList, range: Range<usize>) {
    match set.last_mut() {
        _ if range.is_empty() => {}
        Some(last) if range.start <= last.end => last.end = last.end.max(range.end),
        _ => set.push(range),
    }
}

/// The union of ranges in any order.
pub(super) fn union(ranges: impl IntoIterator<Item = Range<usize>>) -> RangeList {
    let (mut sorted, mut set) = (Vec::from_iter(ranges), Vec::new());
    sorted.sort_by_key(|range| range.start);
    sorted.into_iter().for_each(|range| push(&mut set, range));
    set
}

/// The positions of the values that pass a test.
pub(super) fn passing<T>(values: &[T], test: impl Fn(&T) -> bool) -> RangeList {
    let (mut set, mut start) = (Vec::new(), 0);
    for alike in values.chunk_by(|left, right| test(left) == test(right)) {
        set.extend(test(&alike[0]).then_some(start..start + alike.len()));
        start += alike.len();
    }
    set
}

/// The parts of `set` inside `bounds`.
pub(super) fn within(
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
pub(super) fn outside(set: &[Range<usize>], bounds: Range<usize>) -> RangeList {
    let (mut rest, mut start) = (Vec::new(), bounds.start);
    for range in within(set, bounds.clone()) {
        push(&mut rest, start..range.start);
        start = range.end;
    }
    push(&mut rest, start..bounds.end);
    rest
}

pub(super) fn size(set: impl IntoIterator<Item = Range<usize>>) -> usize {
    set.into_iter().map(|range| range.len()).sum()
}

/// For each of `len` positions, the number of `ranges` that hold it.
pub(super) fn depths(ranges: impl IntoIterator<Item = Range<usize>>, len: usize) -> Vec<u32> {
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
