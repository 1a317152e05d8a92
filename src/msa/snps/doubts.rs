//! Applies [the rule for repeats](crate::pairwise::repeats) to the rows of many genomes.
//!
//! The repeats are those of the representative. A genome's stretch is collinear with the columns, and
//! has no long gap against what at least half of the genomes have. For two genomes that is the rule of `diff`.

use std::ops::Range;

use rayon::prelude::*;

use super::row::SparseRow;
use super::sites::Sites;
use super::tally::{Tally, among};
use crate::msa::coverage::{Coverage, count_under};
use crate::msa::flags::{self, Flag};
use crate::msa::node::{AlignedGenome, AlignedRecord, Node, Ungapped};
use crate::pairwise::repeats::{Copies, LONG_GAP, Repeats, SCAFFOLD_GAP};
use crate::seq::dna::OTHER;
use crate::seq::ranges::{self, RangeList};

/// Finds the bases that may belong to another copy of a repeat.
pub(super) struct Doubts<'a> {
    node: &'a Node,
    flags: &'a [Flag],
    sites: &'a Sites,
    repeats: Repeats,
    /// The columns that at least half of the unflagged genomes have.
    usual: RangeList,
    /// The long runs of other columns.
    rare: RangeList,
}

/// The sites in the repeats that a genome does not span.
struct Unsure {
    all: RangeList,
    /// Those of them in a stretch that goes on outside the repeat.
    anchored: RangeList,
}

impl<'a> Doubts<'a> {
    /// `coverage` is that of the unflagged genomes.
    pub(super) fn new(
        node: &'a Node,
        flags: &'a [Flag],
        coverage: &Coverage,
        sites: &'a Sites,
    ) -> Self {
        let usual = coverage.columns_shared_by(coverage.genomes.div_ceil(2));
        let mut rare = ranges::outside(&usual, 0..node.representative.columns.len());
        rare.retain(|columns| columns.len() >= LONG_GAP);
        let held = coverage.columns_shared_by(1);
        let repeats = Repeats::new(&node.representative.packed_within(&held));
        Self {
            node,
            flags,
            sites,
            repeats,
            usual,
            rare,
        }
    }

    /// Turns the unsure bases into N, wherever they would make a difference.
    ///
    /// The reference keeps its letters, so where it is unsure, those that contradict it give way. A
    /// flagged genome changes no other row, so it gives way wherever any genome is unsure.
    pub(super) fn hide(&self, rows: &mut [SparseRow], reference: usize) {
        let (members, consensus) = (&self.node.members, &self.sites.consensus[..]);
        let is_sound = |genome: usize| self.flags[genome] == Flag::Ok;
        let sound: Vec<usize> = flags::sound(self.flags).collect();
        let variable = Tally::new(sound.iter().map(|&genome| &rows[genome]), consensus).variable();
        let unsure: Vec<Unsure> = members
            .par_iter()
            .map(|member| self.unsure(member))
            .collect();

        let anchored = sound
            .iter()
            .flat_map(|&genome| unsure[genome].anchored.iter().cloned());
        let asked: Vec<u32> = among(&variable, &ranges::union(anchored)).collect();
        let in_repeats = self.sites.moved(self.repeats.confusable());
        let copies = |&genome: &usize| self.copies(&members[genome], &in_repeats, &asked);
        let copies: Vec<Vec<Copies>> = sound.par_iter().map(copies).collect();
        let is_open = |rank: usize| copies.iter().all(|own| own[rank] != Copies::Differ);
        let is_open: Vec<bool> = (0..asked.len()).map(is_open).collect();
        let mut doubted = vec![Vec::new(); rows.len()];
        for (&genome, copies) in sound.iter().zip(&copies) {
            let agreed = among(&asked, &unsure[genome].anchored).filter(|site| {
                let rank = asked.partition_point(|other| other < site);
                is_open[rank] && copies[rank] == Copies::Agree
            });
            let agreed: Vec<u32> = agreed.collect();
            let sites = among(&variable, &unsure[genome].all);
            doubted[genome].extend(sites.filter(|site| agreed.binary_search(site).is_err()));
        }
        if sound.len() < rows.len() {
            let variable = Tally::new(rows.iter(), consensus).variable();
            let of_sound =
                ranges::union(sound.iter().flat_map(|&genome| unsure[genome].all.clone()));
            for genome in (0..rows.len()).filter(|&genome| !is_sound(genome)) {
                let sites = ranges::union(of_sound.iter().chain(&unsure[genome].all).cloned());
                doubted[genome].extend(among(&variable, &sites));
            }
        }

        let own = match is_sound(reference) {
            true => std::mem::take(&mut doubted[reference]),
            false => Vec::new(),
        };
        let with_code = |site: u32| (site, rows[reference].code(site as usize, consensus));
        let own: Vec<_> = own
            .into_iter()
            .map(with_code)
            .filter(|&(_, code)| code < OTHER)
            .collect();
        rows.par_iter_mut().zip(doubted).for_each(|(row, doubted)| {
            let contrary = own
                .iter()
                .filter(|&&(site, code)| row.code(site as usize, consensus) != code);
            let sites = contrary.map(|&(site, _)| site).chain(doubted);
            row.hide(&ranges::union(
                sites.map(|site| site as usize..site as usize + 1),
            ));
        });
    }

