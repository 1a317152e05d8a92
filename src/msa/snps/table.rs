//! Every genome's letter at every site, and which sites are in the core and which vary.

use std::ops::Range;

use rayon::prelude::*;

use super::repeats::RepeatMask;
use super::row::{self, SparseRow};
use super::sites::{ReferenceStretch, Sites};
use crate::msa::coverage::Coverage;
use crate::msa::node::{AlignedGenome, Node};
use crate::msa::ranges::{self, RangeList};
use crate::seq::dna::OTHER;

/// The letters that are laid out at once when the table is read site by site.
const WINDOW_LETTERS: usize = 1 << 19;

/// What defines the core and the variants.
pub(crate) struct CoreOptions {
    /// The number of the genome whose positions the variants have.
    pub(crate) reference: usize,
    /// A core column has a base of at least this share of the genomes.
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
        let (mut columns, mut start) = (Vec::new(), 0);
        for run in reference.runs() {
            let end = start + run.len as usize;
            for bases in ranges::within(&masked, start..end) {
                let [first, last] =
                    [bases.start, bases.end - 1].map(|base| run.column_at(base - start));
                columns.push(first.min(last)..first.max(last) + 1);
            }
            start = end;
        }
        ranges::union(columns)
    }
}

/// The core in a few numbers, and where it lies on the reference.
pub(crate) struct CoreSummary {
    /// The reference's number among the genomes.
    pub(crate) reference: usize,
    pub(crate) core_columns: u64,
    /// The reference's stretches of core columns, in order, each after its record's number.
    pub(crate) core: Vec<(u32, Range<u32>)>,
    /// The record and 0-based position of each SNP. One that the reference lacks has its neighbour's.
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
    sites: Sites,
    rows: Vec<SparseRow>,
    core: RangeList,
    /// The sites with two or more different bases.
    variable: Vec<u32>,
    /// Those of them in the core.
    snps: Vec<u32>,
    constant: [u64; 4],
}

impl SnpTable {
    pub(crate) fn new(node: &Node, coverage: &Coverage, options: &CoreOptions) -> Self {
        let (representative, reference) = (&node.representative, &node.members[options.reference]);
        let quorum = options.quorum(node.members.len());
        // Columns that the representative does not know are all N, or second copies of an overlap.
        let known = ranges::passing(&representative.columns, |column| column.is_known());
        let shared = coverage.columns_shared_by(quorum).into_iter();
        let chosen: RangeList = shared
            .flat_map(|columns| ranges::within(&known, columns))
            .collect();
        let sites = Sites::new(representative, reference, &chosen);

        let rows = sure_rows(node, &sites, options);
        let tally = SiteCounts::new(&rows, &sites.consensus);
        let is_core = |&count: &u32| count as usize >= quorum;
        let mut constant = [0; 4];
        for (count, &bases) in tally.counts.iter().zip(&tally.bases) {
            if is_core(count) && bases.is_power_of_two() {
                constant[bases.trailing_zeros() as usize] += 1;
            }
        }
        let variable = tally.variable();
        let snps = variable
            .iter()
            .filter(|&&site| is_core(&tally.counts[site as usize]));
        Self {
            reference: options.reference,
            core: ranges::passing(&tally.counts, is_core),
            snps: snps.copied().collect(),
            sites,
            rows,
            variable,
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

    /// How many other sites of the core have only A, C, G and T.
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

    pub(crate) fn summary(&self, coverage: &Coverage) -> CoreSummary {
        let narrow = |stretch: ReferenceStretch| {
            (
                stretch.record as u32,
                stretch.bases.start as u32..stretch.bases.end as u32,
            )
        };
        let positions = self
            .snps
            .iter()
            .map(|&site| self.sites.position(site as usize));
        let core_bases =
            (0..self.genomes()).map(|genome| ranges::size(self.core_of(genome)) as u64);
        CoreSummary {
            reference: self.reference,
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
            aligned_bases: coverage.aligned.iter().map(|&bases| bases as u64).collect(),
            core_bases: core_bases.collect(),
        }
    }
}

/// The genomes' rows, with N where they are masked, and where an unsure base would make a difference.
fn sure_rows(node: &Node, sites: &Sites, options: &CoreOptions) -> Vec<SparseRow> {
    let repeats = RepeatMask::new(&node.representative);
    let unsure = |genome: &AlignedGenome| sites.of_columns(repeats.not_spanned_by(genome));
    let project = |genome: &AlignedGenome| row::project(genome, &sites.moves, sites.len());
    let masked = ranges::union(options.mask.iter().map(|stretch| sites.spanned_by(stretch)));
    let reference = &node.members[options.reference];
    let (reference_codes, reference_unsure) = (project(reference), unsure(reference));
    let first_row = |genome: &AlignedGenome| {
        let mut codes = project(genome);
        // The reference keeps its letters, so where it is unsure, those that contradict it give way.
        for site in reference_unsure.iter().cloned().flatten() {
            if codes[site] != reference_codes[site]
                && codes[site].max(reference_codes[site]) < OTHER
            {
                codes[site] = OTHER;
            }
        }
        for site in masked.iter().cloned().flatten() {
            codes[site] = codes[site].max(OTHER);
        }
        SparseRow::new(&codes, &sites.consensus)
    };
    let mut rows: Vec<SparseRow> = node.members.par_iter().map(first_row).collect();

    let variable = SiteCounts::new(&rows, &sites.consensus).variable();
    let rank = |site: usize| variable.partition_point(|&own| (own as usize) < site);
    let others = rows.par_iter_mut().zip(&node.members).enumerate();
    others
        .filter(|(number, _)| *number != options.reference)
        .for_each(|(_, (row, genome))| {
            let hidden = unsure(genome)
                .into_iter()
                .flat_map(|sites| &variable[rank(sites.start)..rank(sites.end)]);
            let (mut hidden, mut codes) =
                (hidden.map(|&site| site as usize).peekable(), Vec::new());
            if hidden.peek().is_some() {
                row.expand(&sites.consensus, &mut codes);
                hidden.for_each(|site| codes[site] = codes[site].max(OTHER));
                *row = SparseRow::new(&codes, &sites.consensus);
            }
        });
    rows
}

/// What the genomes have at each site.
struct SiteCounts {
    /// How many have a base.
    counts: Vec<u32>,
    /// A bit for each base that one has.
    bases: Vec<u8>,
}

impl SiteCounts {
    fn new(rows: &[SparseRow], consensus: &[u8]) -> Self {
        let missing = rows.iter().flat_map(SparseRow::missing);
        let mut counts = ranges::depths(missing.map(|(sites, _)| sites), consensus.len());
        (counts.iter_mut()).for_each(|count| *count = rows.len() as u32 - *count);
        let (mut usual, mut bases) = (counts.clone(), vec![0_u8; consensus.len()]);
        for &(site, code) in rows.iter().flat_map(|row| &row.substitutions) {
            usual[site as usize] -= 1;
            bases[site as usize] |= 1 << code;
        }
        for ((bases, usual), code) in bases.iter_mut().zip(usual).zip(consensus) {
            *bases |= u8::from(usual > 0) << code;
        }
        Self { counts, bases }
    }

    fn variable(&self) -> Vec<u32> {
        let sites = (0..).zip(&self.bases);
        let variable = sites.filter(|&(_, &bases)| bases & bases.wrapping_sub(1) != 0);
        variable.map(|(site, _)| site).collect()
    }
}
