//! An alignment of many genomes: what aligns, how they are related, and where they differ.

use hashbrown::HashMap;

use super::density::Density;
use super::heat_map;
use crate::distance::results::Tree;
use crate::msa::results::{CoreSummary, Node, SnpDistances};
use crate::picture::axis::Axis;
use crate::picture::drawing::{counted, enumerated, grouped, percent, printable};
use crate::picture::page::{Page, Provenance, SortableTable};
use crate::picture::synteny::{Synteny, Track};
use crate::picture::tree::TreeLayout;

/// With more genomes, the synteny shows this many of them, evenly spaced in the tree.
const MAX_IN_SYNTENY: usize = 60;

/// A sentence names at most this many genomes.
const MAX_NAMED: usize = 5;

pub(crate) struct AlignmentReport<'a> {
    pub(crate) node: &'a Node,
    pub(crate) core: &'a CoreSummary,
    pub(crate) distances: &'a SnpDistances,
    /// Its leaves are the genomes whose distances can be compared.
    pub(crate) tree: &'a Tree,
}

/// A row of the table of genomes.
struct GenomeRow {
    number: usize,
    bases: u64,
    /// The SNP distance to the nearest other genome, and that genome's number.
    nearest: Option<(u32, usize)>,
}

impl AlignmentReport<'_> {
    pub(crate) fn page(&self, warnings: &[String], provenance: &Provenance) -> Vec<u8> {
        let genomes = &self.node.members;
        let numbers: HashMap<_, _> = genomes
            .iter()
            .map(|genome| &genome.name[..])
            .zip(0..)
            .collect();
        let tree = TreeLayout::new(self.tree);
        let mut order: Vec<usize> = tree
            .leaves
            .iter()
            .map(|&leaf| numbers[tree.name(leaf)])
            .collect();
        let left_out: Vec<usize> = (0..genomes.len())
            .filter(|genome| !order.contains(genome))
            .collect();
        let rows: Vec<_> = (0..genomes.len())
            .map(|number| self.row(number, &order))
            .collect();
        let mut page = Page::new(&format!(
            "Alignment of {}",
            counted(rows.len() as u64, "genome")
        ));
        page.paragraph(&self.answer(&rows, &order));
        warnings.iter().for_each(|warning| page.warning(warning));
        self.add_genomes(&mut page, &rows);
        if order.len() > 1 {
            self.add_tree(&mut page, &tree, &order, &left_out);
        }
        order.extend(left_out);
        if order.len() > 1 {
            self.add_synteny(&mut page, &order);
        }
        if self.core.core_columns > 0 {
            self.add_density(&mut page);
        }
        page.finish(provenance)
    }

    fn name(&self, genome: usize) -> String {
        printable(&self.node.members[genome].name)
    }

    /// Only the genomes `in_tree` have distances that can be compared.
    fn row(&self, number: usize, in_tree: &[usize]) -> GenomeRow {
        let others = in_tree.iter().copied().filter(|&other| other != number);
        let distances =
            others.filter_map(|other| Some((self.distances.get(number, other)?, other)));
        GenomeRow {
            number,
            bases: self.node.members[number].len() as u64,
            nearest: distances.min().filter(|_| in_tree.contains(&number)),
        }
    }

    fn aligned_share(&self, row: &GenomeRow) -> f64 {
        self.core.aligned_bases[row.number] as f64 / row.bases as f64
    }

    fn core_share(&self, row: &GenomeRow) -> f64 {
        self.core.core_bases[row.number] as f64 / row.bases as f64
    }

    fn answer(&self, rows: &[GenomeRow], in_tree: &[usize]) -> String {
        if rows.len() == 1 {
            return "There is only one genome, so nothing is aligned. If its file holds several, give --genome-by.".into();
        }
        let reference = &rows[self.core.reference];
        let mut sentences = vec![match self.core.core_columns {
            0 => "These genomes have no core: no column is shared by enough of them.".into(),
            columns => format!(
                "The genomes share a core of {}, which is {} of the reference, {}. The core has {}.",
                counted(columns, "column"),
                percent(self.core_share(reference), 1),
                self.name(reference.number),
                counted(self.core.snps.len() as u64, "SNP")
            ),
        }];
        let pairs = in_tree.iter().flat_map(|&b| {
            in_tree
                .iter()
                .filter(move |&&a| a < b)
                .map(move |&a| [a, b])
        });
        let pairs = pairs.filter_map(|[a, b]| Some((self.distances.get(a, b)?, [a, b])));
        if let Some(((least, near), (most, far))) = pairs.clone().min().zip(pairs.max()) {
            let [near, far] =
                [near, far].map(|pair| enumerated(&pair.map(|genome| self.name(genome))));
            let [fewest, greatest] = [least, most].map(|snps| counted(snps.into(), "SNP"));
            sentences.push(match least == most {
                _ if near == far => format!("{near} are {fewest} apart."),
                true => format!("Every two are {fewest} apart."),
                false => format!("The nearest two, {near}, are {fewest} apart, and the farthest, {far}, {greatest}."),
            });
        }
        let by_share = |a: &&GenomeRow, b: &&GenomeRow| {
            self.aligned_share(a).total_cmp(&self.aligned_share(b))
        };
        if let Some(least) = rows.iter().min_by(by_share) {
            let (share, name) = (
                percent(self.aligned_share(least), 1),
                self.name(least.number),
            );
            sentences.push(format!(
                "The genome that aligns least is {name}, with {share} of its bases."
            ));
        }
        sentences.join(" ")
    }

    fn add_genomes(&self, page: &mut Page, rows: &[GenomeRow]) {
        page.heading("Genomes");
        page.explanation(
            "A base is aligned if another genome has one in its column. The core is the columns in which \
             nearly all genomes have a base (--soft-core), and SNPs are counted there. Click a heading to sort.",
        );
        let genomes = &self.node.members;
        SortableTable::new(rows)
            .text("Genome", |row| &genomes[row.number].name)
            .count("Records", |row| genomes[row.number].records.len() as u64)
            .count("Bases", |row| row.bases)
            .share("Aligned", |row| self.aligned_share(row))
            .share("In the core", |row| self.core_share(row))
            .text("Nearest genome", |row| {
                row.nearest
                    .map_or(&[][..], |(_, other)| &genomes[other].name)
            })
            .count("SNPs to it", |row| {
                row.nearest.map(|(snps, _)| u64::from(snps))
            })
            .add_to(page);
    }

    /// `order` has the genome of each leaf, and `left_out` the other genomes.
    fn add_tree(&self, page: &mut Page, tree: &TreeLayout, order: &[usize], left_out: &[usize]) {
        page.heading("Tree and SNP distances");
        page.explanation(
            "The tree joins neighbours by their SNP distances, and is rooted at its midpoint. It allows neither \
             for recombination nor for repeated changes at a site. The map's rows and columns are in the tree's \
             order, so close genomes make a dark square.",
        );
        if order.len() > heat_map::MAX_NAMED_ROWS {
            page.explanation(
                "There are too many genomes to name here. For a tree with every name, write the matrix \
                 with --snp-distances FILE, and run: mumph tree FILE -o tree.svg",
            );
        }
        if !left_out.is_empty() {
            let mut names: Vec<_> = left_out
                .iter()
                .take(MAX_NAMED)
                .map(|&genome| self.name(genome))
                .collect();
            if left_out.len() > MAX_NAMED {
                names.push(format!(
                    "{} more",
                    grouped((left_out.len() - MAX_NAMED) as u64)
                ));
            }
            let names = enumerated(&names);
            page.paragraph(&format!(
                "Left out, for having too little of the core to be compared: {names}."
            ));
        }
        let distance =
            |a: usize, b: usize| self.distances.get(order[a], order[b]).map_or(0, u64::from);
        page.figure(&heat_map::draw(tree, &distance));
    }

    fn add_synteny(&self, page: &mut Page, order: &[usize]) {
        page.heading("Synteny");
        page.explanation(
            "Ribbons join what neighbouring genomes have aligned, so white between two lines is sequence that one \
             of them lacks. Records are ordered, and turned round if need be, along the genome that is in the \
             longest pieces. A circular genome that only starts elsewhere shows as two ribbons that cross. \
             Between drafts, crossings and inversions may only reflect the unknown order of the contigs.",
        );
        let count = order.len().min(MAX_IN_SYNTENY);
        let genomes =
            (0..count).map(|track| &self.node.members[order[track * order.len() / count]]);
        let synteny = Synteny::new(genomes.map(Track::of_aligned).collect(), order.len(), true);
        page.figure(&synteny.draw(None));
    }

    fn add_density(&self, page: &mut Page) {
        page.heading("SNP density");
        page.explanation(&format!(
            "Core SNPs along {}. A peak far above the rest often marks recombination or a repeat.",
            self.name(self.core.reference)
        ));
        let records = self.node.members[self.core.reference].records.iter();
        let axis = Axis::of(records.map(|record| (&record.name, record.letters.len() as u64)));
        let snps = self
            .core
            .snps
            .iter()
            .map(|&(record, at)| (record as usize, at.into()));
        let core = (self.core.core.iter())
            .map(|(record, range)| (*record as usize, range.start.into()..range.end.into()));
        page.figure(&Density::new(&axis, snps, core).draw("SNP", "not in the core"));
    }
}
