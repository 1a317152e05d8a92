//! Groups of genomes that few SNPs part, and each genome's nearest.

use std::cmp::Reverse;

use super::distances::SnpDistances;
use crate::msa::flags::Flag;

/// Clusters by single linkage. A flagged genome is alone in its cluster, and is nobody's nearest.
pub(crate) struct Clusters {
    /// Two genomes that are at most so many SNPs apart are in one cluster.
    pub(crate) threshold: u32,
    /// Each genome's cluster. They count from 1 by falling size, and then by their first genomes.
    pub(crate) numbers: Vec<usize>,
    /// Each genome's least distance, and all genomes that are so near, in order.
    pub(crate) nearest: Vec<Option<(u32, Vec<usize>)>>,
}

impl Clusters {
    pub(crate) fn new(distances: &SnpDistances, flags: &[Flag], threshold: u32) -> Self {
        let neighbours = |genome: usize| {
            let others =
                (0..flags.len()).filter(move |&other| other != genome && flags[other] == Flag::Ok);
            others.filter_map(move |other| Some((distances.get(genome, other)?, other)))
        };
        let (mut clusters, mut is_placed) = (Vec::new(), vec![false; flags.len()]);
        for first in 0..flags.len() {
            if std::mem::replace(&mut is_placed[first], true) {
                continue;
            }
            let (mut members, mut next) = (vec![first], 0);
            while let Some(&member) = members.get(next).filter(|_| flags[first] == Flag::Ok) {
                for (_, other) in neighbours(member).filter(|&(snps, _)| snps <= threshold) {
                    members
                        .extend((!std::mem::replace(&mut is_placed[other], true)).then_some(other));
                }
                next += 1;
            }
            clusters.push(members);
        }
        clusters.sort_by_key(|members| Reverse(members.len()));
        let mut numbers = vec![0; flags.len()];
        for (number, members) in (1..).zip(clusters) {
            members
                .into_iter()
                .for_each(|member| numbers[member] = number);
        }
        let nearest = |genome: usize| {
            let (least, _) = neighbours(genome).min()?;
            let tied = neighbours(genome).filter(|&(snps, _)| snps == least);
            Some((least, tied.map(|(_, other)| other).collect()))
        };
        Self {
            threshold,
            numbers,
            nearest: (0..flags.len()).map(nearest).collect(),
        }
    }
}
