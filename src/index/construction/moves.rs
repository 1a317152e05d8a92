//! Turns the runs into the move table and its samples.

use bytemuck::Zeroable;
use rayon::prelude::*;

use super::runs::{RunRow, Runs};
use super::tasks;
use crate::index::part::Checked;
use crate::index::part::Part;
use crate::index::runs::bwt::{Bwt, BwtRow, GROUP_RUNS, MoveRow, RunGroup, RunId};
use crate::index::table::{CHUNK, Packed, Table};
use crate::seq::cpu;

const LETTERS: usize = 8;

/// What one chunk of runs holds of one letter.
#[derive(Clone, Copy, Default)]
struct Share {
    rows: u64,
    /// 1 + its first and last run, or 0.
    first: u64,
    last: u64,
    /// `lcp_above` of its first run.
    first_lcp: u32,
}

/// What lies around one chunk of runs, for one letter.
#[derive(Clone, Copy, Default)]
struct Context {
    /// LF of its first row in the chunk, or later.
    target: u64,
    /// 1 + its last run before the chunk, or 0.
    before: u64,
    /// The next chunk that has it.
    after: Share,
}

pub(super) fn bwt(runs: &Runs) -> Checked<Bwt> {
    let r = runs.len();
    let group_count = r.div_ceil(GROUP_RUNS) as usize;
    let mut groups = cpu::huge_vec::<RunGroup>(group_count);
    let chunk_groups = CHUNK / GROUP_RUNS as usize;
    let shares: Vec<_> = (groups
        .par_chunks_mut(chunk_groups)
        .zip(&runs.chunks)
        .enumerate())
    .map(|(chunk, (groups, runs))| summarise((chunk * CHUNK) as u64, runs, groups))
    .collect::<Checked<_>>()?;
    let offsets = |size: fn(&RunGroup) -> u64| {
        tasks::task_offsets(group_count, chunk_groups, |at| size(&groups[at]) as usize)
    };
    let (rows, ends) = (
        offsets(|group| group.first_row),
        offsets(|group| group.first_end),
    );
    let end_count = ends[shares.len()] as u64;
    (groups.par_chunks_mut(chunk_groups).enumerate()).for_each(|(chunk, groups)| {
        let (mut rows, mut ends) = (rows[chunk] as u64, ends[chunk] as u64);
        for group in groups {
            rows += std::mem::replace(&mut group.first_row, rows);
            ends += std::mem::replace(&mut group.first_end, ends);
        }
    });

    let mut contexts = vec![[Context::default(); LETTERS]; shares.len()];
    let mut target = 0;
    for letter in 0..LETTERS {
        let (mut before, mut after) = (0, Share::default());
        for (context, share) in contexts.iter_mut().zip(&shares) {
            (context[letter].target, context[letter].before) = (target, before);
            target += share[letter].rows;
            before = before.max(share[letter].last);
        }
        for (context, share) in contexts.iter_mut().zip(&shares).rev() {
            context[letter].after = after;
            if share[letter].rows > 0 {
                after = share[letter];
            }
        }
    }

    let moves = Table::build(r, Some(MoveRow::LEN), |chunk, out| {
        chunk_moves(runs, chunk, &contexts[chunk], &groups, out)
    })?;
    let ends = Table::build(end_count, None, |chunk, out| {
        chunk_ends(runs, chunk, &groups, out)
    })?;
    let per_base = |value: fn(&Context) -> u64| {
        let row = |context: &[Context; LETTERS]| std::array::from_fn(|base| value(&context[base]));
        Packed::new(&contexts.iter().map(row).collect::<Vec<_>>())
    };
    Ok(Bwt {
        moves,
        ends,
        groups: Part::copy_of(bytemuck::cast_slice(&groups)),
        before: per_base(|context| context.before),
        after: per_base(|context| context.after.first),
    })
}

