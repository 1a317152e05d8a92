//! Finds the next K-mer that the text has.
//!
//! Each K-mer that was new left a *seed*: the locus of its minimizer, under that minimizer's key.
//! Consecutive K-mers share one. A K-mer that had no minimizer, or whose minimizer's bucket was full,
//! left its own locus under its own key.

use super::buckets::{Bucket, key_of};
use super::finder::Finder;
use super::minimizers::{KmerRun, Minimizer, Minimizers};
use super::strands::{Locus, Placed, Sought};
use crate::index::part::Checked;

/// The most K-mers whose buckets are prefetched together.
const MOST_AHEAD: usize = 512;

/// Who scans: a query, or a build, which seeds the K-mers that it finds to be new.
pub(super) trait Scanner {
    fn finder(&self) -> &Finder;

    /// The diagonal on which the text has the sought stretch itself, in a build. Only occurrences
    /// that start earlier count.
    fn own_diagonal(&self) -> Option<Locus>;

    fn add_seed(&mut self, bucket: &Bucket, locus: Locus);
}

impl Scanner for &Finder {
    #[inline(always)]
    fn finder(&self) -> &Finder {
        self
    }

    #[inline(always)]
    fn own_diagonal(&self) -> Option<Locus> {
        None
    }

    #[inline(always)]
    fn add_seed(&mut self, _: &Bucket, _: Locus) {}
}

/// Goes through the K-mers of one stretch from left to right.
#[derive(Default)]
pub(super) struct SeedScan {
    minimizers: Minimizers,
    /// The first run that may still be needed.
    next: usize,
}

impl SeedScan {
    /// Forgets the last stretch.
    pub(super) fn reset(&mut self) {
        self.next = self.minimizers.runs.len();
    }

    /// The first K-mer that starts from `from` to before `to`, and that the text has.
    #[inline]
    pub(super) fn next_known(
        &mut self,
        scanner: &mut impl Scanner,
        sought: &Sought,
        (mut from, to): (usize, usize),
    ) -> Checked<Option<Placed>> {
        let shape = scanner.finder().shape;
        let to = to.min((sought.range.end + 1).saturating_sub(shape.k));
        // Most scans end just behind a substitution.
        let mut ahead = shape.k + 1;
        while from < to {
            let Some(run) = self.minimizers.runs.get(self.next) else {
                self.minimizers
                    .cut(sought, from..to.min(from + ahead), &shape);
                (self.next, ahead) = (0, MOST_AHEAD.min(2 * ahead));
                let (runs, seeds) = (self.minimizers.runs.iter(), &scanner.finder().seeds);
                let mut keys = runs.filter_map(|run| Some(run.minimizer?.key));
                keys.clone().for_each(|key| seeds.prefetch_start(key));
                keys.try_for_each(|key| seeds.prefetch_page(key))?;
                continue;
            };
            if from < run.starts.end {
                let (starts, minimizer) = (from..run.starts.end, run.minimizer);
                if let Some(known) = first_known(scanner, sought, KmerRun { starts, minimizer })? {
                    return Ok(Some(known));
                }
                from = run.starts.end;
            }
            self.next += 1;
        }
        Ok(None)
    }
}

#[inline(always)]
fn first_known(
    scanner: &mut impl Scanner,
    sought: &Sought,
    mut run: KmerRun,
) -> Checked<Option<Placed>> {
    let Some(minimizer) = run.minimizer else {
        return by_own_keys(scanner, sought, run);
    };
    let (finder, own) = (scanner.finder(), scanner.own_diagonal());
    let (bucket, m) = (finder.seeds.find(minimizer.key)?, finder.shape.m);
    let turned = |locus: Locus| {
        if minimizer.is_reversed {
            -(locus + m)
        } else {
            locus
        }
    };
    let (mut known, mut is_seeded) = (None, false);
    for at in bucket.entries.clone() {
        let diagonal = turned(finder.seeds.get(&bucket, at)?) - minimizer.start;
        if own == Some(diagonal) {
            is_seeded = true;
        } else if let Some(found) = on_diagonal(finder, sought, (&run, minimizer), diagonal, own)? {
            (known, run.starts.end) = (Some(found), found.start);
            if run.starts.is_empty() {
                return Ok(known);
            }
        }
    }
    if bucket.entries.end - bucket.entries.start >= finder.shape.bucket {
        return Ok(by_own_keys(scanner, sought, run)?.or(known));
    }
    if let Some(own) = own.filter(|_| !is_seeded) {
        scanner.add_seed(&bucket, turned(own + minimizer.start));
    }
    Ok(known)
}

