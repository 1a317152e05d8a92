//! The occurrences of a high-copy K-mer side by side, each with the bases around it, so that most
//! can be ruled out without a visit to the genome.

use foldhash::HashMap;

use super::seeds::{K, Seed, Seeds};
use crate::seq::dna::{self, Bases};

/// The bases kept on either side of a K-mer.
pub(crate) const FLANK: usize = dna::WORD_BASES;

/// The bases before and after a K-mer, the nearest in the lowest bits.
#[derive(Clone, Copy)]
pub(crate) struct Flanks([u64; 2]);

impl Flanks {
    #[inline(always)]
    pub(crate) fn new(bases: Bases, at: usize) -> Self {
        let room = at.min(FLANK);
        Self([
            dna::reverse(bases.word(at - room), room),
            bases.word(at + K),
        ])
    }

    /// How far the two agree on either side, up to [`FLANK`]. A stretch may end sooner.
    #[inline(always)]
    pub(crate) fn agreement(self, other: Self) -> (usize, usize) {
        let bases = |differing: u64| (differing | 1 << (2 * FLANK)).trailing_zeros() as usize / 2;
        (bases(self.0[0] ^ other.0[0]), bases(self.0[1] ^ other.0[1]))
    }
}

/// For each strand, from the last occurrence back: the flanks as read along that strand, and the
/// position on the forward strand.
type Lists = [Vec<(Flanks, u32)>; 2];

/// The lists of one genome's K-mers, made as they are asked for.
///
/// Space: 24 bytes an occurrence, for each strand on which a query has the K-mer.
#[derive(Default)]
pub(crate) struct Copies(HashMap<u64, Lists>);

impl Copies {
    /// The occurrences of the K-mer that `bases` start with.
    pub(crate) fn of(&mut self, seeds: &Seeds, bases: u64) -> &Lists {
        let kmer = bases & dna::mask(K);
        self.0.entry(kmer).or_insert_with(|| {
            // The chain first, so that the misses in the genome overlap with its own.
            let chain = std::iter::successors(seeds.last(Seed::new(kmer)), |&at| seeds.before(at));
            let positions: Vec<_> = chain.inspect(|&at| seeds.prefetch_place(at)).collect();
            let (strands, mut lists) = (seeds.strands(), Lists::default());
            for position in positions {
                let strand = usize::from(strands[0].word(position) & dna::mask(K) != kmer);
                let at = [position, seeds.genome.dna.len() - position - K][strand];
                lists[strand].push((Flanks::new(strands[strand], at), position as u32));
            }
            lists
        })
    }
}

/// The matches seen so far around one K-mer of the query, on one strand. A match inside one of them,
/// or equal to two, is no news: its text is known to be repeated.
///
/// For each reach to the left: twice the reach to the right that is news, plus one once it is seen.
pub(crate) struct Front([usize; FLANK + 1]);

impl Front {
    /// `least` is the reach to the right that a match needs, given that to the left.
    #[inline(always)]
    pub(crate) fn new(least: impl Fn(usize) -> usize) -> Self {
        Self(std::array::from_fn(|left| 2 * least(left)))
    }

    #[inline(always)]
    pub(crate) fn is_news(&self, left: usize, right: usize) -> bool {
        right >= self.0[left.min(FLANK)] / 2
    }

    /// Takes in a match that is news.
    #[inline(always)]
    pub(crate) fn add(&mut self, left: usize, right: usize) {
        for level in &mut self.0[..left.min(FLANK)] {
            *level = (*level).max(2 * right + 2);
        }
        if left < FLANK {
            self.0[left] = self.0[left].max(2 * right) + 1;
        }
    }
}
