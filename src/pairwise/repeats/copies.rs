//! Compares one base of a repeat with that base in the genome's other copies.

use foldhash::HashMap;

use super::finder::K;
use crate::seq::dna::{self, OTHER};

/// What the other copies of a repeat have at one of its bases. The greater outweighs the lesser.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Copies {
    /// There is no other, as where an assembler has made one contig of them all.
    None,
    Agree,
    Differ,
}

impl Copies {
    /// For each of some places in `codes`, which spell a genome's repeats with [`OTHER`] between them.
    ///
    /// A base's copies are the bases that follow the same K bases, on either of its sides.
    pub(crate) fn at(codes: &[u8], places: &[usize]) -> Vec<Self> {
        if places.is_empty() {
            return Vec::new();
        }
        let complement = |&code: &u8| if code < OTHER { 3 - code } else { OTHER };
        let reverse: Vec<u8> = codes.iter().rev().map(complement).collect();
        let flanks = |&place: &usize| {
            let sides = [(codes, place), (&reverse[..], codes.len() - 1 - place)];
            sides.map(|(strand, at)| {
                let mut flank = None;
                for_each_flank(&strand[at.saturating_sub(K)..=at], |kmer, _| {
                    flank = Some(kmer)
                });
                flank
            })
        };
        let flanks: Vec<_> = places.iter().map(flanks).collect();
        // For each flank, how often each base follows it.
        let wanted = flanks.iter().flatten().flatten();
        let mut counts: HashMap<u64, [u8; 4]> = wanted.map(|&kmer| (kmer, [0; 4])).collect();
        // A flag for each value of a K-mer's last bases turns most K-mers away.
        let mut may_be_wanted = vec![false; 1 << 16];
        (counts.keys()).for_each(|&kmer| may_be_wanted[usize::from(kmer as u16)] = true);
        for strand in [codes, &reverse] {
            for_each_flank(strand, |kmer, base| {
                if may_be_wanted[usize::from(kmer as u16)]
                    && let Some(counts) = counts.get_mut(&kmer)
                {
                    counts[usize::from(base)] = counts[usize::from(base)].saturating_add(1);
                }
            });
        }
        let on_side = |kmer: u64| {
            let mut seen = counts[&kmer].into_iter().filter(|&count| count > 0);
            match (seen.next(), seen.next()) {
                (_, Some(_)) => Self::Differ,
                (Some(2..), None) => Self::Agree,
                _ => Self::None,
            }
        };
        let on_both = |sides: [Option<u64>; 2]| sides.into_iter().flatten().map(on_side).max();
        let found = flanks.into_iter().map(on_both);
        found.map(|copies| copies.unwrap_or(Self::None)).collect()
    }
}

/// Hands `visit` each K-mer that a base follows, and that base.
fn for_each_flank(codes: &[u8], mut visit: impl FnMut(u64, u8)) {
    let (mut kmer, mut known) = (0, 0);
    for &code in codes {
        if code < OTHER && known >= K {
            visit(kmer, code);
        }
        kmer = (kmer << 2 | u64::from(code & 3)) & dna::mask(K);
        known = if code < OTHER { known + 1 } else { 0 };
    }
}
