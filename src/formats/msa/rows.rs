//! MAF and XMFA, which spell out each block row by row.

use std::io::{self, Write};
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;

use foldhash::HashSet;

use super::names;
use crate::formats::percent;
use crate::msa::results::{Block, Blocks};

const XMFA_LINE: usize = 80;

pub(crate) fn write_maf(blocks: &Blocks, out: &mut dyn Write) -> io::Result<()> {
    out.write_all(b"##maf version=1 program=mumph\n\n")?;
    let mut text = Vec::new();
    for block in &blocks.blocks {
        out.write_all(b"a\n")?;
        for row in blocks.rows(block) {
            let len = row.source.letters.len();
            // A start on the minus strand counts from the record's end.
            let (start, strand) = match row.reverse {
                false => (row.bases.start, '+'),
                true => (len - row.bases.end, '-'),
            };
            let genome = &blocks.node.members[row.genome].name;
            out.write_all(b"s ")?;
            out.write_all(&names::maf(genome, &row.source.name))?;
            write!(out, " {start} {} {strand} {len} ", row.bases.len())?;
            row.spell(block, &mut text);
            text.push(b'\n');
            out.write_all(&text)?;
        }
        out.write_all(b"\n")?;
    }
    Ok(())
}

/// What the header gives as each genome's file: its path, or its name unless each has a path of its own.
/// Readers split these lines at blanks, so a blank is written as in a URL.
fn files(blocks: &Blocks, paths: Option<&[PathBuf]>) -> Vec<Vec<u8>> {
    let own = paths.filter(|paths| HashSet::from_iter(paths.iter()).len() == paths.len());
    let files: Vec<&[u8]> = match own {
        Some(paths) => paths
            .iter()
            .map(|path| path.as_os_str().as_bytes())
            .collect(),
        None => blocks.node.names().collect(),
    };
    let escaped = |file: &[u8]| {
        let mut text = Vec::new();
        for chunk in file.utf8_chunks() {
            let is_reserved = |letter: char| letter.is_whitespace() || letter.is_control();
            text.extend(percent::escaped(chunk.valid(), is_reserved).bytes());
            text.extend(chunk.invalid());
        }
        text
    };
    files.into_iter().map(escaped).collect()
}

/// Writes the `chosen` blocks. `paths` are the genomes' files, if they are known.
///
/// Positions are 1-based and inclusive, on the forward strand of a genome's records end to end.
pub(crate) fn write_xmfa(
    blocks: &Blocks,
    chosen: &[Block],
    paths: Option<&[PathBuf]>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let members = &blocks.node.members;
    out.write_all(b"#FormatVersion Mauve1\n")?;
    for (number, file) in (1..).zip(files(blocks, paths)) {
        write!(out, "#Sequence{number}File\t")?;
        out.write_all(&file)?;
        // Readers take genomes that are all in one file for the entries of that file.
        if members.len() == 1 {
            write!(out, "\n#Sequence1Entry\t1")?;
        }
        writeln!(out, "\n#Sequence{number}Format\tFastA")?;
    }
    let offsets: Vec<_> = members.iter().map(|member| member.offsets()).collect();
    let (mut text, mut lines) = (Vec::new(), Vec::new());
    let names: Vec<_> = blocks.node.names().map(names::word).collect();
    for block in chosen {
        for row in blocks.rows(block) {
            let offset = offsets[row.genome][row.record];
            let (first, last) = (offset + row.bases.start + 1, offset + row.bases.end);
            let strand = if row.reverse { '-' } else { '+' };
            lines.clear();
            write!(lines, "> {}:{first}-{last} {strand} ", row.genome + 1)?;
            lines.extend(&names[row.genome]);
            lines.push(b'\n');
            row.spell(block, &mut text);
            for line in text.chunks(XMFA_LINE) {
                lines.extend_from_slice(line);
                lines.push(b'\n');
            }
            out.write_all(&lines)?;
        }
        out.write_all(b"=\n")?;
    }
    Ok(())
}
