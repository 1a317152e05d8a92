//! A table of how much of each genome is aligned.

use std::io::{self, Write};

use crate::formats::table::cell;
use crate::msa::results::{Blocks, Coverage};

/// A base is aligned if its column holds another genome's, and in the core if it holds every genome's.
pub(crate) fn write(blocks: &Blocks, coverage: &Coverage, out: &mut dyn Write) -> io::Result<()> {
    let members = &blocks.node.members;
    let core = coverage.count_shared_by(members.len());
    let mut rows = vec![0; members.len()];
    for row in blocks.blocks.iter().flat_map(|block| blocks.rows(block)) {
        rows[row.genome] += 1;
    }
    out.write_all(
        b"genome\trecords\tbases\taligned\taligned_share\tcore\tcore_share\tblocks\ttotal_blocks\n",
    )?;
    for ((member, rows), &aligned) in members.iter().zip(rows).zip(&coverage.aligned) {
        let (records, bases) = (member.records.len(), member.len());
        let [aligned_share, core_share] = [aligned, core].map(|part| part as f64 / bases as f64);
        out.write_all(&cell(&member.name))?;
        writeln!(
            out,
            "\t{records}\t{bases}\t{aligned}\t{aligned_share:.4}\t{core}\t{core_share:.4}\t{rows}\t{}",
            blocks.len()
        )?;
    }
    Ok(())
}
