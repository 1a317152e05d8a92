//! Finds the next K-mer that the text has.
//!
//! Each K-mer that was new left a *seed*: the locus of its minimizer, under that minimizer's key.
//! Consecutive K-mers share one. If two m-mers tied or the bucket was full, as in a family of repeats,
//! a longer minimizer took its place. If that failed too, the K-mer left its own locus under its own key.

use std::ops::Range;

use super::buckets::{Bucket, key_of};
use super::finder::Finder;
use super::minimizers::{KmerRun, Minimizer, Minimizers};
use super::shape::Shape;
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
    /// By the first minimizer, and by the second.
    minimizers: [Minimizers; 2],
    /// The first run of the first minimizers that may still be needed.
    next: usize,
}

impl SeedScan {
    /// Forgets the last stretch.
    pub(super) fn reset(&mut self) {
        self.next = self.minimizers[0].runs.len();
    }

    /// The first K-mer that starts from `from` to before `to`, and that the text has.
    #[inline]
    pub(super) fn next_known(
        &mut self,
        scanner: &mut impl Scanner,
        sought: &Sought,
        (mut from, to): (usize, usize),
    ) -> Checked<Option<Placed>> {
        let ([first, second], Shape { k, m, .. }) = (&mut self.minimizers, scanner.finder().shape);
        let to = to.min((sought.range.end + 1).saturating_sub(k));
        // Most scans end just behind a substitution.
        let mut ahead = k + 1;
        while from < to {
            let Some(run) = first.runs.get(self.next) else {
                cut(
                    first,
                    scanner.finder(),
                    sought,
                    from..to.min(from + ahead),
                    m[0],
                )?;
                (self.next, ahead) = (0, MOST_AHEAD.min(2 * ahead));
                continue;
            };
            if from < run.starts.end {
                let rest = KmerRun {
                    starts: from..run.starts.end,
                    ..*run
                };
                let known = by_minimizer(scanner, sought, rest, m[0], |scanner, starts| {
                    by_second_minimizers(scanner, sought, starts, second)
                })?;
                if known.is_some() {
                    return Ok(known);
                }
                from = run.starts.end;
            }
            self.next += 1;
        }
        Ok(None)
    }
}

/// Makes the runs of some K-mers, and prefetches their buckets.
#[inline(always)]
fn cut(
    minimizers: &mut Minimizers,
    finder: &Finder,
    sought: &Sought,
    starts: Range<usize>,
    m: usize,
) -> Checked<()> {
    minimizers.cut(sought, starts, finder.shape.k, m);
    let mut keys = (minimizers.runs.iter()).filter_map(|run| Some(run.minimizer?.key));
    keys.clone()
        .for_each(|key| finder.seeds.prefetch_start(key));
    keys.try_for_each(|key| finder.seeds.prefetch_page(key))
}

/// The first K-mer of a run that the text has. Those that its minimizer cannot settle go to `otherwise`.
#[inline(always)]
fn by_minimizer<S: Scanner>(
    scanner: &mut S,
    sought: &Sought,
    mut run: KmerRun,
    m: usize,
    otherwise: impl FnOnce(&mut S, Range<usize>) -> Checked<Option<Placed>>,
) -> Checked<Option<Placed>> {
    let Some(minimizer) = run.minimizer else {
        return otherwise(scanner, run.starts);
    };
    let (finder, own) = (scanner.finder(), scanner.own_diagonal());
    let bucket = finder.seeds.find(minimizer.key)?;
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
        return Ok(otherwise(scanner, run.starts)?.or(known));
    }
    if let Some(own) = own.filter(|_| !is_seeded) {
        scanner.add_seed(&bucket, turned(own + minimizer.start));
    }
    Ok(known)
}

#[inline(never)]
fn by_second_minimizers(
    scanner: &mut impl Scanner,
    sought: &Sought,
    starts: Range<usize>,
    minimizers: &mut Minimizers,
) -> Checked<Option<Placed>> {
    let m = scanner.finder().shape.m[1];
    cut(minimizers, scanner.finder(), sought, starts, m)?;
    for run in minimizers.runs.drain(..) {
        let known = by_minimizer(scanner, sought, run, m, |scanner, starts| {
            by_own_keys(scanner, sought, starts)
        })?;
        if known.is_some() {
            return Ok(known);
        }
    }
    Ok(None)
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
    let end = at + finder.text.common(diagonal + at, right)?;
    if end < starts.start + k {
        return Ok(None);
    }
    let left = sought.left_of(at).take(at - starts.start);
    let mut start = at - finder.text.common(-(diagonal + at), left)?;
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
    starts: Range<usize>,
) -> Checked<Option<Placed>> {
    let (k, own) = (scanner.finder().shape.k, scanner.own_diagonal());
    for start in starts {
        let (finder, end) = (scanner.finder(), start + k);
        let [kmer, mirrored] =
            [sought.right_of(start), sought.left_of(end)].map(|strand| strand.take(k));
        let bucket = finder
            .seeds
            .find(key_of(kmer.hash().wrapping_add(mirrored.hash())))?;
        for at in bucket.entries.clone() {
            let seed = finder.seeds.get(&bucket, at)?;
            let is_earlier = own.is_none_or(|own| seed < own + start);
            for locus in [seed, -(seed + k)] {
                if is_earlier && !seed.is_reverse() && finder.text.common(locus, kmer)? == k {
                    return Ok(Some(Placed {
                        start,
                        end,
                        diagonal: locus - start,
                    }));
                }
            }
        }
        if let Some(own) = own {
            scanner.add_seed(&bucket, own + start);
            // A new K-mer that is its own reverse complement is a repeat already.
            if kmer.common(mirrored) == k {
                return Ok(Some(Placed {
                    start,
                    end,
                    diagonal: -(own + end) - start,
                }));
            }
        }
    }
    Ok(None)
}
