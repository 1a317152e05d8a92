//! Decides which candidates the pivot has only once, counting both strands.
//!
//! A part of a unique match need not be unique, so each candidate is searched for in the pivot's
//! index. A unique prefix settles it, and most are settled by a short one.

use rayon::prelude::*;

use super::mum::MultiMum;
use super::request::MultiTuning;
use super::sweep::Candidate;
use crate::error::Result;
use crate::index::Index;
use crate::search::driver::Search;
use crate::search::options::Options;
use crate::seq::PackedGenome;

/// How many times longer the next prefix is.
const GROWTH: usize = 8;

/// `index` is that of `pivot`, and `options` are those that found the matches with it.
pub(super) fn keep_those_once_in_pivot(
    mut open: Vec<Candidate>,
    index: &Index,
    pivot: &PackedGenome,
    options: &Options,
    tuning: MultiTuning,
) -> Result<Vec<MultiMum>> {
    let options = Options {
        across_strands: true,
        ..options.clone()
    };
    let search = Search::new(index, &options)?;
    let (mut mums, mut prefix) = (Vec::new(), tuning.first_prefix.max(options.min_length));
    while !open.is_empty() {
        let verdicts: Vec<_> = (open.par_chunks(tuning.batch.div_ceil(prefix)))
            .map(|candidates| prefixes_are_unique(candidates, prefix, &search, pivot))
            .collect::<Result<_>>()?;
        let judged = std::mem::take(&mut open).into_iter().zip(verdicts.concat());
        for (candidate, is_unique) in judged {
            if is_unique {
                mums.push(candidate.mum);
            } else if candidate.mum.len as usize > prefix {
                open.push(candidate);
            }
        }
        prefix *= GROWTH;
    }
    Ok(mums)
}

/// For each candidate, whether the pivot has its first `prefix` bases once.
fn prefixes_are_unique(
    candidates: &[Candidate],
    prefix: usize,
    search: &Search,
    pivot: &PackedGenome,
) -> Result<Vec<bool>> {
    let (mut query, mut codes) = (PackedGenome::default(), Vec::new());
    for candidate in candidates {
        let start = pivot.start(candidate.record as usize) + candidate.start as usize;
        let len = prefix.min(candidate.mum.len as usize);
        codes.clear();
        pivot.append_codes(start..start + len, &mut codes);
        query.extend_codes(&codes);
        query.end();
    }
    let mut is_unique = vec![false; candidates.len()];
    for found in search.collect(&query)? {
        let record = found.record as usize;
        is_unique[record] |= found.len as usize == query.range(record).len();
    }
    Ok(is_unique)
}