/// Also fills in the chunk's groups, each with its numbers of rows and ends in place of its first ones.
fn summarise(
    first_run: u64,
    runs: &Packed<7>,
    groups: &mut [RunGroup],
) -> Checked<[Share; LETTERS]> {
    let mut shares = [Share::default(); LETTERS];
    for (at, group) in (0..runs.len()).step_by(GROUP_RUNS as usize).zip(groups) {
        let mut entry = RunGroup::zeroed();
        for bit in 0..GROUP_RUNS {
            if at + bit >= runs.len() {
                // Past the last run there is no base.
                entry.letters[2] |= 1 << bit;
                continue;
            }
            let [len, letter, lcp_above, ..]: RunRow = runs.get(at + bit)?;
            entry.first_row += len;
            entry.first_end += len.min(2);
            entry.long |= u64::from(len > 1) << bit;
            for plane in 0..3 {
                entry.letters[plane] |= (letter >> plane & 1) << bit;
            }
            let share = &mut shares[letter as usize % LETTERS];
            share.last = first_run + at + bit + 1;
            if share.rows == 0 {
                (share.first, share.first_lcp) = (share.last, lcp_above as u32);
            }
            share.rows += len;
        }
        *group = entry;
    }
    Ok(shares)
}

fn chunk_moves(
    runs: &Runs,
    chunk: usize,
    contexts: &[Context; LETTERS],
    groups: &[RunGroup],
    out: &mut Vec<[u64; 6]>,
) -> Checked<()> {
    let len_of = |run: u64| Ok(runs.chunks[run as usize / CHUNK].get(run % CHUNK as u64)?[0]);
    let mut targets = contexts.map(|context| {
        let group = groups.partition_point(|group| group.first_row <= context.target) - 1;
        BwtRow {
            run: RunId(group as u64 * GROUP_RUNS),
            offset: context.target - groups[group].first_row,
        }
    });
    // Each letter's last run so far, whose `lcp_below` is the next one's `lcp_above`.
    let mut open = [usize::MAX; LETTERS];
    for run in 0..runs.chunks[chunk].len() {
        let [len, letter, lcp_above, ..]: RunRow = runs.chunks[chunk].get(run)?;
        let letter = letter as usize % LETTERS;
        let target = &mut targets[letter];
        while let Some(offset) = target.offset.checked_sub(len_of(target.run.0)?) {
            *target = BwtRow {
                run: target.run + 1,
                offset,
            };
        }
        let this = out.len();
        if let Some(previous) = out.get_mut(std::mem::replace(&mut open[letter], this)) {
            previous[MoveRow::LCP_BELOW] = lcp_above;
        }
        let step = MoveRow {
            len,
            letter: letter as u8,
            target: *target,
            lcp_above: lcp_above as u32,
            lcp_below: contexts[letter].after.first_lcp,
        };
        out.push(step.columns());
        target.offset += len;
    }
    Ok(())
}

/// One [`CHUNK`] of the runs' ends.
fn chunk_ends(
    runs: &Runs,
    chunk: usize,
    groups: &[RunGroup],
    out: &mut Vec<[u64; 2]>,
) -> Checked<()> {
    let group = groups.partition_point(|group| group.first_end <= (chunk * CHUNK) as u64) - 1;
    let skipped = chunk * CHUNK - groups[group].first_end as usize;
    let (mut ends, mut count) = (vec![[0; 2]; skipped + CHUNK + 2], 0);
    let mut run = group * GROUP_RUNS as usize;
    while let Some(runs) = runs.chunks.get(run / CHUNK)
        && ((run % CHUNK) as u64) < runs.len()
        && count < skipped + CHUNK
    {
        let [len, _, _, first, last, lcp_first, lcp_last]: RunRow =
            runs.get((run % CHUNK) as u64)?;
        (ends[count], ends[count + 1]) = ([first, lcp_first], [last, lcp_last]);
        count += len.min(2) as usize;
        run += 1;
    }
    out.extend(&ends[skipped..count.min(skipped + CHUNK)]);
    Ok(())
}
