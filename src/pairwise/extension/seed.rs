//! Anchors inside a gap, where short matches and copies of repeats are unique.

use foldhash::HashMap;

use crate::pairwise::column::Column;
use crate::pairwise::path::{DiagonalRun, Sides};

const NOWHERE: u32 = u32::MAX;
const REPEATED: u32 = u32::MAX - 1;

/// For each k-mer of `a`, its one place in `a` and its one place in `b`.
#[derive(Default)]
pub(crate) struct GapSeeds(HashMap<u32, [u32; 2]>);

impl GapSeeds {
    /// The runs of k-mers that occur once on each side, sorted. By chance there is one in about four
    /// to the power of `rarity` columns.
    pub(crate) fn find(&mut self, Sides { a, b }: Sides, rarity: usize) -> Vec<DiagonalRun> {
        let k = (a.len().max(b.len()).ilog2() as usize / 2 + rarity).min(16);
        let note = |place: &mut u32, at| *place = if *place == NOWHERE { at } else { REPEATED };
        let table = &mut self.0;
        table.clear();
        table.shrink_to(8 * a.len());
        table.reserve(a.len());
        for (kmer, at) in kmers(a, k) {
            note(&mut table.entry(kmer).or_insert([NOWHERE; 2])[0], at);
        }
        for (kmer, at) in kmers(b, k) {
            if let Some(places) = table.get_mut(&kmer) {
                note(&mut places[1], at);
            }
        }
        let mut unique: Vec<_> = table.values().copied().collect();
        unique.retain(|places| places[0] < REPEATED && places[1] < REPEATED);
        unique.sort_unstable();
        let runs = unique.chunk_by(|last, next| last.map(|at| at + 1) == *next);
        runs.map(|run| {
            let [a, b] = run[0].map(|at| at as usize);
            DiagonalRun::at((a, b), run.len() + k - 1)
        })
        .collect()
    }
}

/// Each k-mer of known, free columns, with its start.
fn kmers(columns: &[Column], k: usize) -> impl Iterator<Item = (u32, u32)> {
    let (mut kmer, mut known) = (0, 0);
    columns.iter().enumerate().filter_map(move |(at, column)| {
        kmer = (kmer << 2 | u32::from(column.base())) & u32::MAX >> (32 - 2 * k);
        known = if column.is_known() { known + 1 } else { 0 };
        (known >= k).then(|| (kmer, (at + 1 - k) as u32))
    })
}
