//! A table of how much of each genome is aligned.

use std::io::{self, Write};

use crate::msa::results::{AlignedGenome, Blocks};

impl Blocks<'_> {
    /// A base is aligned if its column holds another genome's, and in the core if it holds every genome's.
    pub(crate) fn write_summary(&self, out: &mut dyn Write) -> io::Result<()> {
        let members = &self.node.members;
        let mut depths = vec![0_u32; self.node.representative.columns.len()];
        for run in members.iter().flat_map(AlignedGenome::runs) {
            (depths[run.columns()].iter_mut()).for_each(|depth| *depth += 1);
        }
        let core = depths
            .iter()
            .filter(|&&depth| depth as usize == members.len())
            .count();
        let mut rows = vec![0; members.len()];
        for row in self.blocks.iter().flat_map(|block| self.rows(block)) {
            rows[row.genome] += 1;
        }
        out.write_all(b"genome\trecords\tbases\taligned\taligned_share\tcore\tcore_share\tblocks\ttotal_blocks\n")?;
        for (member, rows) in members.iter().zip(rows) {
            let shared = |depths: &[u32]| depths.iter().filter(|&&depth| depth > 1).count();
            let aligned: usize = member
                .runs()
                .map(|run| shared(&depths[run.columns()]))
                .sum();
            let (records, bases) = (member.records.len(), member.len());
            let [aligned_share, core_share] =
                [aligned, core].map(|part| part as f64 / bases as f64);
            out.write_all(&member.name)?;
            writeln!(
                out,
                "\t{records}\t{bases}\t{aligned}\t{aligned_share:.4}\t{core}\t{core_share:.4}\t{rows}\t{}",
                self.len()
            )?;
        }
        Ok(())
    }
}
