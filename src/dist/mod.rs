//! MUMi distances between genomes.

mod indexed;
mod matrix;
mod mumi;

use rayon::prelude::*;

pub(crate) use self::indexed::Collection;
pub(crate) use self::matrix::Matrix;
use crate::build::IndexBuilder;
use crate::error::Result;
use crate::input::Genome;

/// The distances of all pairs, rounded as they are printed.
pub(crate) fn matrix(genomes: &[Genome]) -> Result<Matrix> {
    let mut builder = IndexBuilder::new();
    for (number, genome) in genomes.iter().enumerate() {
        for record in &genome.records {
            builder = builder.add_record(number.to_string(), &record.name, &record.letters);
        }
    }
    let index = builder.build()?;
    let collection = Collection::new(&index)?;
    let row = |(number, genome)| Ok(collection.distances(genome)?[..number].to_vec());
    Ok(Matrix {
        names: genomes.iter().map(|genome| genome.name.clone()).collect(),
        rows: genomes
            .par_iter()
            .enumerate()
            .map(row)
            .collect::<Result<_>>()?,
    })
}
