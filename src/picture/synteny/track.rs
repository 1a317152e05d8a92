//! One genome of a synteny picture, and the stretches that it shares with another.

use std::ops::Range;

use crate::msa::results::AlignedGenome;
use crate::picture::axis::Axis;
use crate::seq::Strand;

/// A link may continue any of this many chains before it, so that a stray one does not cut a chain.
const OPEN_CHAINS: usize = 16;

/// Consecutive bases of a record in consecutive columns. Bases in one column correspond.
///
/// The columns are those of an alignment, or those of multi-MUMs that are laid end to end.
#[derive(Clone, Copy)]
struct Placement {
    column: u64,
    len: u32,
    record: u32,
    start: u32,
    /// If reverse, the first base is in the last column.
    strand: Strand,
}

impl Placement {
    fn end_column(&self) -> u64 {
        self.column + u64::from(self.len)
    }
}

pub(crate) struct Track {
    pub(super) name: Vec<u8>,
    pub(super) axis: Axis,
    /// For each record, whether it is drawn from its end to its start. Empty if none is.
    turned: Vec<bool>,
    /// In the order of their columns.
    placements: Vec<Placement>,
}

/// Stretches of two tracks that correspond. Each pair is for the first track, then the second.
pub(super) struct TrackLink {
    records: [u32; 2],
    /// Positions on the axes.
    pub(super) ends: [[u64; 2]; 2],
    /// Reverse if they run in opposite directions as drawn.
    pub(super) strand: Strand,
    /// The bases that correspond, which in a chain are fewer than its length.
    pub(super) matched: u64,
}

impl TrackLink {
    pub(super) fn len(&self) -> u64 {
        self.ends[0][1] - self.ends[0][0]
    }

    /// Takes in `next` if that goes on in both tracks within `max_gap` of this link's end.
    fn absorb(&mut self, next: &Self, max_gap: u64) -> bool {
        let (last, first) = match self.strand {
            Strand::Forward => (1, 0),
            Strand::Reverse => (0, 1),
        };
        let goes_on = (self.records, self.strand) == (next.records, next.strand)
            && self.ends[0][1].abs_diff(next.ends[0][0]) <= max_gap
            && self.ends[1][last].abs_diff(next.ends[1][first]) <= max_gap;
        if goes_on {
            self.matched += next.matched;
            for (own, other) in self.ends.iter_mut().zip(next.ends) {
                *own = [own[0].min(other[0]), own[1].max(other[1])];
            }
        }
        goes_on
    }
}

impl Track {
    pub(super) fn new(name: &[u8], axis: Axis) -> Self {
        Self {
            name: name.to_vec(),
            axis,
            turned: Vec::new(),
            placements: Vec::new(),
        }
    }

    /// A genome of an alignment.
    pub(in crate::picture) fn of_aligned(genome: &AlignedGenome) -> Self {
        let records = genome.records.iter();
        let axis = Axis::of(records.map(|record| (&record.name, record.letters.len() as u64)));
        let mut track = Self::new(&genome.name, axis);
        for (number, record) in genome.records.iter().enumerate() {
            let mut start = 0;
            for run in &record.runs {
                let end = start + u64::from(run.len);
                track.add(
                    run.column.into(),
                    number,
                    start..end,
                    Strand::reverse_if(run.reverse),
                );
                start = end;
            }
        }
        track.placements.sort_by_key(|placement| placement.column);
        track
    }

    /// Puts a record's `range` in the columns from `column` on. Positions in a record fit 32 bits.
    pub(super) fn add(&mut self, column: u64, record: usize, range: Range<u64>, strand: Strand) {
        self.placements.push(Placement {
            column,
            len: (range.end - range.start) as u32,
            record: record as u32,
            start: range.start as u32,
            strand,
        });
    }

    pub(super) fn is_empty(&self) -> bool {
        self.placements.is_empty()
    }

    pub(super) fn is_turned(&self, record: usize) -> bool {
        self.turned.get(record) == Some(&true)
    }

