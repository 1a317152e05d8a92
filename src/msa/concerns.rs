//! What a user should be told of an alignment that is poor.

use super::coverage::Coverage;
use super::flags::{Fault, Flag, sound};
use super::names::listed;
use super::node::{AlignedGenome, Node};
use super::snps::{SnpDistances, SnpTable};
use crate::seq::shown;

/// A genome with less than this share aligned has next to nothing in common with the rest.
const NEXT_TO_NOTHING: f64 = 0.05;
/// Much of a genome is unaligned below this share. Strains of one species are rarely under it.
const MOST: f64 = 0.8;
/// A core is small below this share of the median genome.
const SMALL_CORE: f64 = 0.5;

/// A reason for a warning. Its text names the cause and the remedy.
#[derive(Debug, PartialEq, thiserror::Error)]
pub(crate) enum Concern {
    #[error(
        "'{}' is flagged {}: {fault}; it has no say in the core and joins no cluster, so its own SNP distances may mislead (see --keep-flagged)",
        shown(genome),
        fault.flag().name()
    )]
    Flagged { genome: Vec<u8>, fault: Fault },
    #[error(
        "the columns of a node were not kept, and its genomes were aligned anew: it held {}, and what is flagged must not shape the columns of the others",
        listed(.0)
    )]
    Realigned(Vec<Vec<u8>>),
    #[error("the first genome is flagged, so '{}' is the reference; --reference names another", shown(.0))]
    OtherReference(Vec<u8>),
    #[error(
        "next to nothing of {} aligns to another genome; leave out what is of another species or locus",
        listed(.0)
    )]
    Unrelated(Vec<Vec<u8>>),
    #[error(
        "{percent}% of '{}' is left unaligned{}: no other genome has that sequence, or it is an extra copy or too distant; --summary gives each genome's share",
        shown(&genomes[0]),
        if genomes.len() > 1 { format!(", and much of {}", listed(&genomes[1..])) } else { String::new() }
    )]
    Unaligned {
        /// The least aligned first.
        genomes: Vec<Vec<u8>>,
        percent: usize,
    },
    #[error(
        "the core has {columns} columns, and the median genome {median} bases; {}",
        small_core_remedy(lacking)
    )]
    SmallCore {
        columns: usize,
        median: usize,
        /// The genomes that lack most of what the majority has.
        lacking: Vec<Vec<u8>>,
    },
    #[error(
        "{} no core column in common, such as '{}' and '{}', so the SNP distance is NA; leave out unrelated genomes, or lower --soft-core",
        if *pairs == 1 { "1 pair has".into() } else { format!("{pairs} pairs have") },
        shown(&example[0]),
        shown(&example[1])
    )]
    NoCommonColumn { pairs: usize, example: [Vec<u8>; 2] },
    #[error("no core column varies, so the SNP alignment is empty")]
    NoSnp,
}

fn small_core_remedy(lacking: &[Vec<u8>]) -> String {
    match lacking {
        [] => "a lower --soft-core keeps the columns that some genomes lack".into(),
        _ => format!(
            "most of what the others share is missing from {}: leave that out, or lower --soft-core",
            listed(lacking)
        ),
    }
}

impl Concern {
    /// The unflagged genomes that are unrelated to the rest, and those of which too little is `aligned`.
    pub(crate) fn of_coverage(node: &Node, flags: &[Flag], aligned: &[usize]) -> Vec<Self> {
        let shares = sound(flags).map(|genome| {
            let member = &node.members[genome];
            (aligned[genome] as f64 / member.len() as f64, member)
        });
        let mut poor: Vec<_> = shares
            .filter(|&(share, _)| share < MOST && node.members.len() > 1)
            .collect();
        poor.sort_by(|left, right| left.0.total_cmp(&right.0));
        // A short genome that lies whole in a long one is related to it, whatever share it covers.
        let shortest = node
            .members
            .iter()
            .map(AlignedGenome::len)
            .min()
            .unwrap_or(0);
        let (unrelated, partial): (Vec<_>, Vec<_>) =
            poor.into_iter().partition(|&(share, member)| {
                share < NEXT_TO_NOTHING && share * (member.len() as f64) < MOST * shortest as f64
            });
        let names = |some: &[(f64, &AlignedGenome)]| {
            some.iter().map(|(_, member)| member.name.clone()).collect()
        };
        let unaligned = partial.first().map(|(share, _)| Self::Unaligned {
            genomes: names(&partial),
            percent: (100.0 * (1.0 - share)).round() as usize,
        });
        let unrelated = (!unrelated.is_empty()).then(|| Self::Unrelated(names(&unrelated)));
        unrelated.into_iter().chain(unaligned).collect()
    }

    /// A core of so many columns, if that is small. `coverage` is that of the unflagged genomes.
    pub(crate) fn of_core(
        node: &Node,
        flags: &[Flag],
        coverage: &Coverage,
        columns: usize,
    ) -> Option<Self> {
        let mut lengths: Vec<usize> = sound(flags)
            .map(|genome| node.members[genome].len())
            .collect();
        lengths.sort_unstable();
        let median = lengths[(lengths.len() - 1) / 2];
        if columns as f64 >= SMALL_CORE * median as f64 {
            return None;
        }
        let majority = lengths.len() / 2 + 1;
        let common = coverage.count_shared_by(majority);
        let held = coverage.bases_shared_by(node, majority);
        let lacking = sound(flags).filter(|&genome| 2 * held[genome] < common);
        Some(Self::SmallCore {
            columns,
            median,
            lacking: lacking
                .map(|genome| node.members[genome].name.clone())
                .collect(),
        })
    }

    /// A SNP alignment with no column.
    pub(crate) fn of_snps(table: &SnpTable) -> Option<Self> {
        table.snps().is_empty().then_some(Self::NoSnp)
    }

    /// The pairs of unflagged genomes that have no distance.
    pub(crate) fn of_distances(
        node: &Node,
        flags: &[Flag],
        distances: &SnpDistances,
    ) -> Option<Self> {
        let pairs = sound(flags).flat_map(|b| sound(&flags[..b]).map(move |a| [a, b]));
        let mut pairs = pairs.filter(|&[a, b]| distances.get(a, b).is_none());
        let example = pairs
            .next()?
            .map(|genome| node.members[genome].name.clone());
        let pairs = 1 + pairs.count();
        Some(Self::NoCommonColumn { pairs, example })
    }
}
