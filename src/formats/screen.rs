//! The outputs of `find` and `abundance`.

use std::io::Write;

use super::regions::Region;
use super::table::{push_cell, push_numbers};
use crate::error::Result;
use crate::index::results::{Checked, Index};
use crate::screen::results::{Abundance, Piece, QueryCopy};
use crate::seq::GenomeId;

pub(crate) const COPIES_HEADER: &[u8] =
    b"query\tgenome\tref\tref_start\tref_end\tstrand\tidentity\tcoverage\tnote\n";

/// The copies of one query.
pub(crate) struct Copies<'a> {
    pub(crate) index: &'a Index,
    pub(crate) query: &'a [u8],
    pub(crate) query_len: usize,
    pub(crate) copies: &'a [QueryCopy],
}

fn genome_name(index: &Index, genome: GenomeId) -> Checked<&[u8]> {
    index.catalog.genome_names.get(genome.0.into())
}

impl Copies<'_> {
    /// Each piece with its note.
    fn pieces(&self) -> impl Iterator<Item = (&Piece, &'static str)> {
        self.copies.iter().flat_map(|copy| {
            let note = if copy.pieces.len() > 1 { "split" } else { "" };
            copy.pieces.iter().map(move |piece| (piece, note))
        })
    }

    /// The rows that follow [`COPIES_HEADER`].
    pub(crate) fn rows(&self) -> Checked<Vec<u8>> {
        // Rounded down, so that only a perfect copy has 1.
        let shown = |share: f64| (share * 1e4 + 1e-7).floor() / 1e4;
        let mut text = Vec::new();
        for (piece, note) in self.pieces() {
            push_cell(&mut text, self.query);
            let record = self.index.catalog.record_names.get(piece.record)?;
            for name in [genome_name(self.index, piece.genome)?, record] {
                text.push(b'\t');
                push_cell(&mut text, name);
            }
            let ends = [piece.reference.start as u64, piece.reference.end as u64];
            push_numbers(&mut text, b'\t', &ends);
            let coverage = shown(piece.covered() as f64 / self.query_len as f64);
            let (sign, identity) = (piece.strand.sign(), shown(piece.identity()));
            text.extend(format!("\t{sign}\t{identity:.4}\t{coverage:.4}\t{note}\n").bytes());
        }
        Ok(text)
    }

    /// The row that follows the [`matrix_header`] of the same `genomes`, which are in order.
    pub(crate) fn matrix_row(&self, genomes: &[GenomeId]) -> Vec<u8> {
        let mut counts = vec![0; genomes.len()];
        for copy in self.copies {
            if let Ok(column) = genomes.binary_search(&copy.pieces[0].genome) {
                counts[column] += 1;
            }
        }
        let mut text = Vec::new();
        push_cell(&mut text, self.query);
        push_numbers(&mut text, b'\t', &counts);
        text.push(b'\n');
        text
    }

    /// Writes a record of FASTA for each row, on the query's strand and named `query|genome|region`.
    pub(crate) fn write_sequences(&self, out: &mut dyn Write, out_name: &str) -> Result<()> {
        let index = self.index;
        for (piece, note) in self.pieces() {
            let region = Region {
                record: piece.record,
                range: piece.reference.start as u64..piece.reference.end as u64,
                strand: piece.strand,
            };
            let genome = index.checked(genome_name(index, piece.genome))?;
            let record = index.checked(index.catalog.record_names.get(piece.record))?;
            let mut title = [self.query, genome, &region.title(record)].join(&b'|');
            // A blank would end the name.
            for byte in title.iter_mut().filter(|byte| byte.is_ascii_whitespace()) {
                *byte = b'_';
            }
            if !note.is_empty() {
                title.extend(format!(" {note}").bytes());
            }
            region.write(index, &title, out, out_name)?;
        }
        Ok(())
    }
}

/// The first line of Roary's `.Rtab`.
pub(crate) fn matrix_header(index: &Index, genomes: &[GenomeId]) -> Checked<Vec<u8>> {
    let mut text = b"Gene".to_vec();
    for &genome in genomes {
        text.push(b'\t');
        push_cell(&mut text, genome_name(index, genome)?);
    }
    text.push(b'\n');
    Ok(text)
}

pub(crate) fn abundance_table(index: &Index, rows: &[Abundance]) -> Checked<Vec<u8>> {
    let mut text = b"genome\tshare\treads\tdepth\tcovered\tsame_as\n".to_vec();
    for row in rows {
        push_cell(&mut text, genome_name(index, row.genome)?);
        let Abundance {
            share,
            reads,
            depth,
            covered,
            ..
        } = row;
        text.extend(format!("\t{share:.6}\t{reads:.0}\t{depth:.3}\t{covered:.4}\t").bytes());
        let others = row.same_as.iter().map(|&other| genome_name(index, other));
        push_cell(&mut text, &others.collect::<Checked<Vec<_>>>()?.join(&b','));
        text.push(b'\n');
    }
    Ok(text)
}