    /// Where the bases in some of a placement's `columns` are drawn, and whether they run backwards.
    fn place(&self, placement: &Placement, columns: &Range<u64>) -> ([u64; 2], bool) {
        let record = self.axis.records[placement.record as usize].range();
        let is_reverse = placement.strand == Strand::Reverse;
        let skipped = match is_reverse {
            true => placement.end_column() - columns.end,
            false => columns.start - placement.column,
        };
        let start = u64::from(placement.start) + skipped;
        let end = start + (columns.end - columns.start);
        match self.is_turned(placement.record as usize) {
            false => ([record.start + start, record.start + end], is_reverse),
            true => ([record.end - end, record.end - start], !is_reverse),
        }
    }

    /// A link for each stretch of columns in which both tracks have bases.
    fn links(&self, other: &Self) -> Vec<TrackLink> {
        let (mut links, mut next) = (Vec::new(), [0, 0]);
        while let Some((own, theirs)) = self
            .placements
            .get(next[0])
            .zip(other.placements.get(next[1]))
        {
            let columns = own.column.max(theirs.column)..own.end_column().min(theirs.end_column());
            if !columns.is_empty() {
                let (first, second) = (self.place(own, &columns), other.place(theirs, &columns));
                links.push(TrackLink {
                    records: [own.record, theirs.record],
                    ends: [first.0, second.0],
                    matched: columns.end - columns.start,
                    strand: Strand::reverse_if(first.1 != second.1),
                });
            }
            next[usize::from(theirs.end_column() < own.end_column())] += 1;
        }
        links
    }

    /// The links to `other`, joined where they are collinear and at most `max_gap` apart.
    pub(super) fn chains(&self, other: &Self, max_gap: u64) -> Vec<TrackLink> {
        let mut links = self.links(other);
        links.sort_by_key(|link| link.ends);
        let mut chains: Vec<TrackLink> = Vec::new();
        for link in links {
            let mut open = (0..chains.len()).rev().take(OPEN_CHAINS);
            match open.find(|&at| chains[at].absorb(&link, max_gap)) {
                Some(at) => chains[at..].rotate_left(1),
                None => chains.push(link),
            }
        }
        chains
    }

    /// Orders the records by where the middle one of their shared bases lies in `guide`.
    /// With `may_turn`, a record that runs against the guide is turned round.
    pub(super) fn follow(&mut self, guide: &Self, may_turn: bool) {
        let mut links = self.links(guide);
        links.sort_by_key(|link| (link.records[0], link.ends[1]));
        let mut places = vec![u64::MAX; self.axis.records.len()];
        self.turned = vec![false; places.len()];
        for links in links.chunk_by(|a, b| a.records[0] == b.records[0]) {
            let record = links[0].records[0] as usize;
            let shared: u64 = links.iter().map(TrackLink::len).sum();
            self.turned[record] = may_turn && runs_backwards(links);
            let mut passed = 0;
            let middle = links.iter().find(|link| {
                passed += link.len();
                2 * passed >= shared
            });
            places[record] = middle.map_or(u64::MAX, |link| link.ends[1][0]);
        }
        self.axis.lay_out(|record, _| places[record]);
    }
}

/// Whether most of a record's links are reversed, and also most of those in its outer tenths. So a
/// chromosome with an inversion of over half its length keeps its direction.
fn runs_backwards(links: &[TrackLink]) -> bool {
    let (start, end) = links.iter().fold((u64::MAX, 0), |(start, end), link| {
        (start.min(link.ends[0][0]), end.max(link.ends[0][1]))
    });
    // The forward bases less the reversed ones, between two positions.
    let balance = |from: u64, to: u64| -> i64 {
        let signed = |link: &TrackLink| {
            let bases = link.ends[0][1]
                .min(to)
                .saturating_sub(link.ends[0][0].max(from)) as i64;
            [bases, -bases][link.strand as usize]
        };
        links.iter().map(signed).sum()
    };
    let tenth = (end - start) / 10;
    balance(start, end) < 0 && balance(start, start + tenth) + balance(end - tenth, end) <= 0
}
