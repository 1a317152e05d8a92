//! The occurrences of high-copy K-mers, genome by genome.
//!
//! φ meets the copies of a satellite in sorted order, whatever their genome. A genome that has few of them
//! or none would make the walk pass all the others, again at each copy in the query. So once a K-mer has
//! wasted more steps than it has occurrences, they are listed for good. No text position is listed twice.

use std::ops::Range;

use foldhash::HashMap;

use super::genome_map::GenomeMap;
use crate::index::Checked;
use crate::index::phi::{Direction, Phi};
use crate::seq::{GenomeId, TextPos};

/// The census starts afresh when it holds this many positions, or a sixteenth as many K-mers.
const CAPACITY: usize = if cfg!(test) { 400 } else { 1 << 26 };

enum Entry {
    /// The steps that it has wasted, and how many it takes to try listing it again.
    Counting { waste: usize, due: usize },
    /// Its range of `groups`.
    Listed(Range<usize>),
}

#[derive(Default)]
pub(super) struct Census {
    kmers: HashMap<u64, Entry>,
    /// The genomes that have a K-mer, each with its range of `positions`.
    groups: Vec<(GenomeId, Range<usize>)>,
    /// Each group is in the order of its suffixes.
    positions: Vec<TextPos>,
}

impl Census {
    /// If `kmer` is listed: the genomes that have it, each with its occurrences in the order of their suffixes.
    #[inline(always)]
    pub(super) fn get(
        &self,
        kmer: u64,
    ) -> Option<impl Iterator<Item = (GenomeId, &[TextPos])> + Clone> {
        let Entry::Listed(groups) = self.kmers.get(&kmer)? else {
            return None;
        };
        let groups = self.groups[groups.clone()].iter();
        Some(groups.map(|(genome, range)| (*genome, &self.positions[range.clone()])))
    }

    /// Notes that a walk took `steps` in vain at a K-mer of φ's threshold, which stands at `position`.
    pub(super) fn charge(
        &mut self,
        (kmer, position): (u64, TextPos),
        steps: usize,
        phi: &Phi,
        genomes: &GenomeMap,
    ) -> Checked<()> {
        if self.positions.len().max(16 * self.kmers.len()) > CAPACITY {
            *self = Self::default();
        }
        let first = Entry::Counting {
            waste: 0,
            due: 3 * steps,
        };
        let entry = self.kmers.entry(kmer).or_insert(first);
        let Entry::Counting { waste, due } = entry else {
            return Ok(());
        };
        *waste += steps;
        if waste < due {
            return Ok(());
        }
        *due = 4 * *waste;
        let Some(rows) = rows_around(position, phi, *waste) else {
            return Ok(());
        };
        let tagged = rows.into_iter().map(|row| Ok((genomes.of(row)?, row)));
        let mut rows: Vec<_> = tagged.collect::<Checked<_>>()?;
        rows.sort_by_key(|&(genome, _)| genome);
        let first_group = self.groups.len();
        for group in rows.chunk_by(|a, b| a.0 == b.0) {
            let start = self.positions.len();
            self.positions.extend(group.iter().map(|&(_, row)| row));
            self.groups.push((group[0].0, start..self.positions.len()));
        }
        *entry = Entry::Listed(first_group..self.groups.len());
        Ok(())
    }
}

/// In order, the suffixes that share φ's threshold with the one at `position`, unless they are more than `most`.
fn rows_around(position: TextPos, phi: &Phi, most: usize) -> Option<Vec<TextPos>> {
    let from_here = |direction| {
        std::iter::successors(Some(position), move |&row| {
            phi.neighbour(row, direction, phi.threshold)
        })
    };
    let mut rows: Vec<_> = from_here(Direction::Up).take(most + 1).collect();
    rows.reverse();
    rows.extend(
        from_here(Direction::Down)
            .skip(1)
            .take(most + 1 - rows.len()),
    );
    (rows.len() <= most).then_some(rows)
}
