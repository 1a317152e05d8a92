//! The clusters, and the tree beside a heat map. `page/assets/outbreak.js` reads the data.

use serde::Serialize;

use crate::msa::results::SnpDistances;
use crate::picture::drawing::{Colour, RAMP_SHADES, grouped};
use crate::picture::page::{Packed, Page, SortableTable, Widget, WidgetKind, difference, surface};
use crate::picture::tree::TreeLayout;

/// With more genomes, or if their distances take more bytes, the page holds those of an even sample.
const MAX_GENOMES: usize = 4_000;
const MAX_BYTES: usize = 6_500_000;

pub(super) struct Outbreak<'a> {
    pub(super) tree: &'a TreeLayout<'a>,
    /// The genome of each leaf, and then the other genomes.
    pub(super) order: &'a [usize],
    pub(super) distances: &'a SnpDistances,
    /// The genomes that may join a cluster.
    pub(super) unflagged: &'a [usize],
    /// The most SNPs that link two genomes, until the reader moves it.
    pub(super) threshold: u32,
}

#[derive(Serialize)]
struct OutbreakData<'a> {
    order: &'a [usize],
    leaves: usize,
    nodes: Vec<(usize, f32, f32)>,
    depth: f64,
    links: &'a [(u32, usize, usize)],
    threshold: u32,
    sampled: usize,
    distances: Packed,
    ramp: Vec<String>,
}

impl Outbreak<'_> {
    /// The script fills both tables.
    pub(super) fn add_to(&self, page: &mut Page) {
        page.heading("Clusters");
        page.explanation(
            "A chain of links makes a cluster (single linkage), so two of its genomes may be farther \
             apart than the threshold. Genomes that are alone are not listed.",
        );
        page.trusted(include_str!("../page/assets/threshold.html"));
        let clusters = SortableTable::new("clusters", &[(); 0])
            .count("Cluster", |_| None)
            .count("Genomes", |_| None)
            .count("Most SNPs apart", |_| None)
            .text("Members", |_| "")
            .showing("cluster", |_| [0]);
        page.widget(clusters.finish());

        page.heading("Tree and SNP distances");
        page.explanation(
            "The tree joins neighbours by their SNP distances, and is rooted at its midpoint. It allows neither \
             for recombination nor for repeated changes at a site. The strip beside it has the clusters. The \
             map is in the tree's order, so close genomes make a dark square; its scale is logarithmic.",
        );
        let map = self.map(page);
        let neighbours = SortableTable::new("neighbours", &[(); 0])
            .text("Neighbour", |_| "")
            .count("SNPs", |_| None)
            .count("Cluster", |_| None)
            .showing("genome", |_| [0]);
        page.trusted("<div class=\"beside\">\n");
        page.widget(map);
        page.widget(neighbours.finish());
        page.trusted("</div>\n");
    }

    fn map(&self, page: &mut Page) -> Widget {
        let html = format!(
            include_str!("../page/assets/outbreak.html"),
            surface = surface("The tree, and a heat map of the SNP distances", "")
        );
        let links = self.links();
        let (map, cells) = Widget::fitted(
            self.order.len().min(MAX_GENOMES).pow(2),
            MAX_BYTES,
            |cells| {
                let data = OutbreakData {
                    order: self.order,
                    leaves: self.tree.leaves.len(),
                    nodes: self.tree.nodes(),
                    depth: self.tree.depth,
                    links: &links,
                    threshold: self.threshold,
                    sampled: cells.isqrt(),
                    distances: self.triangle(cells.isqrt()),
                    ramp: (0..RAMP_SHADES)
                        .map(|shade| Colour::ramp(shade).to_string())
                        .collect(),
                };
                Widget::new(WidgetKind::Outbreak, &html, &data)
            },
        );
        if cells.isqrt() < self.order.len() {
            page.warning(&format!(
                "To stay small, this page holds the distances among {} genomes, evenly spaced in the tree, so \
                 the map is coarse and lists of neighbours are partial. The tree and the clusters are whole. \
                 --snp-distances FILE writes every distance.",
                grouped(cells.isqrt() as u64)
            ));
        }
        map
    }

    /// The distances among `count` evenly spaced genomes, row by row below the diagonal. Each is one
    /// more than the distance, or 0 for none, and is stored as its difference from the cell above.
    /// Neighbours in the tree have similar rows, so those differences are few and small.
    fn triangle(&self, count: usize) -> Packed {
        let genome = |row: usize| self.order[(row * self.order.len()).div_ceil(count)];
        let genomes: Vec<usize> = (0..count).map(genome).collect();
        let cell = |row: usize, column: usize| {
            let distance = self.distances.get(genomes[row], genomes[column]);
            distance
                .filter(|_| column < row)
                .map_or(0, |snps| u64::from(snps) + 1)
        };
        let places = (0..count).flat_map(|row| (0..row).map(move |column| (row, column)));
        places
            .map(|(row, column)| difference(cell(row, column), cell(row - 1, column)))
            .collect()
    }

    /// A minimum spanning forest, by Prim's method, with the shortest links first. At any threshold,
    /// its links up to that length join the same clusters as all pairs do.
    fn links(&self) -> Vec<(u32, usize, usize)> {
        // Each genome outside the forest, after its distance to the nearest inside and that genome.
        let far = |&genome: &usize| (u32::MAX, genome, genome);
        let mut outside: Vec<_> = self.unflagged.iter().map(far).collect();
        let mut links = Vec::new();
        while let Some(nearest) = (0..outside.len()).min_by_key(|&at| outside[at]) {
            let link @ (snps, _, added) = outside.swap_remove(nearest);
            links.extend((snps < u32::MAX).then_some(link));
            for link in &mut outside {
                if let Some(snps) = self.distances.get(added, link.2) {
                    *link = (snps, added, link.2).min(*link);
                }
            }
        }
        links.sort_unstable();
        links
    }
}
