//! The public way to gapped alignments of a query with an index.

use std::ops::Range;

use crate::error::{Error, Result};
use crate::index::Index;
use crate::pairwise::results::{Alignment, Operation, Records};
use crate::pairwise::{self, Aligner, Parameters};
use crate::seq::{Genome, PackedGenome, Strand};

/// Shorter anchors are nearly all chance, and too many to chain.
pub(crate) const SHORTEST_ANCHOR: usize = 8;

/// Which alignments [`Index::map`] reports where several overlap.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Keep {
    /// The best alignment of each stretch of the query.
    #[default]
    Best,
    /// Each stretch of the reference and of the query at most once.
    OneToOne,
    /// The best, and the other copies of a repeat as secondary alignments.
    All,
}

/// The settings of [`Index::map`]. The default is that of `mumph map`.
#[derive(Clone, Debug, Default)]
pub struct MapOptions {
    pub(crate) keep: Keep,
    pub(crate) min_length: Option<usize>,
    pub(crate) per_genome: bool,
    pub(crate) genomes: Option<Vec<Vec<u8>>>,
    pub(crate) max_occurrences: Option<u64>,
}

impl MapOptions {
    /// Sets which alignments to report.
    #[must_use]
    pub fn keep(self, keep: Keep) -> Self {
        Self { keep, ..self }
    }

    /// Sets the length of the shortest exact match from which an alignment starts. It must be at least 8.
    /// The default is 20, or the least that the index can find.
    #[must_use]
    pub fn min_length(self, min_length: usize) -> Self {
        Self {
            min_length: Some(min_length),
            ..self
        }
    }

    /// Sets whether each genome is aligned as if it were the only one in the index.
    #[must_use]
    pub fn per_genome(self, per_genome: bool) -> Self {
        Self { per_genome, ..self }
    }

    pub(crate) fn aligner<'a>(&self, index: &'a Index) -> Result<Aligner<'a>> {
        if let Some(length) = self.min_length {
            if !(SHORTEST_ANCHOR..=u32::MAX as usize).contains(&length) {
                let cause = format!(
                    "the shortest anchor must have {SHORTEST_ANCHOR} to {} bases, not {length}",
                    u32::MAX
                );
                return Err(Error::Usage(cause));
            }
            index.require_length(length)?;
        }
        let usual = Parameters::default();
        let parameters = Parameters {
            keep: match self.keep {
                Keep::Best => pairwise::Keep::Best,
                Keep::OneToOne => pairwise::Keep::OneToOne,
                Keep::All => pairwise::Keep::All,
            },
            min_match: self.min_length.unwrap_or(usual.min_match),
            max_occurrences: self.max_occurrences.unwrap_or(usual.max_occurrences),
            per_genome: self.per_genome,
            genomes: self.genomes.clone(),
            ..usual
        };
        Aligner::new(index, &parameters)
    }
}

/// A gapped alignment: one row of `mumph map`. Its ranges are 0-based, half-open and on the forward strand.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mapping {
    /// The name of the query's record.
    pub query_record: Vec<u8>,
    /// Its aligned stretch.
    pub query: Range<u64>,
    /// Whether that stretch or its reverse complement is aligned.
    pub strand: Strand,
    /// The name of the reference's genome.
    pub genome: Vec<u8>,
    /// The name of the reference's record.
    pub record: Vec<u8>,
    /// Its aligned stretch.
    pub reference: Range<u64>,
    /// The columns with the same base on both sides.
    pub matches: u64,
    /// All columns, gaps included.
    pub columns: u64,
    /// The mapping quality: from 0, where another place may fit as well, to 60.
    pub quality: u8,
    /// Whether it is the best alignment of its stretch of the query.
    pub is_primary: bool,
    /// The columns along the reference, in SAM's letters `=`, `X`, `I` and `D`.
    pub cigar: String,
}

/// The result of [`Index::map`].
#[derive(Clone, Debug)]
pub struct Mappings {
    rows: Vec<Mapping>,
    warnings: Vec<String>,
}

impl Mappings {
    /// The alignments by record of the query, by genome under [`MapOptions::per_genome`], and by start.
    pub fn rows(&self) -> &[Mapping] {
        &self.rows
    }

    /// Why the result may be poor, a sentence each.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

impl Index {
    /// Aligns the records of `query` base by base, as `mumph map` does, on the current rayon thread pool.
    ///
    /// It fails if the index file is damaged, or if the options ask for matches too short to find.
    ///
    /// ```
    /// use mumph::{Genome, IndexBuilder, Keep, MapOptions};
    ///
    /// let [left, right] = ["GATTACAGGCTTCCCTGAGTCGTAGCATGA", "CAAGTCCGTTAGACGGATCTAATGCGCATT"];
    /// let index = IndexBuilder::new().add_record("ref", "chr", format!("{left}A{right}")).build()?;
    /// let query = Genome::new("query").with_record("contig", format!("{left}T{right}"))?;
    /// let options = MapOptions::default().keep(Keep::OneToOne).min_length(15).per_genome(true);
    /// let mapped = index.map(&query, &options)?;
    /// assert_eq!((&mapped.rows()[0].cigar[..], mapped.rows()[0].quality), ("30=1X30=", 60));
    /// assert!(mapped.warnings().is_empty());
    /// # Ok::<(), mumph::Error>(())
    /// ```
    pub fn map(&self, query: &Genome, options: &MapOptions) -> Result<Mappings, Error> {
        let query = PackedGenome::from(query);
        let alignments = options.aligner(self)?.align(&query)?;
        let rows = alignments.iter().map(|one| {
            let genome = self.catalog.genome_names.get(one.genome.0.into());
            Ok(Mapping {
                query_record: query.name(one.query_record.into())?.into(),
                query: one.query.clone(),
                strand: one.strand,
                genome: self.checked(genome)?.into(),
                record: Records::name(self, one.reference_record)?.into(),
                reference: one.reference.clone(),
                matches: one.cigar.count(Operation::Equal),
                columns: one.cigar.columns(),
                quality: one.mapping_quality,
                is_primary: one.is_primary,
                cigar: one.cigar.to_string(),
            })
        });
        Ok(Mappings {
            rows: rows.collect::<Result<_>>()?,
            warnings: Vec::from_iter(warning(aligned_bases(&alignments), query.dna.len() as u64)),
        })
    }
}

/// The bases of the query in primary alignments.
pub(crate) fn aligned_bases(alignments: &[Alignment]) -> u64 {
    let primary = alignments.iter().filter(|one| one.is_primary);
    primary.map(|one| one.query.end - one.query.start).sum()
}

/// What to tell the user if under a tenth of the query's `bases` are `aligned`.
pub(crate) fn warning(aligned: u64, bases: u64) -> Option<String> {
    (10 * aligned < bases).then(|| match aligned {
        0 => "nothing aligns: the query is unrelated to the reference, under about 75% identical, or made of simple repeats".into(),
        _ => format!("only {aligned} of the query's {bases} bases align"),
    })
}
