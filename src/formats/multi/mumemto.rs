//! Mumemto's pair of files: `.mums` with a line for each multi-MUM, and `.lengths` with the records.

use std::io::{self, Write};

use crate::search::results::{GenomeOutline, MultiMum};

/// Writes each multi-MUM's length, its start in every genome, and its strand in every genome.
///
/// A start counts through the genome's records, end to end. A genome that lacks the multi-MUM has empty entries.
pub(crate) fn write_mums(
    mums: impl Iterator<Item = io::Result<MultiMum>>,
    genomes: &[GenomeOutline],
    out: &mut dyn Write,
) -> io::Result<()> {
    let starts_of_records = |genome: &GenomeOutline| -> Vec<u64> {
        let lens = genome.records.iter().map(|(_, len)| len);
        lens.scan(0, |sum, len| Some(std::mem::replace(sum, *sum + len)))
            .collect()
    };
    let record_starts: Vec<_> = genomes.iter().map(starts_of_records).collect();
    let (mut line, mut strands, mut digits) = (Vec::new(), Vec::new(), itoa::Buffer::new());
    for mum in mums {
        let mum = mum?;
        line.clear();
        line.extend_from_slice(digits.format(mum.len).as_bytes());
        let mut occurrences = mum.occurrences.iter().peekable();
        for (genome, record_starts) in record_starts.iter().enumerate() {
            let separator = if genome == 0 { b'\t' } else { b',' };
            line.push(separator);
            strands.push(separator);
            if let Some(occurrence) = occurrences.next_if(|next| next.genome.index() == genome) {
                let start = record_starts[occurrence.record as usize] + u64::from(occurrence.start);
                line.extend_from_slice(digits.format(start).as_bytes());
                strands.extend_from_slice(occurrence.strand.sign().as_bytes());
            }
        }
        line.append(&mut strands);
        line.push(b'\n');
        out.write_all(&line)?;
    }
    Ok(())
}

/// Writes `label * length` for each genome, and then `label record length` for each of its records.
///
/// Mumemto's scripts take a label for the path of the genome's FASTA file.
pub(crate) fn write_lengths(
    genomes: &[GenomeOutline],
    labels: &[Vec<u8>],
    out: &mut dyn Write,
) -> io::Result<()> {
    for (genome, label) in genomes.iter().zip(labels) {
        let label = as_word(label);
        writeln!(out, "{label} * {}", genome.size())?;
        for (record, len) in &genome.records {
            writeln!(out, "{label} {} {len}", as_word(record))?;
        }
    }
    Ok(())
}

/// The scripts read UTF-8, split lines at any white space, and take a record named `*` for a genome.
fn as_word(name: &[u8]) -> String {
    match name {
        b"*" => "_".into(),
        _ => String::from_utf8_lossy(name)
            .replace(|c: char| c.is_whitespace() || c.is_control(), "_"),
    }
}
