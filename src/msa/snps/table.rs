//! Every genome's letter at every site, and which sites are in the core and which vary.

use std::ops::Range;

use rayon::prelude::*;

use super::doubts::Doubts;
use super::row::{self, SparseRow};
use super::sites::{ReferenceStretch, Sites};
use super::tally::{Tally, among};
use crate::msa::coverage::Coverage;
use crate::msa::flags::Flag;
use crate::msa::node::{Node, with_starts};
use crate::seq::ranges::{self, RangeList};

/// The letters that are laid out at once when the table is read site by site.
const WINDOW_LETTERS: usize = 1 << 19;

/// What defines the core and the variants.
pub(crate) struct CoreOptions {
    /// The number of the genome whose positions the variants have.
    pub(crate) reference: usize,
    /// A core column has a base of at least this share of the unflagged genomes.
    pub(crate) share: f64,
    /// These give no variant and no core column.
    pub(crate) mask: Vec<ReferenceStretch>,
}

impl CoreOptions {
    /// The fewest bases in a core column.
    fn quorum(&self, genomes: usize) -> usize {
        // In floating point, 0.07 times 100 is a little over 7.
        ((self.share * genomes as f64 - 1e-9).ceil() as usize).max(1)
    }

    /// The masked columns of the reference, as sorted ranges.
    pub(crate) fn masked_columns(&self, node: &Node) -> RangeList {
        let reference = &node.members[self.reference];
        let offsets = reference.offsets();
        let masked = ranges::union(self.mask.iter().map(|stretch| {
            let offset = offsets[stretch.record];
            offset + stretch.bases.start..offset + stretch.bases.end
        }));
        let columns = with_starts(reference.runs()).flat_map(|(start, run)| {
            let parts = ranges::within(&masked, start..start + run.len as usize);
            parts.map(move |bases| run.part(start, bases).columns())
        });
        ranges::union(columns)
    }
}

/// The core in a few numbers, and where it lies on the reference.
pub(crate) struct CoreSummary {
    /// The reference's number among the genomes.
    pub(crate) reference: usize,
    pub(crate) flags: Vec<Flag>,
    pub(crate) core_columns: u64,
    /// The columns that vary between unflagged genomes, and that too few have for the core.
    pub(crate) left_out: u64,
    /// The reference's stretches of core columns, in order, each after its record's number.
    pub(crate) core: Vec<(u32, Range<u32>)>,
    /// The record and 0-based position of each SNP between unflagged genomes. One that the reference lacks has its neighbour's.
    pub(crate) snps: Vec<(u32, u32)>,
    /// For each genome, its bases in columns that hold another genome's too.
    pub(crate) aligned_bases: Vec<u64>,
    /// For each genome, the core columns in which it has a base.
    pub(crate) core_bases: Vec<u64>,
}

/// Letters are [codes](crate::seq::dna::encode), and a gap is the code above them.
///
/// Space: a byte a site, and 8 bytes for each base of a genome that differs from the consensus.
pub(crate) struct SnpTable {
    reference: usize,
    flags: Vec<Flag>,
    sites: Sites,
    rows: Vec<SparseRow>,
    core: RangeList,
    /// The sites with two or more different bases.
    variable: Vec<u32>,
    /// Those of them in the core.
    snps: Vec<u32>,
    /// Those of these that vary without the flagged genomes.
    sound_snps: Vec<u32>,
    left_out: usize,
    constant: [u64; 4],
}

impl SnpTable {
    /// `coverage` is that of the unflagged genomes. They alone decide on the core and on what is masked.
    pub(crate) fn new(
        node: &Node,
        flags: &[Flag],
        coverage: &Coverage,
        options: &CoreOptions,
    ) -> Self {
        let (representative, reference) = (&node.representative, &node.members[options.reference]);
        let quorum = options.quorum(coverage.genomes);
        // Columns that the representative does not know are all N, or second copies of an overlap.
        let unknown = representative.unknown();
        let shared = coverage.columns_shared_by(quorum.min(2)).into_iter();
        let chosen: RangeList = shared
            .flat_map(|columns| ranges::outside(&unknown, columns))
            .collect();
        let sites = Sites::new(representative, reference, &chosen);

        let masked = ranges::union(options.mask.iter().map(|stretch| sites.spanned_by(stretch)));
        let rows = node.members.par_iter().map(|member| {
            let mut row = SparseRow::new(member, &sites);
            row.hide(&masked);
            row
        });
        let mut rows: Vec<SparseRow> = rows.collect();
        Doubts::new(node, flags, coverage, &sites).hide(&mut rows, options.reference);

        let sound = rows
            .iter()
            .zip(flags)
            .filter(|&(_, &flag)| flag == Flag::Ok);
        let mut tally = Tally::new(sound.map(|(row, _)| row), &sites.consensus);
        let core = ranges::passing(&tally.counts, |&count| count as usize >= quorum);
        let mut variable = tally.variable();
        let sound_snps: Vec<u32> = among(&variable, &core).collect();
        let left_out = variable.len() - sound_snps.len();
        if coverage.genomes < rows.len() {
            tally = Tally::new(rows.iter(), &sites.consensus);
            variable = tally.variable();
        }
        let mut constant = [0; 4];
        for sites in &core {
            for (count, bit) in constant.iter_mut().zip([1, 2, 4, 8]) {
                *count += memchr::memchr_iter(bit, &tally.bases[sites.clone()]).count() as u64;
            }
        }
        Self {
            reference: options.reference,
            flags: flags.into(),
            snps: among(&variable, &core).collect(),
            sites,
            rows,
            core,
            variable,
            sound_snps,
            left_out,
            constant,
        }
    }

