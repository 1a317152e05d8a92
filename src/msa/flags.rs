//! Finds the genomes that would spoil the core for the others.

use foldhash::HashMap;
use rayon::prelude::*;

use super::coverage::{Coverage, count_under};
use super::node::{AlignedGenome, Node};
use crate::pairwise::repeats::for_each_sampled_kmer;
use crate::seq::ranges;

/// Of two genomes, either may be the odd one.
const FEWEST_GENOMES: usize = 3;
/// A genome is foreign if it shares under this part of itself, and of what the others share.
const FOREIGN: f64 = 0.5;
/// One is incomplete if it has at most this part of a typical genome's bases, and of what the others share.
const INCOMPLETE: f64 = 0.8;
/// A record that skips fewer shared columns has a deletion there, and lacks nothing.
const LONGEST_DELETION: usize = 1000;
/// Where a typical genome has this part of the shared columns in deletions, the set is of distant species.
const DISTANT: f64 = 0.03;
/// A genome is mixed if it has this part of a typical genome twice,
const TWICE: f64 = 0.125;
/// or if it is so many times as long.
const OVERSIZED: f64 = 1.4;
/// Only a genome of so many times the typical length is searched for second copies.
const SUSPECT: f64 = 1.05;

/// Whether a genome is fit to compare with the others of an alignment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Flag {
    /// Nothing speaks against it.
    Ok,
    /// It is much shorter than the others, and lacks much of what they share.
    Incomplete,
    /// It has much of what the others share twice, or much sequence beside it.
    Mixed,
    /// It shares little with the others.
    Foreign,
}

impl Flag {
    /// The word that the summary has for it, such as `ok`.
    pub fn name(self) -> &'static str {
        ["ok", "incomplete", "mixed", "foreign"][self as usize]
    }
}

/// The numbers of the genomes that are not flagged.
pub(super) fn sound(flags: &[Flag]) -> impl Iterator<Item = usize> {
    (0..flags.len()).filter(|&genome| flags[genome] == Flag::Ok)
}

/// The figures behind a flag. Shares run from 0 to 1.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub(crate) enum Fault {
    #[error(
        "it has {bases} bases where a typical genome has {typical}, and lacks {:.0}% of what the others share",
        100.0 * lacking
    )]
    Incomplete {
        bases: usize,
        typical: usize,
        lacking: f64,
    },
    #[error(
        "it has {bases} bases where a typical genome has {typical}, with at least {:.0}% of such a genome twice, as two strains in one assembly have",
        100.0 * twice
    )]
    Doubled {
        bases: usize,
        typical: usize,
        twice: f64,
    },
    #[error("it has {bases} bases where a typical genome has {typical}, so it may be contaminated")]
    Oversized { bases: usize, typical: usize },
    #[error(
        "only {:.0}% of it lies in what the others share, so it may be of another species",
        100.0 * share
    )]
    Foreign { share: f64 },
}

impl Fault {
    pub(crate) fn flag(self) -> Flag {
        match self {
            Self::Incomplete { .. } => Flag::Incomplete,
            Self::Doubled { .. } | Self::Oversized { .. } => Flag::Mixed,
            Self::Foreign { .. } => Flag::Foreign,
        }
    }

    /// Whether the genome would change how the others align. N in place of bases does not.
    pub(super) fn disturbs(self, genome: &AlignedGenome) -> bool {
        !matches!(self, Self::Incomplete { typical, .. } if share(genome.len(), typical) > INCOMPLETE)
    }
}

/// The faults of some genomes, by their names.
pub(super) type Faults = HashMap<Vec<u8>, Fault>;

fn share(part: usize, whole: usize) -> f64 {
    part as f64 / whole.max(1) as f64
}

/// The upper one if there are two, and 0 if there is none.
fn median(values: impl Iterator<Item = usize>) -> usize {
    let mut values: Vec<usize> = values.collect();
    values.sort_unstable();
    values.get(values.len() / 2).copied().unwrap_or(0)
}

