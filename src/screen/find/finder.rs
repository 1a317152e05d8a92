//! Takes queries through the steps of `find`.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use rayon::prelude::*;

use super::copies::{QueryCopy, Thresholds, copies, join_across_indels};
use super::pieces::{Pair, Piece};
use super::seeds::Reach;
use crate::error::Result;
use crate::index::{Checked, Index};
use crate::search::{Mode, Options, Search};
use crate::seq::dna::OTHER;
use crate::seq::{Match, PackedGenome, Strand};

/// A piece ends with its contig if it comes so near. Mismatches keep a local alignment from the very end.
const CONTIG_END: usize = 30;

/// Finds copies in one index. Threads can share it.
pub(crate) struct Finder<'a> {
    index: &'a Index,
    thresholds: Thresholds,
    /// The search for seeds, but for their length.
    options: Options,
}

/// The answer to one query.
pub(crate) struct Answer {
    /// By genome, record and position.
    pub(crate) copies: Vec<QueryCopy>,
    /// Present if copies at the threshold of identity may be missed.
    pub(crate) limit: Option<Reach>,
}

impl<'a> Finder<'a> {
    /// `genomes` are the names of those to search; `None` for all.
    pub(crate) fn new(
        index: &'a Index,
        thresholds: Thresholds,
        genomes: Option<Vec<Vec<u8>>>,
    ) -> Self {
        let options = Options {
            genomes,
            ..Options::default().mode(Mode::MaxMatch)
        };
        Self {
            index,
            thresholds,
            options,
        }
    }

    /// The answer to each record of `queries`.
    pub(crate) fn find(&self, queries: &PackedGenome) -> Result<Vec<Answer>> {
        let mut answers = Vec::new();
        let mut by_seed_len: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        for record in 0..queries.records() {
            let range = queries.range(record);
            let stretches = queries.stretches_in(&range).iter();
            let stretch = stretches.map(|(bases, _)| bases.len()).max().unwrap_or(0);
            let reach = Reach::new(self.index, self.thresholds, range.len(), stretch);
            by_seed_len.entry(reach.seed_len).or_default().push(record);
            answers.push(Answer {
                copies: Vec::new(),
                limit: (reach.identity != Some(self.thresholds.identity)).then_some(reach),
            });
        }
        // What the index derives to list the shortest seeds serves the longer ones too.
        for (seed_len, records) in by_seed_len {
            let codes = Vec::from_iter(records.iter().map(|&record| {
                let mut codes = Vec::new();
                queries.append_codes(queries.range(record), &mut codes);
                codes
            }));
            let mut group = PackedGenome::default();
            for codes in &codes {
                group.extend_codes(codes);
                group.end();
            }
            let options = self.options.clone().min_length(seed_len);
            let matches = Search::new(self.index, &options)?.collect(&group)?;
            let found = (matches.par_chunk_by(|a, b| a.record == b.record)).map(|seeds| {
                let number = seeds[0].record as usize;
                Ok((records[number], self.copies(&codes[number], seeds)?))
            });
            for (record, copies) in self.index.checked(found.collect::<Checked<Vec<_>>>())? {
                answers[record].copies = copies;
            }
        }
        Ok(answers)
    }

    fn copies(&self, query: &[u8], matches: &[Match]) -> Checked<Vec<QueryCopy>> {
        let complement = |&code: &u8| if code == OTHER { code } else { 3 - code };
        let strands = [query, &Vec::from_iter(query.iter().rev().map(complement))];
        let pair = |piece: &Piece| {
            Ok(Pair {
                index: self.index,
                record: piece.record,
                record_len: self.index.catalog.records.get(piece.record)?[0] as usize,
                query: strands[piece.strand as usize],
            })
        };
        let seeds = matches.iter().map(|found| self.seed(found, query.len()));
        let mut seeds: Vec<Piece> = seeds.collect::<Checked<_>>()?;
        seeds.sort_unstable_by_key(|seed| {
            let place = (seed.reference.start, seed.query.start);
            (seed.genome, seed.record, seed.strand, place)
        });
        let genomes = seeds.par_chunk_by_mut(|a, b| a.genome == b.genome);
        let found = genomes.map(|seeds| {
            let mut pieces = Vec::new();
            // Seeds that lie further apart than the query is long are of different copies.
            let is_near = |a: &Piece, b: &Piece| {
                (a.record, a.strand) == (b.record, b.strand)
                    && b.reference.start < a.reference.end + query.len()
            };
            for locus in seeds.chunk_by_mut(is_near) {
                let extended = extend_all(&pair(&locus[0])?, locus)?;
                pieces.extend(join_across_indels(extended, self.thresholds.identity));
            }
            copies(pieces, query.len(), self.thresholds, |piece, is_forward| {
                pair(piece)?.ends_near(piece, is_forward, CONTIG_END)
            })
        });
        let found: Vec<_> = found.collect::<Checked<_>>()?;
        Ok(found.into_iter().flatten().collect())
    }

    fn seed(&self, found: &Match, query_len: usize) -> Checked<Piece> {
        let place = self.index.catalog.place(found.reference)?;
        let (len, reference) = (found.len as usize, place.offset as usize);
        let query = match found.strand() {
            Strand::Forward => found.query as usize,
            Strand::Reverse => query_len - found.query_end() as usize,
        };
        Ok(Piece {
            genome: place.genome,
            record: place.record,
            strand: found.strand(),
            reference: reference..reference + len,
            query: query..query + len,
            equal: len,
            columns: len,
            unknown: 0,
        })
    }
}

/// Extends each seed, the longest first, unless a piece holds it on both sides already.
fn extend_all(pair: &Pair, seeds: &mut [Piece]) -> Checked<Vec<Piece>> {
    seeds.sort_by_key(|seed| Reverse(seed.equal));
    // By their start in the reference, and the most of it that one holds.
    let (mut pieces, mut longest) = (BTreeMap::<_, Piece>::new(), 0);
    for (number, seed) in seeds.iter().enumerate() {
        let start = seed.reference.start;
        let mut near = pieces.range((start.saturating_sub(longest), 0)..=(start, number));
        let is_held = near.any(|(_, piece)| {
            seed.reference.end <= piece.reference.end
                && piece.query.start <= seed.query.start
                && seed.query.end <= piece.query.end
        });
        if !is_held && !pair.is_chance(seed)? {
            let piece = pair.extended(seed)?;
            longest = longest.max(piece.reference.len());
            pieces.insert((piece.reference.start, number), piece);
        }
    }
    Ok(pieces.into_values().collect())
}
