//! The public way to distances between genomes.

use rayon::prelude::*;

use crate::distance::{self, Matrix, Method, Shape};
use crate::error::Error;
use crate::msa::repeated;
use crate::seq::{Genome, PackedGenome, shown};

/// The settings of [`distances`]. The default is that of `mumph dist`.
#[derive(Clone, Debug, Default)]
pub struct DistanceOptions {
    method: Method,
}

impl DistanceOptions {
    /// Sets what to measure.
    ///
    /// ```
    /// let options = mumph::DistanceOptions::default().method(mumph::DistanceMethod::Ani);
    /// assert_eq!(mumph::distances(&[], &options)?.names().len(), 0);
    /// # Ok::<(), mumph::Error>(())
    /// ```
    #[must_use]
    pub fn method(mut self, method: Method) -> Self {
        self.method = method;
        self
    }
}

/// The distance of each pair of genomes: 0 for identical ones, and 1 for unrelated ones.
#[derive(Clone, Debug)]
pub struct Distances {
    matrix: Matrix,
    warnings: Vec<String>,
}

impl Distances {
    /// The genomes' names, in the order in which they were given.
    pub fn names(&self) -> impl ExactSizeIterator<Item = &[u8]> {
        self.matrix.names.iter().map(Vec::as_slice)
    }

    /// The distance between the genomes at two places of that order, unless one is past the last.
    pub fn get(&self, first: usize, second: usize) -> Option<f64> {
        (first.max(second) < self.matrix.names.len()).then(|| self.matrix.get(first, second))
    }

    /// Why some distances may not mean what they seem to, a sentence each.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

/// Compares all pairs of genomes, as `mumph dist` does, on the current rayon thread pool.
///
/// It fails if two genomes have one name, or if one has no sequence.
///
/// ```
/// use mumph::{DistanceOptions, Genome};
///
/// let shared = "GATTACAGGCTTCCCTGAGTCGTAGCATGA";
/// let genomes = [
///     Genome::new("a").with_record("chr", shared)?,
///     Genome::new("b").with_record("chr", format!("{shared}CAAGTCCGTTAGACGGATCTAATGCGCATT"))?,
///     Genome::new("c").with_record("chr", "TTTTTGGGGGTTTTTGGGGGAAAAACCCCC")?,
/// ];
/// let distances = mumph::distances(&genomes, &DistanceOptions::default())?;
/// // Of the 90 bases of a and b, 30 are in no MUM.
/// assert_eq!(distances.get(0, 1), Some(0.33333333));
/// assert!(distances.warnings()[0].starts_with("'c' shares next to nothing"));
/// # Ok::<(), mumph::Error>(())
/// ```
pub fn distances(genomes: &[Genome], options: &DistanceOptions) -> Result<Distances, Error> {
    if let Some(name) = repeated(genomes.iter().map(Genome::name)) {
        return Err(Error::Usage(format!(
            "two genomes are named '{}'",
            shown(name)
        )));
    }
    let packed: Vec<_> = genomes.par_iter().map(PackedGenome::from).collect();
    if let Some(empty) = packed.iter().find(|genome| genome.dna.len() == 0) {
        return Err(Error::input(
            shown(&empty.name),
            None,
            "the genome has no sequence",
        ));
    }
    let reads = packed
        .par_iter()
        .filter_map(|genome| match Shape::of(genome) {
            Shape::Reads(reads) => Some(format!("'{}' {reads}", shown(&genome.name))),
            Shape::Genome | Shape::Haplotypes => None,
        });
    let mut warnings: Vec<_> = reads.collect();
    let all = Vec::from_iter(0..packed.len());
    let rows = distance::rows(&packed, &all, options.method, &|_| {})?;
    warnings.extend(rows.warning);
    let matrix = Matrix::of(&packed, rows.distances);
    Ok(Distances { matrix, warnings })
}
