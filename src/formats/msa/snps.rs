//! The files that are read from a table of SNPs: aligned FASTA, VCF, distances, clusters and counts.

use std::io::{self, Write};
use std::ops::Range;

use super::names;
use crate::error::{Error, Result};
use crate::formats::distances::push_header;
use crate::formats::table::{push_cell, push_number};
use crate::formats::variants;
use crate::msa::results::{Clusters, SnpDistances, SnpTable, letter_of};
use crate::seq::dna::OTHER;

/// The columns of an aligned FASTA file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FastaColumns {
    Core,
    /// Those of the core that vary.
    Snps,
    /// One for each base of the reference.
    Reference,
}

/// Writes each genome's row on one line, in A, C, G, T, N and `-`.
pub(crate) fn write_fasta(
    table: &SnpTable,
    columns: FastaColumns,
    genomes: &[&[u8]],
    out: &mut dyn Write,
) -> io::Result<()> {
    let (stretches, singles): (Vec<Range<usize>>, &[u32]) = match columns {
        FastaColumns::Core => (table.core().to_vec(), &[]),
        FastaColumns::Snps => (Vec::new(), table.snps()),
        FastaColumns::Reference => (table.reference_sites(), &[]),
    };
    let (mut codes, mut text) = (Vec::new(), Vec::new());
    for (genome, name) in genomes.iter().enumerate() {
        table.row(genome, &mut codes);
        text.clear();
        text.push(b'>');
        text.extend(names::word(name));
        text.push(b'\n');
        let first = text.len();
        (stretches.iter()).for_each(|sites| text.extend_from_slice(&codes[sites.clone()]));
        text.extend(singles.iter().map(|&site| codes[site as usize]));
        (text[first..].iter_mut()).for_each(|cell| *cell = letter_of(*cell));
        text.push(b'\n');
        out.write_all(&text)?;
    }
    Ok(())
}

/// Writes a row for each position of the reference that varies. `file` is the output's name.
pub(crate) fn write_vcf(
    table: &SnpTable,
    vcf: &variants::VcfWriter,
    file: &str,
    out: &mut dyn Write,
) -> Result<()> {
    let mut write = |text: &[u8]| out.write_all(text).map_err(|error| Error::io(file, error));
    write(vcf.header())?;
    let mut line = Vec::new();
    table.try_for_each_variant(|(record, position), own, codes| {
        let others =
            (0..OTHER).filter(|&base| base != own && memchr::memchr(base, codes).is_some());
        let bases: Vec<u8> = [own].into_iter().chain(others).collect();
        // By code. N is no genotype, even where the reference has it.
        let mut genotypes = [None; 8];
        for (allele, &base) in bases.iter().enumerate() {
            genotypes[usize::from(base)] = (base < OTHER).then_some(allele);
        }
        let genotypes = codes.iter().map(|&code| genotypes[usize::from(code % 8)]);
        let alleles: Vec<&[u8]> = bases.chunks(1).collect();
        line.clear();
        vcf.write_site(
            record as u64,
            position as u64,
            &alleles,
            genotypes,
            &mut line,
        )?;
        write(&line)
    })
}

/// Writes a square matrix as `mumph dist` does, in whole numbers and `NA`.
pub(crate) fn write_distances(
    distances: &SnpDistances,
    genomes: &[&[u8]],
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut line = Vec::new();
    push_header(&mut line, genomes);
    for (a, name) in genomes.iter().enumerate() {
        push_cell(&mut line, name);
        for b in 0..genomes.len() {
            line.push(b'\t');
            match distances.get(a, b) {
                Some(distance) => push_number(&mut line, distance),
                None => line.extend(b"NA"),
            }
        }
        line.push(b'\n');
        out.write_all(&line)?;
        line.clear();
    }
    Ok(())
}

/// Writes each genome's cluster, its nearest genomes and their distance, which is `NA` if it has none.
pub(crate) fn write_clusters(
    clusters: &Clusters,
    genomes: &[&[u8]],
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut text = b"genome\tcluster\tnearest\tsnps\n".to_vec();
    for ((name, number), nearest) in genomes.iter().zip(&clusters.numbers).zip(&clusters.nearest) {
        push_cell(&mut text, name);
        write!(text, "\t{number}\t")?;
        match nearest {
            Some((snps, others)) => {
                let names: Vec<&[u8]> = others.iter().map(|&other| genomes[other]).collect();
                push_cell(&mut text, &names.join(&b','));
                writeln!(text, "\t{snps}")?;
            }
            None => text.extend(b"NA\tNA\n"),
        }
        out.write_all(&text)?;
        text.clear();
    }
    Ok(())
}

/// Writes the counts as IQ-TREE's `-fconst` takes them.
pub(crate) fn write_constant_sites(table: &SnpTable, out: &mut dyn Write) -> io::Result<()> {
    let [a, c, g, t] = table.constant_sites();
    writeln!(out, "{a},{c},{g},{t}")
}
