//! Takes the counts of a sample through the steps, and gives their result in the user's units.

use super::classes::Classes;
use super::counts::ReadCounts;
use super::covered::covered;
use super::selection::Selection;
use crate::error::Result;
use crate::index::Index;
use crate::seq::GenomeId;

/// Reads are never spread quite evenly, so a genome that is present may miss this share of what its depth predicts.
const UNEVENNESS: f64 = 0.1;

/// A genome that is present in a sample.
pub(crate) struct Abundance {
    pub(crate) genome: GenomeId,
    /// Of the cells, from 0 to 1.
    pub(crate) share: f64,
    pub(crate) reads: f64,
    /// The bases of its reads, for each of its own.
    pub(crate) depth: f64,
    /// The share of its distinguishing sequence that reads were seen on.
    pub(crate) covered: f64,
    /// The share that its depth predicts, if `covered` is too far below for chance.
    pub(crate) missed_prediction: Option<f64>,
    /// The genomes that these reads cannot tell from it.
    pub(crate) same_as: Vec<GenomeId>,
}

/// The genomes of the index that are present, the largest share first.
pub(crate) fn abundances(index: &Index, reads: &ReadCounts) -> Result<Vec<Abundance>> {
    if reads.kmers.is_empty() {
        return Ok(Vec::new());
    }
    let data = index.checked(Classes::new(index, reads))?;
    let counted: u64 = reads.kmers.values().map(|&count| u64::from(count)).sum();
    let selection = Selection {
        data: &data,
        kmers_per_read: counted as f64 / reads.matched_reads as f64,
    };
    let mixture = selection.run();
    let members = || mixture.members.iter();
    let cells: f64 = members().map(|one| one.depth).sum();
    let explained: f64 = (members().map(|one| one.depth * data.genomes[one.genome].kmers)).sum();
    // Reads that match an absent genome's plasmid, say, belong to no row.
    let all: f64 = data.classes.iter().map(|class| class.count).sum();
    let records = index.checked(index.records_by_genome())?;
    let mut rows = Vec::new();
    for (member, ties) in members().zip(selection.ties(&mixture)) {
        let genome = GenomeId(member.genome as u32);
        let sequence = index.checked(index.extract_genome(genome, &records[member.genome]))?;
        let covered = covered(index, &sequence, member.depth, reads)?;
        let predicted = -(-member.depth).exp_m1();
        let deviation = (predicted * (1.0 - predicted) / covered.sites).sqrt();
        let is_low = covered.share < (1.0 - UNEVENNESS) * predicted - 3.0 * deviation;
        let of_reads = member.depth * data.genomes[member.genome].kmers / all.max(explained);
        let bases: usize = sequence.stretches().iter().map(|(one, _)| one.len()).sum();
        rows.push(Abundance {
            genome,
            share: member.depth / cells,
            reads: of_reads * reads.matched_reads as f64,
            depth: of_reads * reads.matched_bases as f64 / bases as f64,
            covered: covered.share,
            missed_prediction: is_low.then_some(predicted),
            same_as: ties.into_iter().map(|at| GenomeId(at as u32)).collect(),
        });
    }
    rows.sort_by(|a, b| b.share.total_cmp(&a.share));
    Ok(rows)
}
