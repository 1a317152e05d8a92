//! What the user asks a plot to show.

#[derive(Default)]
pub(crate) struct PlotOptions {
    /// The genomes, in order; none for all.
    pub(crate) genomes: Vec<Vec<u8>>,
    pub(crate) min_length: u64,
    /// In a dot plot, whether to put the query's records in the reference's order. In synteny,
    /// whether to turn round the records that run backwards.
    pub(crate) arrange: bool,
}
