//! A whole alignment, from genomes and earlier nodes, in which a flagged genome changes nothing for the others.
//!
//! Flags are read from an alignment of all. If there are any, the other genomes are aligned again on
//! their own, and the flagged ones are then [`append`]ed to columns that stay as they are. A node
//! keeps its columns, unless it holds a flagged genome that was merged like any other.

use foldhash::{HashMap, HashSet};
use rayon::prelude::*;

use super::coverage::Coverage;
use super::flags::{self, Fault, Faults, Flag};
use super::guide::{Guide, Leaf, pruned};
use super::merge::{append, merge};
use super::node::{AlignedGenome, Node};
use crate::distance::tree::Tree;
use crate::distance::{self, Method};
use crate::error::Result;

/// How far an alignment has come.
#[derive(Clone, Copy)]
pub(crate) enum Step {
    /// The guide tree is begun.
    Comparing,
    /// So many merges are begun.
    Merging(usize),
    /// One of them is done.
    Merged,
}

/// How to align.
#[derive(Clone, Copy)]
pub(crate) struct Progressive<'a> {
    /// It has a leaf for each genome that is in no node.
    pub(crate) tree: Option<&'a Tree>,
    pub(crate) keep_flagged: bool,
    pub(crate) progress: &'a (dyn Fn(Step) + Sync),
}

/// A finished alignment, and what is wrong with its genomes.
pub(crate) struct Judged {
    pub(crate) node: Node,
    pub(crate) coverage: Coverage,
    pub(crate) faults: Vec<Option<Fault>>,
    /// The flagged genomes for whose sake the columns of a node were not kept.
    pub(crate) spoilers: Vec<Vec<u8>>,
}

impl Judged {
    pub(crate) fn flags(&self) -> Vec<Flag> {
        let flag = |fault: &Option<Fault>| fault.map_or(Flag::Ok, Fault::flag);
        self.faults.iter().map(flag).collect()
    }
}