    pub(crate) fn genomes(&self) -> usize {
        self.rows.len()
    }

    /// The sites of the core.
    pub(crate) fn core(&self) -> &[Range<usize>] {
        &self.core
    }

    pub(crate) fn core_len(&self) -> usize {
        ranges::size(self.core.iter().cloned())
    }

    /// The sites of the core that vary.
    pub(crate) fn snps(&self) -> &[u32] {
        &self.snps
    }

    /// How many sites vary between unflagged genomes, and are not in the core.
    pub(crate) fn left_out(&self) -> usize {
        self.left_out
    }

    /// How many sites of the core have only A, C, G and T.
    pub(crate) fn constant_sites(&self) -> [u64; 4] {
        self.constant
    }

    /// The sites of the reference's bases, in its order.
    pub(crate) fn reference_sites(&self) -> RangeList {
        self.sites.of_reference()
    }

    /// Replaces `codes` with a genome's code at every site.
    pub(crate) fn row(&self, genome: usize, codes: &mut Vec<u8>) {
        self.rows[genome].expand(&self.sites.consensus, codes);
    }

    /// Hands `visit` each position of the reference that varies, in the core or not: its record and
    /// position, the reference's code, and that of every genome.
    pub(crate) fn try_for_each_variant<E>(
        &self,
        mut visit: impl FnMut((usize, usize), u8, &[u8]) -> Result<(), E>,
    ) -> Result<(), E> {
        self.try_for_each_column(&self.variable, |site, codes| match codes[self.reference] {
            row::GAP => Ok(()),
            own => visit(self.sites.position(site), own, codes),
        })
    }

    /// Hands `visit` each of the rising `sites`, with every genome's code there.
    pub(super) fn try_for_each_column<E>(
        &self,
        sites: &[u32],
        mut visit: impl FnMut(usize, &[u8]) -> Result<(), E>,
    ) -> Result<(), E> {
        let genomes = self.genomes();
        let mut unread: Vec<_> = self.rows.iter().map(|row| &row.substitutions[..]).collect();
        let mut codes = Vec::new();
        for window in sites.chunks(WINDOW_LETTERS.div_ceil(genomes).min(1 << 12)) {
            let (first, last) = (window[0] as usize, window[window.len() - 1]);
            codes.clear();
            for &site in window {
                codes.resize(codes.len() + genomes, self.sites.consensus[site as usize]);
            }
            let rank = |site: usize| window.partition_point(|&own| (own as usize) < site);
            for (genome, (row, unread)) in self.rows.iter().zip(&mut unread).enumerate() {
                while let Some(&(site, code)) = unread.first().filter(|next| next.0 <= last) {
                    if let Ok(rank) = window.binary_search(&site) {
                        codes[rank * genomes + genome] = code;
                    }
                    *unread = &unread[1..];
                }
                let missing = row.missing_from(first);
                for (run, code) in missing.take_while(|(run, _)| run.start <= last as usize) {
                    (rank(run.start)..rank(run.end))
                        .for_each(|rank| codes[rank * genomes + genome] = code);
                }
            }
            for (&site, codes) in window.iter().zip(codes.chunks(genomes)) {
                visit(site as usize, codes)?;
            }
        }
        Ok(())
    }

    /// The sites of the core at which a genome has a base.
    pub(super) fn core_of(&self, genome: usize) -> impl Iterator<Item = Range<usize>> {
        let missing: RangeList = self.rows[genome]
            .missing()
            .map(|(sites, _)| sites)
            .collect();
        let present = ranges::outside(&missing, 0..self.sites.len()).into_iter();
        present.flat_map(|sites| ranges::within(&self.core, sites))
    }

    /// `aligned` has each genome's bases in columns that hold another genome's too.
    pub(crate) fn summary(&self, aligned: &[usize]) -> CoreSummary {
        let narrow = |stretch: ReferenceStretch| {
            (
                stretch.record as u32,
                stretch.bases.start as u32..stretch.bases.end as u32,
            )
        };
        let positions = self
            .sound_snps
            .iter()
            .map(|&site| self.sites.position(site as usize));
        let core_bases =
            (0..self.genomes()).map(|genome| ranges::size(self.core_of(genome)) as u64);
        CoreSummary {
            reference: self.reference,
            flags: self.flags.clone(),
            left_out: self.left_out as u64,
            core_columns: self.core_len() as u64,
            core: self
                .sites
                .on_reference(&self.core)
                .into_iter()
                .map(narrow)
                .collect(),
            snps: positions
                .map(|(record, base)| (record as u32, base as u32))
                .collect(),
            aligned_bases: aligned.iter().map(|&bases| bases as u64).collect(),
            core_bases: core_bases.collect(),
        }
    }
}
