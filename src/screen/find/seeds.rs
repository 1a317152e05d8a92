//! Chooses the length of a query's seeds, and says which copies they are likely to find.

use super::copies::Thresholds;
use crate::index::Index;

/// The chance with which a copy at the thresholds should hold a seed.
const SENSITIVITY: f64 = 0.95;
/// The matches by chance that a query may have in each genome. Each costs a look at its flanks.
const CHANCE_MATCHES: f64 = 16.0;
/// Seeds are no shorter, since a listing of shorter matches would hold nearly every position of the index.
const SHORTEST: usize = 10;
/// Longer seeds would save no time, since so long a match is never there by chance.
const LONGEST: usize = 24;

/// The seeds of one query, and what they find.
#[derive(Clone, Copy)]
pub(crate) struct Reach {
    /// The bases in a row that a copy must share with the query.
    pub(crate) seed_len: usize,
    /// The least identity, from the threshold up, at which a copy is likely to share so many; `None` if the
    /// query has too few.
    pub(crate) identity: Option<f64>,
}

impl Reach {
    /// Takes the longest seeds that are sensitive enough, unless they would drown in matches by chance.
    /// `stretch` is the most bases in a row among the query's `query_len` letters.
    pub(super) fn new(
        index: &Index,
        thresholds: Thresholds,
        query_len: usize,
        stretch: usize,
    ) -> Self {
        let span = ((thresholds.coverage * query_len as f64).ceil() as usize).max(1);
        let finds = |len, identity| chance_of_seed(span, identity, len) >= SENSITIVITY;
        let sensitive = (1..=LONGEST).rfind(|&len| finds(len, thresholds.identity));
        let genome_len = index.catalog.bases as f64 / index.genomes().max(1) as f64;
        let specific = (2.0 * query_len as f64 * genome_len / CHANCE_MATCHES).log(4.0);
        let len = (sensitive.unwrap_or(0).max(specific.ceil() as usize))
            .min(span.min(stretch))
            .max(SHORTEST.max(index.shortest_match()));
        let percents = (thresholds.identity * 100.0).ceil() as usize..100;
        let mut identities = std::iter::once(thresholds.identity)
            .chain(percents.map(|percent| percent as f64 / 100.0));
        let reach = identities.find(|&identity| finds(len, identity));
        Self {
            seed_len: len,
            identity: (len <= stretch).then_some(reach.unwrap_or(1.0)),
        }
    }
}

/// A lower bound on the chance that `len` equal columns in a row are among `span` columns, whose
/// mismatches lie at random.
fn chance_of_seed(span: usize, identity: f64, len: usize) -> f64 {
    let mismatches = ((1.0 - identity) * span as f64 + 1e-9).floor();
    if (span as f64) < mismatches + len as f64 {
        return 0.0;
    }
    // The mismatches part the columns into runs. This is the chance that a given one is long enough.
    let long_run: f64 = (0..len)
        .map(|at| 1.0 - mismatches / (span - at) as f64)
        .product();
    1.0 - (1.0 - long_run).powf(mismatches + 1.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_chance_of_a_seed_is_a_close_lower_bound() {
        let mut rng = fastrand::Rng::with_seed(1);
        for (span, mismatches, len) in [(800, 160, 20), (240, 48, 14), (20, 1, 12), (18, 0, 18)] {
            let mut columns = Vec::from_iter((0..span).map(|at| at < mismatches));
            let has_seed = |_: &i32| {
                rng.shuffle(&mut columns);
                columns.split(|&bad| bad).any(|run| run.len() >= len)
            };
            let found = (0..2000).filter(has_seed).count() as f64 / 2000.0;
            let bound = chance_of_seed(span, 1.0 - mismatches as f64 / span as f64, len);
            assert!((bound - 0.03..bound + 0.2).contains(&found), "{span}");
        }
    }
}