/// The genomes that have twice much of what a typical genome has once.
///
/// This needs no alignment. It could not use one that holds such a genome, since some of the others
/// then pair with one copy and some with the other.
pub(super) fn doubled(mut genomes: Vec<&AlignedGenome>) -> Faults {
    /// About so many K-mers of a genome are counted.
    const KMERS: usize = 10_000;
    if genomes.len() < FEWEST_GENOMES {
        return Faults::default();
    }
    genomes.sort_by_cached_key(|genome| (genome.len(), &genome.name));
    // Any one of these may be foreign, or doubled itself.
    let models =
        [genomes.len() / 4, genomes.len() / 2 - 1, genomes.len() / 2].map(|rank| genomes[rank]);
    let is_suspect = |genome: &&AlignedGenome, model: &AlignedGenome| {
        share(genome.len(), model.len()) >= SUSPECT
    };
    genomes.retain(|genome| is_suspect(genome, models[0]));
    if genomes.is_empty() {
        return Faults::default();
    }
    let highest_hash = u64::MAX / (models[2].len() / (8 * KMERS) + 1) as u64;
    let counts = |genome: &&AlignedGenome| {
        let mut counts: HashMap<u64, usize> = HashMap::default();
        for_each_sampled_kmer(&genome.packed(), |hash, _| {
            if hash <= highest_hash {
                *counts.entry(hash).or_default() += 1;
            }
        });
        counts
    };
    let models = models.map(|model| (model, counts(&model)));
    let kmers = models[2].1.len();
    let suspects = genomes.par_iter().filter_map(|genome| {
        let mut repeated = counts(genome);
        repeated.retain(|_, count| *count > 1);
        let shorter = models.iter().filter(|(model, _)| is_suspect(genome, model));
        let once_in = shorter.map(|(model, counts)| {
            let once = repeated.keys().filter(|hash| counts.get(hash) == Some(&1));
            (once.count(), model.len())
        });
        let (once, typical) = once_in.max()?;
        let (bases, twice) = (genome.len(), share(once, kmers).min(1.0));
        (twice >= TWICE).then(|| {
            (
                genome.name.clone(),
                Fault::Doubled {
                    bases,
                    typical,
                    twice,
                },
            )
        })
    });
    Vec::from_par_iter(suspects).into_iter().collect()
}

/// The fault of each genome of a node, given those that are [`doubled`].
///
/// *What the others share* is the columns that at least half of the genomes have. If the set falls
/// into groups with little in common, or into distant species, none of them is the odd one, and only
/// a doubled genome is at fault.
pub(super) fn judge(node: &Node, coverage: &Coverage, doubled: &Faults) -> Vec<Option<Fault>> {
    let members = &node.members;
    if members.len() < FEWEST_GENOMES {
        return vec![None; members.len()];
    }
    let shared = coverage.columns_shared_by(members.len().div_ceil(2));
    let columns = ranges::size(shared.iter().cloned());
    let holdings: Vec<_> = (members.par_iter())
        .map(|member| Holding::new(member, &shared))
        .collect();
    let is_foreign = |own: &Holding| (own.held as f64) < FOREIGN * own.bases.min(columns) as f64;
    let kin = || {
        holdings
            .iter()
            .zip(members)
            .filter(|(own, _)| !is_foreign(own))
    };
    let typical = median(kin().map(|(own, _)| own.bases));
    let length = median(kin().map(|(_, member)| member.len()));
    let usually_spanned = median(kin().map(|(own, _)| own.held + own.deleted));
    let is_one_group = kin().count() > 1
        && share(median(kin().map(|(own, _)| own.deleted)), columns) < DISTANT
        && share(columns, typical) >= FOREIGN
        && share(usually_spanned, columns) > INCOMPLETE;
    let fault = |own: &Holding| {
        let (bases, spanned) = (own.bases, share(own.held + own.deleted, columns));
        if is_foreign(own) {
            Some(Fault::Foreign {
                share: share(own.held, bases),
            })
        } else if share(bases, typical).max(spanned) <= INCOMPLETE {
            Some(Fault::Incomplete {
                bases,
                typical,
                lacking: 1.0 - spanned,
            })
        } else {
            (share(bases, length) >= OVERSIZED).then_some(Fault::Oversized { bases, typical })
        }
    };
    let each = members.iter().zip(&holdings).map(|(member, own)| {
        (doubled.get(&member.name).copied()).or(fault(own).filter(|_| is_one_group))
    });
    each.collect()
}

/// What a genome has of the shared columns.
struct Holding {
    /// Its letters that are A, C, G or T.
    bases: usize,
    /// Those of them in shared columns.
    held: usize,
    /// The shared columns in its deletions.
    deleted: usize,
}

impl Holding {
    fn new(genome: &AlignedGenome, shared: &[std::ops::Range<usize>]) -> Self {
        let (mut bases, mut held, mut deleted) = (0, 0, 0);
        for record in &genome.records {
            let unknown = ranges::union(record.letters.unknown_runs());
            for (_, run) in record.runs_outside(&unknown) {
                bases += run.len as usize;
                held += ranges::size(ranges::within(shared, run.columns()));
            }
            for skipped in record
                .runs
                .windows(2)
                .filter_map(|two| two[0].skipped_to(two[1]))
            {
                deleted += count_under(shared, skipped, LONGEST_DELETION).unwrap_or(0);
            }
        }
        Self {
            bases,
            held,
            deleted,
        }
    }
}