    fn unsure(&self, genome: &AlignedGenome) -> Unsure {
        let stretches = genome
            .records
            .iter()
            .flat_map(|record| self.stretches(record));
        let ends: Vec<_> = stretches
            .flat_map(|stretch| self.repeats.unspanned(stretch))
            .collect();
        let anchored = ends.iter().filter(|end| end.is_anchored);
        Unsure {
            all: self.sites.moved(ends.iter().map(|end| end.range.clone())),
            anchored: self.sites.moved(anchored.map(|end| end.range.clone())),
        }
    }

    /// The columns from the first to the last of each stretch of a record.
    fn stretches(&self, record: &AlignedRecord) -> RangeList {
        let mut gaps = ranges::union(record.letters.unknown_runs());
        gaps.retain(|gap| gap.len() >= SCAFFOLD_GAP);
        let runs: Vec<(usize, Ungapped)> = record.runs_outside(&gaps).collect();
        let goes_on = |&(start, last): &(usize, Ungapped),
                       &(next_start, next): &(usize, Ungapped)| {
            let skipped = last
                .skipped_to(next)
                .filter(|_| start + last.len as usize == next_start);
            skipped.is_some_and(|skipped| count_under(&self.usual, skipped, LONG_GAP).is_some())
        };
        let mut stretches = Vec::new();
        for runs in runs.chunk_by(goes_on) {
            let (first, last) = (runs[0].1.columns(), runs[runs.len() - 1].1.columns());
            let inserted = runs
                .iter()
                .flat_map(|(_, run)| ranges::within(&self.rare, run.columns()));
            let inserted = ranges::union(inserted.filter(|columns| columns.len() >= LONG_GAP));
            stretches.extend(ranges::outside(
                &inserted,
                first.start.min(last.start)..first.end.max(last.end),
            ));
            stretches.extend(inserted);
        }
        stretches
    }

    /// What a genome's other copies have at each `asked` site. All of those are `in_repeats`.
    fn copies(
        &self,
        genome: &AlignedGenome,
        in_repeats: &[Range<usize>],
        asked: &[u32],
    ) -> Vec<Copies> {
        let (mut codes, mut ranks, mut places) = (Vec::new(), Vec::new(), Vec::new());
        for record in genome.records.iter().filter(|_| !asked.is_empty()) {
            let mut end = None;
            for (start, run) in self.sites.runs_of(record) {
                let mut parts: RangeList = ranges::within(in_repeats, run.columns()).collect();
                if run.reverse {
                    parts.reverse();
                }
                for part in parts {
                    let bases = run.bases_in(start, part.clone());
                    codes.extend((end.replace(bases.end) != Some(bases.start)).then_some(OTHER));
                    let first = codes.len();
                    codes.resize(first + bases.len(), OTHER);
                    record.letters.fill_codes(bases.start, &mut codes[first..]);
                    let rank =
                        |site: usize| asked.partition_point(|&other| (other as usize) < site);
                    for rank in rank(part.start)..rank(part.end) {
                        let site = asked[rank] as usize;
                        ranks.push(rank);
                        places
                            .push(first + run.bases_in(start, site..site + 1).start - bases.start);
                    }
                }
            }
        }
        let mut found = vec![Copies::None; asked.len()];
        for (rank, copies) in ranks.into_iter().zip(Copies::at(&codes, &places)) {
            found[rank] = copies;
        }
        found
    }
}
