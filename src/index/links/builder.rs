//! The build: each stretch is searched against all earlier text, and leaves its matches as links.
//!
//! After each base, the links connect all occurrences of any string of K bases or more in the text so
//! far. It is enough to link the longest suffix that has another occurrence, since that link holds the
//! shorter ones too. The other occurrence ends earlier, or is the suffix's own reverse complement.

use super::buckets::{Bucket, Buckets, LOCUS_BITS};
use super::finder::Finder;
use super::layout::LinkIndex;
use super::phrases::Speller;
use super::seeds::{Scanner, SeedScan};
use super::shape::Shape;
use super::strands::{Locus, Placed, Sought};
use super::table::{Link, LinkTable};
use super::text::PhraseText;
use crate::error::{Error, Result};
use crate::index::part::Checked;
use crate::index::spool::Storage;

/// The most letters that the text may have.
const MAX_LEN: u64 = 1 << (LOCUS_BITS - 1);

/// A link index that grows. Its state depends only on the stretches so far.
pub(super) struct LinkBuilder {
    adder: Adder,
    scan: SeedScan,
    /// [Packed](Link::packed).
    links: Vec<u128>,
}

/// The tables, and the stretch that is being added to them.
struct Adder {
    finder: Finder,
    /// The diagonal on which the text has the stretch.
    own: Locus,
    /// The stretch's links so far.
    found: Vec<Placed>,
}

impl Scanner for Adder {
    #[inline(always)]
    fn finder(&self) -> &Finder {
        &self.finder
    }

    #[inline(always)]
    fn own_diagonal(&self) -> Option<Locus> {
        Some(self.own)
    }

    #[inline(always)]
    fn add_seed(&mut self, bucket: &Bucket, locus: Locus) {
        self.finder.seeds.insert(bucket, bucket.entries.end, locus);
    }
}

impl Adder {
    /// Follows a match and those that overlap it. Returns where the next K-mer may start.
    #[inline]
    fn follow(&mut self, stretch: &Sought, mut placed: Placed) -> Checked<usize> {
        let k = self.finder.shape.k;
        loop {
            // A palindrome can be one base longer than the longest suffix with an earlier occurrence.
            if placed.start > stretch.range.start
                && stretch.is_mirrored(placed.start - 1..placed.end, placed.len() / 2 + 1)
            {
                placed.start -= 1;
                placed.diagonal = -(self.own + placed.end) - placed.start;
            }
            let (is_palindrome, end) = (placed.locus() == -(self.own + placed.end), placed.end);
            let after = self.finder.extend(stretch, &mut placed)?;
            if is_palindrome {
                placed.start -= placed.end - end;
            }
            // The search below can need this link's own samples only if its end mirrors its start.
            let is_last = placed.end == stretch.range.end;
            let is_linked = is_last || stretch.is_mirrored(placed.start..placed.end, k);
            if is_linked {
                self.link(stretch, placed, after)?;
            }
            let next = match is_last {
                true => None,
                false => self.finder.resume(stretch, placed, Some(self.own))?,
            };
            if !is_linked && next.is_none_or(|next| next.start > placed.start) {
                self.link(stretch, placed, after)?;
            }
            match next {
                Some(next) => placed = next,
                None => return Ok(placed.end + 1 - k),
            }
        }
    }

    /// `after` is the letter that follows the link's source.
    fn link(&mut self, stretch: &Sought, link: Placed, after: u8) -> Checked<()> {
        let nothing = stretch.right_of(link.start).take(0);
        let (_, before) = self.finder.text.compare(-link.locus(), nothing)?;
        self.found.push(link);
        self.finder.sample(stretch, self.own, link, [after, before])
    }
}

impl LinkBuilder {
    pub(super) fn new(shape: Shape) -> Self {
        let finder = Finder {
            shape,
            text: PhraseText::new(shape.block_bits),
            seeds: Buckets::with_room(0),
            samples: Buckets::with_room(0),
        };
        Self::with(finder, Vec::new())
    }

    /// Goes on where the build of `index` ended.
    pub(super) fn reopen(LinkIndex { finder, links }: &LinkIndex) -> Checked<Self> {
        let (seeds, samples) =
            rayon::join(|| finder.seeds.unpacked(), || finder.samples.unpacked());
        let finder = Finder {
            shape: finder.shape,
            text: finder.text.unpacked()?,
            seeds: seeds?,
            samples: samples?,
        };
        Ok(Self::with(finder, links.unpacked()?))
    }

    fn with(finder: Finder, links: Vec<u128>) -> Self {
        Self {
            adder: Adder {
                finder,
                own: Locus(0),
                found: Vec::new(),
            },
            scan: SeedScan::default(),
            links,
        }
    }

    /// Adds a stretch of bases, and its separator.
    pub(super) fn add(&mut self, stretch: &Sought) -> Result<()> {
        if self.adder.finder.text.len() + stretch.range.len() as u64 >= MAX_LEN {
            return Err(Error::Resources(format!(
                "an index with --min-length holds fewer than {MAX_LEN} bases: share the genomes among several"
            )));
        }
        self.link_and_spell(stretch)
            .expect("tables in memory are sound");
        Ok(())
    }

    fn link_and_spell(&mut self, stretch: &Sought) -> Checked<()> {
        let Self { adder, scan, links } = self;
        let (mark, mut from) = (adder.finder.text.mark(), stretch.range.start);
        adder.own = Locus(adder.finder.text.len() as i64) - from;
        adder.found.clear();
        scan.reset();
        // The stretch may match itself, so the text has it before its phrases are known.
        Speller::plain(&mut adder.finder.text, stretch);
        while let Some(known) = scan.next_known(adder, stretch, (from, usize::MAX))? {
            from = adder.follow(stretch, known)?;
        }
        let Adder { finder, own, found } = adder;
        links.extend(found.iter().map(|link| {
            let (start, other) = (*own + link.start, link.locus());
            Link {
                start,
                len: link.len(),
                other,
            }
            .packed()
        }));
        found.retain(|link| link.locus() != -(*own + link.end));
        finder.text.cut_back(mark);
        Speller::copying(&mut finder.text, stretch, found, &finder.shape)
    }

    /// About the bytes that it holds, which is also the most that [`finish`](Self::finish) needs with temporary files.
    pub(super) fn memory(&self) -> u64 {
        let Finder {
            text,
            seeds,
            samples,
            ..
        } = &self.adder.finder;
        text.memory() + seeds.memory() + samples.memory() + size_of_val(&self.links[..]) as u64
    }

    /// Packs the tables, the largest first, so that each makes room for the next.
    pub(super) fn finish(self, storage: Storage) -> Result<LinkIndex> {
        let Finder {
            shape,
            text,
            seeds,
            samples,
        } = self.adder.finder;
        let len = text.len();
        let (seeds, samples) = rayon::join(
            || seeds.packed(len, storage),
            || samples.packed(len, storage),
        );
        let finder = Finder {
            shape,
            seeds: seeds?,
            samples: samples?,
            text: text.packed(storage)?,
        };
        let links = LinkTable::new(self.links, len, shape.block_bits, storage)?;
        Ok(LinkIndex { finder, links })
    }
}
