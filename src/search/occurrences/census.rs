//! The occurrences of high-copy K-mers, genome by genome.
//!
//! φ meets the copies of a satellite in sorted order, whatever their genome. A genome that has few of them
//! or none would make the walk pass all the others, again at each copy in the query. So once a K-mer has
//! wasted about as many steps as it has occurrences, they are listed for good. No text position is listed twice.

use std::ops::Range;

use foldhash::HashMap;

use super::absence::Absences;
use super::genome_map::GenomeMap;
use crate::index::Checked;
use crate::index::phi::{Direction, Phi};
use crate::seq::{GenomeId, TextPos};

/// What is known of a K-mer.
#[derive(Default)]
struct CensusEntry {
    /// The steps that it has wasted, and how many it takes to try listing it again.
    waste: usize,
    due: usize,
    /// Its range of `groups`, once it is listed.
    groups: Option<Range<usize>>,
}

#[derive(Default)]
pub(super) struct Census {
    pub(super) absences: Absences,
    kmers: HashMap<u64, CensusEntry>,
    /// The genomes that have a K-mer, each with its range of `positions`.
    groups: Vec<(GenomeId, Range<usize>)>,
    /// Each group is in the order of its suffixes.
    positions: Vec<TextPos>,
}

impl Census {
    /// If a K-mer is listed: the genomes that have it, each with its occurrences in the order of their suffixes.
    #[inline(always)]
    pub(super) fn listed(
        &self,
        kmer: u64,
    ) -> Option<impl Iterator<Item = (GenomeId, &[TextPos])> + Clone> {
        let groups = self.groups[self.kmers.get(&kmer)?.groups.clone()?].iter();
        Some(groups.map(|(genome, range)| (*genome, &self.positions[range.clone()])))
    }

    /// Starts afresh past a `capacity` of positions, or of one K-mer for every 32 of them.
    pub(super) fn keep_within(&mut self, capacity: usize) {
        if self.positions.len().max(32 * self.kmers.len()) > capacity {
            self.kmers.clear();
            self.groups.clear();
            self.positions.clear();
        }
    }

    /// Notes that a walk took `steps` in vain at a K-mer of `len` bases, which stands at `position`.
    pub(super) fn charge(
        &mut self,
        (kmer, len, position): (u64, usize, TextPos),
        steps: usize,
        phi: &Phi,
        genomes: &GenomeMap,
    ) -> Checked<()> {
        let CensusEntry {
            waste, due, groups, ..
        } = self.kmers.entry(kmer).or_default();
        // Most K-mers never come again.
        let is_first = *waste == 0;
        *waste += steps;
        if is_first || *waste < *due || groups.is_some() {
            return Ok(());
        }
        *due = 2 * *waste;
        let Some(rows) = rows_around(position, len, phi, *due) else {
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
        self.kmers.entry(kmer).or_default().groups = Some(first_group..self.groups.len());
        Ok(())
    }
}

/// In order, the suffixes that share `len` bases with the one at `position`, unless they are more than `most`.
fn rows_around(position: TextPos, len: usize, phi: &Phi, most: usize) -> Option<Vec<TextPos>> {
    let from_here = |direction| {
        std::iter::successors(Some(position), move |&row| {
            phi.neighbour(row, direction, len)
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
