//! Why a search found nothing, or next to nothing.

use std::sync::atomic::Ordering::Relaxed;

use super::driver::Search;

impl Search<'_> {
    /// The cause of a poor result, and the option that helps.
    pub(crate) fn hint(&self) -> Option<String> {
        let (index, options, tally) = (self.scope.index, self.scope.options, &self.tally);
        let [reported, repeated, dropped] =
            [&tally.reported, &tally.repeated, &tally.dropped].map(|count| count.load(Relaxed));
        let is_collection =
            (index.genomes() > 1 || index.is_repetitive()) && !self.scope.per_genome;
        let mostly_repeated = options.mode.is_unique() && repeated > 4 * (reported + dropped);
        if mostly_repeated && (is_collection || reported == 0) {
            let help = if self.scope.per_genome || index.catalog.records.len() == 1 {
                "-m mem or -m maxmatch reports them"
            } else if index.genomes() > 1 {
                "--per-genome finds the MUMs against each genome, and -m mem reports them all"
            } else {
                "if its records are genomes, use --genome-by record when indexing and --per-genome here; -m mem reports them all"
            };
            return Some(format!(
                "{reported} unique matches: {repeated} others are in the reference more than once; {help}"
            ));
        }
        if reported > 0 {
            return None;
        }
        Some(if index.links().is_some() && dropped == 0 {
            format!(
                "no match of {} bases or more; shorter ones than {} need an index with a smaller --min-length",
                options.min_length,
                index.shortest_match()
            )
        } else if options.genomes.is_some() {
            "no match in the genomes of --genomes; try without it, or a smaller -l".into()
        } else if options.max_occurrences.is_some() {
            "no match: try a larger --max-occurrences, or a smaller -l".into()
        } else if index.links().is_some() {
            format!(
                "no match: {dropped} are repeated in the query, on either strand; -m mem reports them"
            )
        } else if dropped > 0 && options.across_strands {
            format!(
                "no match: {dropped} are repeated in the query or on the other strand; try without --across-strands"
            )
        } else if dropped > 0 {
            format!("no match: {dropped} are in the query more than once; -m mumref reports them")
        } else {
            let strand = if options.strand.is_some() {
                ", or --strand both"
            } else {
                ""
            };
            format!(
                "no match: the query shares no {} bases in a row with the reference; try a smaller -l{strand}",
                options.min_length
            )
        })
    }
}
