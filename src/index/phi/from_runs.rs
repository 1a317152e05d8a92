//! φ from the samples of the run-length layout.
//!
//! A repeat starts at the first row of a run, whose samples give both places. Its length is stored at
//! its other end: LF takes the first row of some run to the last position at which the two copies are
//! neighbours. Starts and ends come in the same order in the text, so sorting both pairs them up.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::repeat::Repeat;
use super::scan::scan;
use super::table::Phi;
use crate::index::catalog::Catalog;
use crate::index::part::{Checked, Damaged};
use crate::index::runs::bwt::{Bwt, MoveRow, RunId};
use crate::seq::dna::OTHER;
use crate::seq::{TextPos, cpu};

/// Steps of LF that may show a repeat to be short. Further ones miss the cache, and seldom do.
const MOST_STEPS: usize = 3;

pub(crate) fn from_runs(bwt: &Bwt, catalog: &Catalog, threshold: usize) -> Checked<Phi> {
    let n = catalog.text_len + 1;
    let starts_short = cpu::huge_vec::<AtomicBool>(bwt.runs() as usize);
    let mut ends = scan(
        bwt.runs(),
        #[inline(always)]
        |runs, ends| {
            for run in runs.map(RunId) {
                match start_if_short(bwt, bwt.run(run)?, threshold as u32)? {
                    Some(first) => {
                        (starts_short.get(first.0 as usize).ok_or(Damaged)?).store(true, Relaxed)
                    }
                    None => {
                        let [(position, lcp), _] = bwt.lf_samples(run, n)?;
                        ends.push(position.0 + u64::from(lcp));
                    }
                }
            }
            Ok(())
        },
    )?;
    let mut starts = scan(
        bwt.runs(),
        #[inline(always)]
        |runs, starts| {
            for run in runs.filter(|&run| !starts_short[run as usize].load(Relaxed)) {
                let above = RunId(run.saturating_sub(1));
                let place = |run: RunId, end: usize| {
                    let position = bwt.sample(bwt.ends(run)?[end])?.0;
                    Ok((position, bwt.run(run)?.letter))
                };
                starts.push(Repeat::new([place(RunId(run), 0)?, place(above, 1)?], 0));
            }
            Ok(())
        },
    )?;
    if starts.len() != ends.len() {
        return Err(Damaged);
    }
    cpu::sort(&mut ends);
    cpu::sort(&mut starts);
    let repeats = within_stretches(&starts, &ends, catalog, threshold)?;
    drop((starts, ends));
    Ok(Phi::new(repeats, n, threshold, false))
}

/// Follows LF from a run's first row to the run at which that repeat starts, unless it is, or may be, long.
#[inline(always)]
fn start_if_short(bwt: &Bwt, mut run: MoveRow, threshold: u32) -> Checked<Option<RunId>> {
    if run.lcp_above >= bwt.lcp_cap() {
        return Ok(None);
    }
    let mut offset = 0;
    for _ in (run.lcp_above..threshold).take(MOST_STEPS) {
        if run.letter >= OTHER {
            break;
        }
        let mut row = run.lf(offset);
        if row.offset > 0 {
            run = bwt.fast_forward(&mut row)?;
        }
        if row.offset == 0 {
            return Ok(Some(row.run));
        }
        offset = row.offset;
    }
    Ok(None)
}

/// Gives each of `starts` its end, cuts it at separators, which the LCP passes, and keeps the long parts.
fn within_stretches(
    starts: &[Repeat],
    ends: &[u64],
    catalog: &Catalog,
    threshold: usize,
) -> Checked<Vec<Repeat>> {
    let (mut repeats, mut separator) = (cpu::huge_capacity(starts.len() + 1), None);
    for (at, (&whole, &end)) in starts.iter().zip(ends).enumerate() {
        let next = starts.get(at + 1).map_or(end, |next| next.start().0);
        let mut part = whole;
        while part.start().0 < next.min(end).min(catalog.text_len) {
            let start = part.start().0;
            let stop = match separator {
                Some(known) if known >= start => known,
                _ => catalog.separator_from(TextPos(start))?.0,
            };
            separator = Some(stop);
            let len = end.min(stop) - start;
            if len >= threshold as u64 {
                repeats.push(part.with_len(len as u32));
            }
            let copy = part.copy().0 + (stop + 1 - start);
            part = Repeat::new([(stop + 1, OTHER), (copy, OTHER)], 0);
        }
    }
    Ok(repeats)
}
