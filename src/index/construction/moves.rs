//! Turns the runs into the move table and its samples.

use bytemuck::Zeroable;
use rayon::prelude::*;

use super::runs::{RunRow, Runs};
use super::tasks;
use crate::index::part::Checked;
use crate::index::part::Part;
use crate::index::runs::bwt::{BLOCK_RUNS, Block, Bwt, Move, Row};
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
    let block_count = r.div_ceil(BLOCK_RUNS) as usize;
    let mut blocks = cpu::huge_vec::<Block>(block_count);
    let chunk_blocks = CHUNK / BLOCK_RUNS as usize;
    let shares: Vec<_> = (blocks
        .par_chunks_mut(chunk_blocks)
        .zip(&runs.chunks)
        .enumerate())
    .map(|(chunk, (blocks, runs))| summarise((chunk * CHUNK) as u64, runs, blocks))
    .collect::<Checked<_>>()?;
    let offsets = |size: fn(&Block) -> u64| {
        tasks::task_offsets(block_count, chunk_blocks, |at| size(&blocks[at]) as usize)
    };
    let (rows, ends) = (
        offsets(|block| block.first_row),
        offsets(|block| block.first_end),
    );
    let end_count = ends[shares.len()] as u64;
    (blocks.par_chunks_mut(chunk_blocks).enumerate()).for_each(|(chunk, blocks)| {
        let (mut rows, mut ends) = (rows[chunk] as u64, ends[chunk] as u64);
        for block in blocks {
            rows += std::mem::replace(&mut block.first_row, rows);
            ends += std::mem::replace(&mut block.first_end, ends);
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

    let moves = Table::build(r, Some(Move::LEN), |chunk, out| {
        chunk_moves(runs, chunk, &contexts[chunk], &blocks, out)
    })?;
    let ends = Table::build(end_count, None, |chunk, out| {
        chunk_ends(runs, chunk, &blocks, out)
    })?;
    let per_base = |value: fn(&Context) -> u64| {
        let row = |context: &[Context; LETTERS]| std::array::from_fn(|base| value(&context[base]));
        Packed::new(&contexts.iter().map(row).collect::<Vec<_>>())
    };
    Ok(Bwt {
        moves,
        ends,
        blocks: Part::copy_of(bytemuck::cast_slice(&blocks)),
        before: per_base(|context| context.before),
        after: per_base(|context| context.after.first),
    })
}

/// Also fills in the chunk's blocks, each with its numbers of rows and ends in place of its first ones.
fn summarise(first_run: u64, runs: &Packed<7>, blocks: &mut [Block]) -> Checked<[Share; LETTERS]> {
    let mut shares = [Share::default(); LETTERS];
    for (at, block) in (0..runs.len()).step_by(BLOCK_RUNS as usize).zip(blocks) {
        let mut entry = Block::zeroed();
        for bit in 0..BLOCK_RUNS {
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
        *block = entry;
    }
    Ok(shares)
}

fn chunk_moves(
    runs: &Runs,
    chunk: usize,
    contexts: &[Context; LETTERS],
    blocks: &[Block],
    out: &mut Vec<[u64; 6]>,
) -> Checked<()> {
    let len_of = |run: u64| Ok(runs.chunks[run as usize / CHUNK].get(run % CHUNK as u64)?[0]);
    let mut targets = contexts.map(|context| {
        let block = blocks.partition_point(|block| block.first_row <= context.target) - 1;
        Row {
            run: block as u64 * BLOCK_RUNS,
            offset: context.target - blocks[block].first_row,
        }
    });
    // Each letter's last run so far, whose `lcp_below` is the next one's `lcp_above`.
    let mut open = [usize::MAX; LETTERS];
    for run in 0..runs.chunks[chunk].len() {
        let [len, letter, lcp_above, ..]: RunRow = runs.chunks[chunk].get(run)?;
        let letter = letter as usize % LETTERS;
        let target = &mut targets[letter];
        while let Some(offset) = target.offset.checked_sub(len_of(target.run)?) {
            *target = Row {
                run: target.run + 1,
                offset,
            };
        }
        let this = out.len();
        if let Some(previous) = out.get_mut(std::mem::replace(&mut open[letter], this)) {
            previous[Move::LCP_BELOW] = lcp_above;
        }
        let step = Move {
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
fn chunk_ends(runs: &Runs, chunk: usize, blocks: &[Block], out: &mut Vec<[u64; 2]>) -> Checked<()> {
    let block = blocks.partition_point(|block| block.first_end <= (chunk * CHUNK) as u64) - 1;
    let skipped = chunk * CHUNK - blocks[block].first_end as usize;
    let (mut ends, mut count) = (vec![[0; 2]; skipped + CHUNK + 2], 0);
    let mut run = block * BLOCK_RUNS as usize;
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
