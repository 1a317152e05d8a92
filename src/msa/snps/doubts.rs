//! Applies [the rule for which differences to believe](crate::pairwise::repeats) to the rows of many genomes.

use std::ops::Range;

use rayon::prelude::*;

use super::row::SparseRow;
use super::sites::Sites;
use super::stretches::Backbone;
use super::tally::{Tally, among};
use crate::msa::coverage::Coverage;
use crate::msa::flags::{self, Flag};
use crate::msa::node::{AlignedGenome, Node};
use crate::pairwise::repeats::Copies;
use crate::seq::dna::OTHER;
use crate::seq::ranges::{self, RangeList};

/// Finds the bases that may belong to another copy of a repeat, or to a larger change.
pub(super) struct Doubts<'a> {
    node: &'a Node,
    flags: &'a [Flag],
    sites: &'a Sites,
    backbone: Backbone<'a>,
}

/// The sites in the repeats that a genome does not span, and in its larger changes.
struct Unsure {
    all: RangeList,
    /// Those of them that are only in a repeat, and in a stretch that goes on outside it.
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
        let backbone = Backbone::new(node, flags, coverage);
        Self {
            node,
            flags,
            sites,
            backbone,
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
        let in_repeats = self.sites.moved(self.backbone.repeats.confusable());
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
            .flat_map(|record| self.backbone.stretches(record));
        let ends: Vec<_> = stretches
            .flat_map(|stretch| self.backbone.repeats.unspanned(stretch))
            .collect();
        let changed = self.backbone.larger_changes(genome);
        let anchored = ends.iter().filter(|end| end.is_anchored);
        Unsure {
            anchored: self
                .sites
                .moved(anchored.flat_map(|end| ranges::outside(&changed, end.range.clone()))),
            all: self
                .sites
                .moved(ends.iter().map(|end| end.range.clone()).chain(changed)),
        }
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
                    let inside = rank(part.start)..rank(part.end);
                    for (rank, &site) in inside.clone().zip(&asked[inside]) {
                        let site = site as usize;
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
