//! Sets of positions, as ranges.

use std::collections::BTreeMap;
use std::ops::Range;

/// A set of positions on each of many lines, such as records. It maps the start of each maximal range to its end.
#[derive(Clone)]
pub(super) struct Ranges<Line>(BTreeMap<(Line, usize), usize>);

impl<Line> Default for Ranges<Line> {
    fn default() -> Self {
        Self(BTreeMap::new())
    }
}

impl<Line: Copy + Ord> Ranges<Line> {
    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn insert(&mut self, line: Line, Range { mut start, mut end }: Range<usize>) {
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
    pub(super) fn inside(&self, line: Line, range: Range<usize>) -> Vec<Range<usize>> {
        let earlier = self.0.range(..(line, range.end)).rev();
        let mut parts: Vec<_> = earlier
            .take_while(|&(key, &end)| key.0 == line && end > range.start && !range.is_empty())
            .map(|(key, &end)| key.1.max(range.start)..end.min(range.end))
            .collect();
        parts.reverse();
        parts
    }

    /// The parts of `range` that are not in the set, in order.
    pub(super) fn outside(&self, line: Line, range: Range<usize>) -> Vec<Range<usize>> {
        complement(self.inside(line, range.clone()), range)
    }
}

/// The parts of `whole` that lie in none of `parts`, which may overlap and come in any order.
pub(super) fn complement(mut parts: Vec<Range<usize>>, whole: Range<usize>) -> Vec<Range<usize>> {
    parts.sort_unstable_by_key(|part| part.start);
    let (mut rest, mut done) = (Vec::new(), whole.start);
    for part in parts
        .into_iter()
        .chain(std::iter::once(whole.end..whole.end))
    {
        if done < part.start {
            rest.push(done..part.start);
        }
        done = done.max(part.end);
    }
    rest
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_holds_what_a_list_of_flags_holds() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..200 {
            let (mut ranges, mut flags) = (Ranges::default(), [[false; 120]; 3]);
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
