//! A table of how much of each genome is aligned.

use std::io::{self, Write};

use crate::formats::table::cell;
use crate::msa::results::{Blocks, CoreSummary};

/// A base is aligned if its column holds another genome's.
pub(crate) fn write(blocks: &Blocks, figures: &CoreSummary, out: &mut dyn Write) -> io::Result<()> {
    let members = &blocks.node.members;
    let mut rows = vec![0; members.len()];
    for row in blocks.blocks.iter().flat_map(|block| blocks.rows(block)) {
        rows[row.genome] += 1;
    }
    out.write_all(
        b"genome\trecords\tbases\taligned\taligned_share\tcore\tcore_share\tblocks\ttotal_blocks\tflag\n",
    )?;
    for (genome, (member, rows)) in members.iter().zip(rows).enumerate() {
        let (aligned, core) = (figures.aligned_bases[genome], figures.core_bases[genome]);
        let (records, bases) = (member.records.len(), member.len());
        let [aligned_share, core_share] = [aligned, core].map(|part| part as f64 / bases as f64);
        out.write_all(&cell(&member.name))?;
        writeln!(
            out,
            "\t{records}\t{bases}\t{aligned}\t{aligned_share:.4}\t{core}\t{core_share:.4}\t{rows}\t{}\t{}",
            blocks.len(),
            figures.flags[genome].name()
        )?;
    }
    Ok(())
}
