//! The alignment of many genomes, from their sequences to its files.
//!
//! A [`Request`] checks all that could stop the outputs before the work, and makes a
//! [`MultipleAlignment`] of the finished node.

mod alignment;
mod options;
mod output;
mod request;

use std::borrow::Borrow;

pub use self::alignment::{GenomeSummary, MultipleAlignment};
pub use self::options::AlignOptions;
pub(crate) use self::output::MsaOutput;
pub(crate) use self::request::Request;
use crate::distance::Shape;
use crate::error::Error;
use crate::formats::msa::MsaFormat;
use crate::msa::results::AlignedGenome;
use crate::msa::{self, Progressive};
use crate::seq::{Genome, shown};

/// Aligns whole genomes base by base, and finds their core and its SNPs, as `mumph align` does.
///
/// It fails if there is no genome, if two have one name, or if one is empty or looks like reads.
///
/// ```
/// # let mut rng = fastrand::Rng::with_seed(1);
/// # let first: Vec<u8> = (0..1000).map(|_| b"ACG"[rng.usize(..3)]).collect();
/// # let folder = tempfile::tempdir().unwrap();
/// # let path = folder.path().join("snps.vcf");
/// use mumph::{AlignOptions, Flag, Genome};
///
/// let mut second = first.clone();
/// second[500] = b'T';
/// let genomes = [
///     Genome::new("a").with_record("chr", &first)?,
///     Genome::new("b").with_record("chr", &second)?,
/// ];
/// let alignment = mumph::align(&genomes, &AlignOptions::default().reference("b"))?;
/// assert_eq!(alignment.snp_distance(0, 1), Some(1));
/// let row = &alignment.summary()[1];
/// assert_eq!((row.flag, row.core, row.cluster), (Flag::Ok, 1000, 1));
/// alignment.write(&path)?;
/// # Ok::<(), mumph::Error>(())
/// ```
pub fn align(
    genomes: impl IntoIterator<Item = impl Borrow<Genome>>,
    options: &AlignOptions,
) -> Result<MultipleAlignment, Error> {
    let (mut packed, mut reads) = (Vec::new(), Vec::new());
    for genome in genomes {
        let genome = genome.borrow();
        let refused = |cause| Error::input(shown(&genome.name), None, format!("{cause}"));
        packed.push(AlignedGenome::new(genome).map_err(refused)?);
        if let Shape::Reads(evidence) = Shape::of(&genome.into()) {
            reads.push(format!("genome '{}' {evidence}", shown(&genome.name)));
        }
    }
    let names: Vec<Vec<u8>> = packed.iter().map(|genome| genome.name.clone()).collect();
    if let Some(name) = msa::repeated(names.iter().map(Vec::as_slice)) {
        return Err(Error::Usage(format!(
            "two genomes are named '{}'",
            shown(name)
        )));
    }
    let outputs = [MsaOutput::Whole(MsaFormat::Html)];
    let request = Request::new(&Vec::from_iter(&packed), &[], reads, options, &outputs)?;
    let progressive = Progressive {
        tree: None,
        keep_flagged: options.keep_flagged,
        progress: &|_| {},
    };
    let judged = progressive.align(Vec::new(), packed, &names)?;
    Ok(MultipleAlignment::new(judged, request))
}