/// The first K-mer of a run that the text has on `diagonal`.
#[inline(always)]
fn on_diagonal(
    finder: &Finder,
    sought: &Sought,
    (KmerRun { starts, .. }, minimizer): (&KmerRun, Minimizer),
    diagonal: Locus,
    own: Option<Locus>,
) -> Checked<Option<Placed>> {
    let (k, at) = (finder.shape.k, minimizer.start);
    let right = sought.right_of(at).take(starts.end - 1 + k - at);
    let end = at + finder.text.compare(diagonal + at, right)?.0;
    if end < starts.start + k {
        return Ok(None);
    }
    let left = sought.left_of(at).take(at - starts.start);
    let mut start = at - finder.text.compare(-(diagonal + at), left)?.0;
    if let Some(own) = own.filter(|_| (diagonal + at).is_reverse()) {
        // In a hairpin, only the K-mers past the middle have their mirror image before them.
        let middle = (-(diagonal + k).0 - own.0).div_euclid(2);
        start = (start as i64).max(middle + 1) as usize;
    }
    Ok((start + k <= end).then_some(Placed {
        start,
        end: start + k,
        diagonal,
    }))
}

#[inline(never)]
fn by_own_keys(
    scanner: &mut impl Scanner,
    sought: &Sought,
    run: KmerRun,
) -> Checked<Option<Placed>> {
    let (k, own) = (scanner.finder().shape.k, scanner.own_diagonal());
    let mut keys = [0; 16];
    for first in run.starts.clone().step_by(keys.len()) {
        let (starts, seeds) = (
            first..run.starts.end.min(first + keys.len()),
            &scanner.finder().seeds,
        );
        for (start, key) in starts.clone().zip(&mut keys) {
            let strands = [sought.right_of(start), sought.left_of(start + k)];
            *key = key_of(
                strands[0]
                    .take(k)
                    .hash()
                    .wrapping_add(strands[1].take(k).hash()),
            );
            seeds.prefetch_start(*key);
        }
        (keys[..starts.len()].iter()).try_for_each(|&key| seeds.prefetch_page(key))?;
        for (start, key) in starts.zip(keys) {
            let (finder, end) = (scanner.finder(), start + k);
            let bucket = finder.seeds.find(key)?;
            for at in bucket.entries.clone() {
                let seed = finder.seeds.get(&bucket, at)?;
                // A seed under a minimizer's key may lie in this bucket too, and be too near to the text's end.
                for locus in [seed, -(seed + k)] {
                    let is_earlier =
                        own.is_none_or(|own| locus.forward_start(k) < (own + start).position());
                    if !seed.is_reverse()
                        && is_earlier
                        && locus.position() < finder.text.len()
                        && finder
                            .text
                            .compare(locus, sought.right_of(start).take(k))?
                            .0
                            == k
                    {
                        let diagonal = locus - start;
                        return Ok(Some(Placed {
                            start,
                            end,
                            diagonal,
                        }));
                    }
                }
            }
            if let Some(own) = own {
                scanner.add_seed(&bucket, own + start);
                // A new K-mer that is its own reverse complement is a repeat already.
                if sought.is_mirrored(start..end, k) {
                    let diagonal = -(own + end) - start;
                    return Ok(Some(Placed {
                        start,
                        end,
                        diagonal,
                    }));
                }
            }
        }
    }
    Ok(None)
}
