//! What to look for.

use super::tuning::RepeatTuning;
use crate::seq::Strand;

/// Which maximal matches to report.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mode {
    /// Those that occur once in the reference and once in the query.
    #[default]
    Mum,
    /// Those that occur once in the reference.
    MumRef,
    /// Those whose stretch of the query lies in no longer match, each at one of its places.
    Mem,
    /// Every pair of positions that extends neither left nor right.
    MaxMatch,
}

impl Mode {
    pub(crate) fn is_unique(self) -> bool {
        matches!(self, Self::Mum | Self::MumRef)
    }
}

/// The order of one query record's matches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Order {
    /// By genome under `per_genome`, then by start in the query.
    Query,
    /// MUMmer's: strand by strand; then MUMs along the reference, and other matches along that strand.
    Mummer,
}

/// The settings of a search. The default is that of `mummer -mum -n -b -l 20`.
#[derive(Clone, Debug)]
pub struct Options {
    pub(crate) min_length: usize,
    pub(crate) mode: Mode,
    /// `None` for both.
    pub(crate) strand: Option<Strand>,
    pub(crate) per_genome: bool,
    /// "In the query" spans a batch, and not each of its records.
    pub(crate) whole_query: bool,
    pub(crate) across_strands: bool,
    /// The names of the genomes to report; `None` for all.
    pub(crate) genomes: Option<Vec<Vec<u8>>>,
    /// For [`Mode::MaxMatch`]: how often a match may occur in the reference, or in its genome under `per_genome`.
    pub(crate) max_occurrences: Option<u64>,
    pub(crate) order: Order,
    pub(crate) tuning: Tuning,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            min_length: 20,
            mode: Mode::Mum,
            strand: None,
            per_genome: false,
            whole_query: false,
            across_strands: false,
            genomes: None,
            max_occurrences: None,
            order: Order::Query,
            tuning: Tuning::default(),
        }
    }
}

impl Options {
    /// Sets the length of the shortest match to report. 0 counts as 1.
    ///
    /// ```
    /// use mumph::{IndexBuilder, Options};
    ///
    /// let index = IndexBuilder::new().add_record("genome", "chr1", "GATTACA").build()?;
    /// assert_eq!(index.find_matches("GATTACA", &Options::default().min_length(7))?.len(), 1);
    /// assert_eq!(index.find_matches("GATTACA", &Options::default().min_length(8))?.len(), 0);
    /// # Ok::<(), mumph::Error>(())
    /// ```
    #[must_use]
    pub fn min_length(self, min_length: usize) -> Self {
        Self {
            min_length: min_length.clamp(1, u32::MAX as usize),
            ..self
        }
    }

    /// Sets which matches to report.
    ///
    /// ```
    /// use mumph::{IndexBuilder, Mode, Options};
    ///
    /// let index = IndexBuilder::new().add_record("genome", "chr1", "GATTACANGATTACA").build()?;
    /// let options = |mode| Options::default().min_length(7).mode(mode);
    /// assert_eq!(index.find_matches("GATTACA", &options(Mode::Mum))?.len(), 0);
    /// assert_eq!(index.find_matches("GATTACA", &options(Mode::MaxMatch))?.len(), 2);
    /// # Ok::<(), mumph::Error>(())
    /// ```
    #[must_use]
    pub fn mode(self, mode: Mode) -> Self {
        Self { mode, ..self }
    }

    /// Searches one strand of the query, and not both.
    ///
    /// ```
    /// use mumph::{IndexBuilder, Options, Strand};
    ///
    /// let index = IndexBuilder::new().add_record("genome", "chr1", "GATTACA").build()?;
    /// let options = |strand| Options::default().min_length(7).strand(strand);
    /// assert_eq!(index.find_matches("TGTAATC", &options(Strand::Forward))?.len(), 0);
    /// assert_eq!(index.find_matches("TGTAATC", &options(Strand::Reverse))?.len(), 1);
    /// # Ok::<(), mumph::Error>(())
    /// ```
    #[must_use]
    pub fn strand(self, strand: Strand) -> Self {
        Self {
            strand: Some(strand),
            ..self
        }
    }

    /// Sets whether each genome is judged as if it were the only one in the index.
    ///
    /// ```
    /// use mumph::{IndexBuilder, Options};
    ///
    /// let index = IndexBuilder::new()
    ///     .add_record("first", "chr1", "GATTACA")
    ///     .add_record("second", "chr1", "GATTACA")
    ///     .build()?;
    /// let options = Options::default().min_length(7);
    /// assert_eq!(index.find_matches("GATTACA", &options)?.len(), 0);
    /// assert_eq!(index.find_matches("GATTACA", &options.per_genome(true))?.len(), 2);
    /// # Ok::<(), mumph::Error>(())
    /// ```
    #[must_use]
    pub fn per_genome(self, per_genome: bool) -> Self {
        Self { per_genome, ..self }
    }

    /// The strands that are reported.
    pub(crate) fn strands(&self) -> Vec<Strand> {
        self.strand.map_or(Strand::BOTH.into(), |only| vec![only])
    }

    pub(crate) fn reports(&self, strand: Strand) -> bool {
        self.strand.is_none_or(|only| only == strand)
    }
}

/// Internal sizes. No match depends on them, and tests shrink them to reach every branch.
///
/// Only the place given for a repeated [`Mode::Mem`] match does, so none may depend on the machine.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tuning {
    /// Whether to use the K-mer filter, the start table and extension by comparison.
    pub(crate) fast: bool,
    /// Query positions between two cuts.
    pub(crate) cell: usize,
    /// Query positions in one task of the filter.
    pub(crate) task: usize,
    /// How far right of a mismatch a walk first starts again.
    pub(crate) reach: usize,
    /// Steps in a row after which a repeated match is extended by comparison.
    pub(crate) streak: u32,
    /// The shortest jump that is worth a search for its row.
    pub(crate) far: usize,
    /// Matches held in memory before they go to a temporary file.
    pub(crate) spill: usize,
    pub(crate) repeats: RepeatTuning,
}

impl Default for Tuning {
    fn default() -> Self {
        Self {
            fast: true,
            cell: 1 << 15,
            task: 1 << 18,
            reach: 32,
            streak: 4,
            far: 16,
            spill: 1 << 21,
            repeats: RepeatTuning::default(),
        }
    }
}