impl Progressive<'_> {
    /// Aligns the genomes that have these distinct `names`, and puts them in that order. The nodes may
    /// hold others, which are dropped.
    pub(crate) fn align(
        &self,
        given: Vec<Node>,
        mut genomes: Vec<AlignedGenome>,
        names: &[Vec<u8>],
    ) -> Result<Judged> {
        let doubled = match self.keep_flagged {
            true => Faults::default(),
            false => flags::doubled(
                (given.iter().flat_map(|node| &node.members))
                    .chain(&genomes)
                    .collect(),
            ),
        };
        let ranks: HashMap<_, usize> = names.iter().zip(0..).collect();
        let (mut nodes, mut spoilers, mut plan) = (Vec::new(), Vec::new(), *self);
        for mut node in given {
            // A doubled genome parts the others, even if it is dropped now.
            let known = spoilers.len();
            let merged =
                (node.members.iter()).filter(|one| !one.is_appended && node.members.len() > 1);
            spoilers.extend(
                merged
                    .map(|one| one.name.clone())
                    .filter(|name| doubled.contains_key(name)),
            );
            node.retain(|member| ranks.contains_key(&member.name));
            if spoilers.len() > known || node.members.len() < 2 {
                plan.tree = plan.tree.filter(|_| node.members.is_empty());
                genomes.extend(node.members.into_iter().map(AlignedGenome::unaligned));
            } else {
                nodes.push(node);
            }
        }
        genomes.sort_by_key(|genome| ranks[&genome.name]);

        let judge = |mut node: Node, spoilers: &[Vec<u8>]| {
            node.members.sort_by_key(|member| ranks[&member.name]);
            let coverage = Coverage::new(&node);
            let faults = match self.keep_flagged {
                true => vec![None; names.len()],
                false => flags::judge(&node, &coverage, &doubled),
            };
            Judged {
                node,
                coverage,
                faults,
                spoilers: spoilers.into(),
            }
        };
        let is_doubled =
            |genome: &AlignedGenome| doubled.contains_key(&genome.name) && names.len() > 2;
        let suspected = |genome: &AlignedGenome| {
            if is_doubled(genome) {
                Flag::Mixed
            } else {
                Flag::Ok
            }
        };
        let new: HashSet<usize> = genomes.iter().map(|genome| ranks[&genome.name]).collect();
        let mut kept = if genomes.is_empty() || self.keep_flagged {
            Vec::new()
        } else {
            nodes.clone()
        };
        let first = judge(plan.build(nodes, genomes, suspected)?, &spoilers);
        let Judged { node, faults, .. } = &first;
        let found = |(fault, genome): (&Option<Fault>, _)| {
            fault
                .filter(|fault| fault.disturbs(genome))
                .map_or(Flag::Ok, Fault::flag)
        };
        let found: Vec<Flag> = faults.iter().zip(&node.members).map(found).collect();
        let misplaced =
            (0..names.len()).filter(|&at| found[at] != Flag::Ok && !node.members[at].is_appended);
        let (of_new, of_nodes): (Vec<usize>, Vec<_>) = misplaced.partition(|at| new.contains(at));
        if of_new.is_empty() && of_nodes.is_empty() {
            return Ok(first);
        }

        let Judged {
            node: Node {
                members: mut genomes,
                ..
            },
            ..
        } = { first };
        if of_nodes.is_empty() {
            genomes.retain(|genome| new.contains(&ranks[&genome.name]));
        } else {
            spoilers.extend(of_nodes.into_iter().map(|at| names[at].clone()));
            (kept, plan.tree) = (Vec::new(), None);
        }
        let genomes = genomes.into_iter().map(AlignedGenome::unaligned).collect();
        let node = plan.build(kept, genomes, |genome| found[ranks[&genome.name]])?;
        Ok(judge(node, &spoilers))
    }

    /// Merges the nodes and the genomes whose flag is `ok`, and appends the other genomes.
    fn build(
        &self,
        mut nodes: Vec<Node>,
        mut sound: Vec<AlignedGenome>,
        flag: impl Fn(&AlignedGenome) -> Flag,
    ) -> Result<Node> {
        let held: usize = nodes.iter().map(|node| node.members.len()).sum();
        let merges = nodes.len() + sound.len() - 1;
        // The second copies in a mixed genome come last, so that no other genome pairs with them.
        sound.sort_by_key(|genome| (flag(genome) != Flag::Ok, flag(genome) == Flag::Mixed));
        let count = sound.partition_point(|genome| flag(genome) == Flag::Ok);
        let flagged = sound.split_off(count.max(usize::from(nodes.is_empty())));

        let guide = (!sound.is_empty())
            .then(|| self.guide(&sound, held))
            .transpose()?;
        (self.progress)(Step::Merging(merges));
        let merged = || (self.progress)(Step::Merged);
        if let Some(guide) = guide {
            nodes.push(guide.run(sound.into_iter().map(Leaf::Genome).collect(), &merged)?);
        }
        let mut node = nodes.remove(0);
        for next in nodes {
            node = merge(node, next, None)?;
            merged();
        }
        append(&mut node, flagged, &merged)?;
        Ok(node)
    }

    /// The order in which to merge some genomes, which are to join nodes of so many `others`.
    fn guide(&self, genomes: &[AlignedGenome], others: usize) -> Result<Guide> {
        let names: Vec<&[u8]> = genomes.iter().map(|genome| &genome.name[..]).collect();
        let tree = if let Some(tree) = self.tree {
            let wanted: HashSet<&[u8]> = names.iter().copied().collect();
            pruned(tree, |name| wanted.contains(name))
        } else {
            (self.progress)(Step::Comparing);
            let packed: Vec<_> = genomes.par_iter().map(AlignedGenome::packed).collect();
            let method = Method::Auto.for_genomes(genomes.len() + others);
            Tree::neighbour_joining(&distance::matrix(&packed, method, &|_| {})?)
        };
        Ok(Guide::new(&tree, &names, &[]).expect("the tree has each genome once"))
    }
}
