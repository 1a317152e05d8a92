//! Spells each phrase in plain bases, most of which an earlier phrase has put there.
//!
//! A new phrase in a collection is mostly an old one with a variant. It begins as the bases after
//! its left neighbour do, and ends as those before its right neighbour. Copying both ends costs no
//! segment, since they join the neighbours' segments.

use super::parse::Parsed;
use super::suffix_sort::PackedText;

/// A stretch of the level below.
#[derive(Clone, Copy, PartialEq, Eq, Hash, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(super) struct PlainSegment {
    pub(super) source: u64,
    pub(super) len: u64,
}

pub(super) struct Bodies {
    plain: PackedText,
    /// For each phrase: its copied start, its own bases and its copied end. Any may be empty.
    segments: Vec<[PlainSegment; 3]>,
}

impl Bodies {
    pub(super) fn new(parsed: &Parsed) -> Self {
        let Parsed {
            dictionary, parse, ..
        } = parsed;
        let mut this = Self {
            plain: PackedText::default(),
            segments: Vec::with_capacity(dictionary.len()),
        };
        // Fewer letters may agree by chance.
        let worth = |len: usize| if len < dictionary.window { 0 } else { len };
        let (mut at, mut codes) = (0, Vec::new());
        for id in 0..dictionary.len() as u32 {
            at += parse[at..].iter().take_while(|&&used| used != id).count();
            let body = dictionary.body(id as usize);
            let left = parse[..at]
                .last()
                .and_then(|&left| this.of(left).next_back());
            let after = left.map_or(0, |segment| (segment.source + segment.len) as usize);
            codes.clear();
            this.plain
                .append_codes(after..this.plain.len().min(after + body.len()), &mut codes);
            let start = worth(agreeing(body.iter(), codes.iter()));
            let right = parse.get(at + 1).filter(|&&right| right < id);
            let right = right.and_then(|&right| this.of(right).next());
            let before = right.map_or(0, |segment| segment.source as usize);
            codes.clear();
            this.plain.append_codes(
                before.saturating_sub(body.len() - start)..before,
                &mut codes,
            );
            let end = worth(agreeing(body[start..].iter().rev(), codes.iter().rev()));
            let own = &body[start..body.len() - end];
            let segments = [
                (after, start),
                (this.plain.len(), own.len()),
                (before - end, end),
            ];
            this.segments
                .push(segments.map(|(source, len)| PlainSegment {
                    source: source as u64,
                    len: len as u64,
                }));
            this.plain.push(own);
        }
        this
    }

    pub(super) fn into_plain(self) -> PackedText {
        self.plain
    }

    /// The segments of a phrase.
    #[inline(always)]
    pub(super) fn of(&self, id: u32) -> impl DoubleEndedIterator<Item = PlainSegment> {
        self.segments[id as usize]
            .into_iter()
            .filter(|segment| segment.len > 0)
    }
}

fn agreeing<'a>(a: impl Iterator<Item = &'a u8>, b: impl Iterator<Item = &'a u8>) -> usize {
    a.zip(b).take_while(|(a, b)| a == b).count()
}
