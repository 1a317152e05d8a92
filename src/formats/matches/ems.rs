//! Extended matching statistics as tab-separated values.

use serde::Serialize;

use super::emit_in_order;
use super::tsv::{Name, write_rows};
use crate::cli::pipeline::Emit;
use crate::error::Result;
use crate::index::{Checked, Index};
use crate::search::Batch;
use crate::search::ems::Block;
use crate::seq::TextPos;

pub(crate) const HEADER: &[u8] = b"query\tposition\tref\tref_start\tlen\tslen\n";

/// Positions that are formatted together.
const BLOCK: usize = if cfg!(test) { 7 } else { 1 << 14 };

#[derive(Serialize)]
#[serde(untagged)]
enum Start {
    At(u64),
    Nowhere(char),
}

pub(crate) fn write(index: &Index, batch: &Batch, emit: &mut Emit) -> Result<()> {
    let blocks = index.checked(Block::all(index, batch, BLOCK))?;
    // Reads are many short blocks, which go together.
    let tasks: Vec<_> = blocks
        .chunk_by(|a, b| a.range.start / BLOCK == b.range.start / BLOCK)
        .collect();
    let format = |task: usize| {
        let mut out = Vec::new();
        for block in tasks[task] {
            write_block(index, batch, block, &mut out)?;
        }
        Ok(out)
    };
    emit_in_order(index, tasks.len(), format, emit)
}

fn write_block(index: &Index, batch: &Batch, block: &Block, out: &mut Vec<u8>) -> Checked<()> {
    let first = block.range.start - batch.range(block.record).start;
    let rows = (first..)
        .zip(block.cursors(index, batch)?)
        .map(|(position, cursor)| {
            let (record, start) = match (cursor.len > 0)
                .then(|| index.location(TextPos(cursor.pos)))
                .transpose()?
            {
                Some(location) => (location.record, Start::At(location.start)),
                None => (&b"."[..], Start::Nowhere('.')),
            };
            Ok((
                Name(batch.record_name(block.record)),
                position,
                Name(record),
                start,
                cursor.len,
                cursor.slen(),
            ))
        });
    write_rows(rows, out)
}
