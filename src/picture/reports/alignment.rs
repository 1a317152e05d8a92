//! An alignment of many genomes: its clusters, the genomes to distrust, and where the others differ.

use hashbrown::HashMap;

use super::outbreak::Outbreak;
use super::track::SiteTrack;
use crate::distance::results::Tree;
use crate::msa::results::{Clusters, CoreSummary, Flag, Node, SnpDistances};
use crate::picture::axis::Axis;
use crate::picture::drawing::{counted, enumerated, grouped, percent, printable};
use crate::picture::page::{Page, Provenance, SortableTable};
use crate::picture::synteny::{Synteny, Track};
use crate::picture::tree::TreeLayout;

/// With more genomes, the synteny shows this many of them, evenly spaced in the tree.
const MAX_IN_SYNTENY: usize = 60;

/// A sentence or a cell names at most this many genomes.
const MAX_NAMED: usize = 5;

pub(crate) struct AlignmentReport<'a> {
    pub(crate) node: &'a Node,
    pub(crate) core: &'a CoreSummary,
    pub(crate) distances: &'a SnpDistances,
    pub(crate) clusters: &'a Clusters,
    /// Its leaves are the genomes whose distances can be compared.
    pub(crate) tree: &'a Tree,
}

impl AlignmentReport<'_> {
    pub(crate) fn page(&self, warnings: &[String], provenance: &Provenance) -> Vec<u8> {
        let genomes: Vec<usize> = (0..self.node.members.len()).collect();
        let (unflagged, flagged): (Vec<usize>, Vec<usize>) =
            (genomes.iter()).partition(|&&genome| self.core.flags[genome] == Flag::Ok);
        let tree = TreeLayout::new(self.tree);
        let names = self.node.members.iter().map(|genome| &genome.name[..]);
        let mut numbers: HashMap<&[u8], usize> = names.zip(0..).collect();
        let leaves = tree.leaves.iter();
        let mut order: Vec<usize> = leaves
            .filter_map(|&leaf| numbers.remove(tree.name(leaf)))
            .collect();
        let mut left_out: Vec<usize> = numbers.into_values().collect();
        left_out.sort_unstable();
        order.extend(&left_out);
        left_out.retain(|genome| !flagged.contains(genome));

        let mut page = Page::new(&format!(
            "Alignment of {}",
            counted(genomes.len() as u64, "genome")
        ));
        if genomes.len() == 1 {
            page.paragraph("There is only one genome, so nothing is aligned. If its file holds several, give --genome-by.");
        } else {
            page.paragraph(&self.clusters_and_flags(&flagged));
            page.paragraph(&self.core_and_distances(&unflagged));
        }
        warnings.iter().for_each(|warning| page.warning(warning));
        if !left_out.is_empty() {
            let names = self.names(&left_out);
            page.warning(&format!(
                "Left out of the tree, for having too little of the core to be compared: {names}."
            ));
        }
        if !flagged.is_empty() {
            self.add_flagged(&mut page, &flagged);
        }
        if genomes.len() > 1 {
            let outbreak = Outbreak {
                tree: &tree,
                order: &order,
                distances: self.distances,
                unflagged: &unflagged,
                threshold: self.clusters.threshold,
            };
            outbreak.add_to(&mut page);
        }
        self.add_genomes(&mut page, &genomes);
        if genomes.len() > 1 {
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

    /// As a sentence lists them, with a count of those that are too many.
    fn names(&self, genomes: &[usize]) -> String {
        let named = genomes.iter().take(MAX_NAMED);
        let mut names: Vec<_> = named.map(|&genome| self.name(genome)).collect();
        if genomes.len() > MAX_NAMED {
            names.push(format!(
                "{} more",
                grouped((genomes.len() - MAX_NAMED) as u64)
            ));
        }
        enumerated(&names)
    }

    fn bases(&self, genome: usize) -> u64 {
        self.node.members[genome].len() as u64
    }

    fn aligned_share(&self, genome: usize) -> f64 {
        self.core.aligned_bases[genome] as f64 / self.bases(genome) as f64
    }

    fn core_share(&self, genome: usize) -> f64 {
        self.core.core_bases[genome] as f64 / self.bases(genome) as f64
    }

    fn clusters_and_flags(&self, flagged: &[usize]) -> String {
        let numbers = &self.clusters.numbers;
        let mut sizes = vec![0; numbers.len()];
        numbers.iter().for_each(|number| sizes[number - 1] += 1);
        sizes.retain(|&size| size > 1);
        let limit = counted(self.clusters.threshold.into(), "SNP");
        let inside = grouped(sizes.iter().sum());
        let clusters = match sizes[..] {
            [] => format!("There is no cluster at {limit} or fewer."),
            [_] => format!("At {limit} or fewer, {inside} genomes form one cluster."),
            [largest, ..] => format!(
                "At {limit} or fewer, {inside} genomes form {}, of which the largest has {}.",
                counted(sizes.len() as u64, "cluster"),
                grouped(largest)
            ),
        };
        match flagged {
            [] => format!("{clusters} No genome is flagged."),
            _ => format!(
                "{clusters} Flagged, and left out of the clusters: {}.",
                self.names(flagged)
            ),
        }
    }

    fn core_and_distances(&self, unflagged: &[usize]) -> String {
        let core = self.core;
        let mut sentences = vec![match core.core_columns {
            0 => "These genomes have no core: no column is shared by enough of them.".into(),
            columns => format!(
                "The genomes share a core of {}, which is {} of the reference, {}. The core has {}.",
                counted(columns, "column"),
                percent(self.core_share(core.reference), 1),
                self.name(core.reference),
                counted(core.snps.len() as u64, "SNP")
            ),
        }];
        if core.left_out > 0 {
            let columns = counted(core.left_out, "variable column");
            sentences.push(format!(
                "It leaves out {columns}, which --soft-core 0 brings back."
            ));
        }
        let before = |at: usize| unflagged[..at].iter().map(move |&a| [a, unflagged[at]]);
        let pairs = (0..unflagged.len()).flat_map(before);
        let pairs = pairs.filter_map(|[a, b]| Some((self.distances.get(a, b)?, [a, b])));
        if let Some(((least, near), (most, far))) = pairs.clone().min().zip(pairs.max()) {
            let [near, far] = [near, far].map(|pair| self.names(&pair));
            let [fewest, greatest] = [least, most].map(|snps| counted(snps.into(), "SNP"));
            sentences.push(match least == most {
                _ if near == far => format!("{near} are {fewest} apart."),
                true => format!("Every two are {fewest} apart."),
                false => format!("The nearest two, {near}, are {fewest} apart, and the farthest, {far}, {greatest}."),
            });
        }
        sentences.join(" ")
    }

    fn add_flagged(&self, page: &mut Page, flagged: &[usize]) {
        page.heading("Flagged genomes");
        page.explanation(
            "An incomplete genome lacks much of what the others share, a mixed one has much of it twice or much \
             else beside it, and a foreign one shares little with them. They have no say in the core or its SNPs, \
             are nobody's nearest, and join no cluster. --keep-flagged treats them like the rest.",
        );
        let table = SortableTable::new("flagged genomes", flagged)
            .text("Genome", |&genome| self.name(genome))
            .text("Flag", |&genome| self.core.flags[genome].name())
            .count("Bases", |&genome| self.bases(genome))
            .share("Aligned", |&genome| self.aligned_share(genome))
            .share("In the core", |&genome| self.core_share(genome));
        page.widget(table.finish());
    }

    fn add_genomes(&self, page: &mut Page, genomes: &[usize]) {
        page.heading("Genomes");
        page.explanation(
            "A base is aligned if another genome has one in its column. The core is the columns in which \
             nearly all unflagged genomes have a base (--soft-core), and SNPs are counted there. Click a heading to sort.",
        );
        let members = &self.node.members;
        let nearest = |genome: usize| self.clusters.nearest[genome].as_ref();
        let table = SortableTable::new("genomes", genomes)
            .choice(
                "Genome",
                members.iter().map(|member| &member.name),
                |&genome| genome,
            )
            .text("Flag", |&genome| self.core.flags[genome].name())
            .count("Cluster", |&genome| self.clusters.numbers[genome] as u64)
            .count("Records", |&genome| members[genome].records.len() as u64)
            .count("Bases", |&genome| self.bases(genome))
            .share("Aligned", |&genome| self.aligned_share(genome))
            .share("In the core", |&genome| self.core_share(genome))
            .text("Nearest", |&genome| {
                nearest(genome)
                    .map(|(_, tied)| self.names(tied))
                    .unwrap_or_default()
            })
            .count("SNPs", |&genome| {
                nearest(genome).map(|&(snps, _)| u64::from(snps))
            });
        let table = match genomes {
            [_] => table,
            _ => table.showing("genome", |&genome| [genome as u64]),
        };
        page.widget(table.finish());
    }

    fn add_synteny(&self, page: &mut Page, order: &[usize]) {
        page.heading("Synteny");
        page.explanation(
            "Ribbons join what neighbouring genomes have aligned, so a gap between two lines is sequence that one \
             of them lacks. Records are ordered, and turned round if need be, along the genome that is in the \
             longest pieces. A circular genome that only starts elsewhere shows as two ribbons that cross. \
             Between drafts, crossings and inversions may only reflect the unknown order of the contigs.",
        );
        let count = order.len().min(MAX_IN_SYNTENY);
        let genomes =
            (0..count).map(|track| &self.node.members[order[track * order.len() / count]]);
        let synteny = Synteny::new(genomes.map(Track::of_aligned).collect(), order.len(), true);
        page.figure("Synteny", &synteny.draw(None));
    }

    fn add_density(&self, page: &mut Page) {
        page.heading("SNP density");
        page.explanation(&format!(
            "Core SNPs along {}. A peak far above the rest often marks recombination or a repeat.",
            self.name(self.core.reference)
        ));
        let records = self.node.members[self.core.reference].records.iter();
        let axis = Axis::of(records.map(|record| (&record.name, record.letters.len() as u64)));
        let mut snps = self.core.snps.clone();
        snps.sort_unstable();
        let core = (self.core.core.iter())
            .map(|(record, range)| (*record as usize, range.start.into()..range.end.into()));
        let track = SiteTrack {
            axis: &axis,
            sites: &snps,
            place: |&(record, at)| (record as usize, at.into()),
            nouns: ["SNP", "SNPs"],
            examined: (core.collect(), "in the core"),
            notable: None,
            filters: "",
        };
        let table = track.add_to(page, |table| table);
        page.trusted("<details>\n<summary>The table of SNPs</summary>\n");
        page.explanation(
            "Positions count from 1. A SNP that the reference lacks has its neighbour's position.",
        );
        page.widget(table);
        page.trusted("</details>\n");
    }
}
