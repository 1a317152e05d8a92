//! Each stage on its own, against brute force or a planted truth.

use fastrand::Rng;

use super::anchors::{Anchor, CrowdedWords, Finder, Stretch};
use super::chains::{Chain, chains};
use super::choice::{Cover, quality};
use super::cigar::Operation;
use super::extension::{Candidates, Comparison, Traced};
use super::frame::{GenomePair, Taken};
use super::parameters::Parameters;
use super::path::DiagonalRun;
use super::scoring::{MAX_COPIES, SAME_PATH, Scoring, chain_gap_cost};
use super::segment::{self, Segment};
use crate::index::Index;
use crate::index::construction::IndexBuilder;
use crate::search::Mode;
use crate::seq::{PackedGenome, Side, Strand};

fn random<const N: usize>(rng: &mut Rng, lengths: [usize; N]) -> [String; N] {
    lengths.map(|len| {
        (0..len)
            .map(|_| ['A', 'C', 'G', 'T'][rng.usize(..4)])
            .collect()
    })
}

/// `text` with another base at each of `places`.
fn changed(text: &str, places: &[usize]) -> String {
    let other = |letter| if letter == 'A' { 'C' } else { 'A' };
    let letters = text.char_indices();
    letters
        .map(|(at, letter)| {
            if places.contains(&at) {
                other(letter)
            } else {
                letter
            }
        })
        .collect()
}

/// A reference and a query of one record each.
struct Pair(Index, PackedGenome);

impl Pair {
    fn new(reference: &str, query: &str) -> Self {
        let mut packed = PackedGenome::default();
        packed.push(b"q", query.as_bytes());
        Self(
            IndexBuilder::new()
                .add_record("g", "r", reference)
                .build()
                .unwrap(),
            packed,
        )
    }

    fn comparison(&self) -> Comparison<'_> {
        Comparison {
            genomes: GenomePair([&self.0, &self.1]),
            scoring: Scoring::MAPPING,
            min_match: 20,
        }
    }

    fn finder(&self) -> Finder<'_> {
        Finder::new(&self.0, &Parameters::default()).unwrap()
    }

    fn anchors(&self, mode: Mode) -> Vec<Anchor> {
        self.finder()
            .in_whole(&self.1, 1, (mode, None))
            .unwrap()
            .concat()
    }

    fn chains(&self, anchors: Vec<Anchor>) -> Vec<Chain> {
        chains(self.comparison().genomes, anchors, None).unwrap()
    }

    /// The segments along the best chain of unique anchors.
    fn segments(&self) -> Vec<Segment> {
        let (taken, traced) = (Taken::default(), Traced::new(SAME_PATH, &[]));
        let mut candidates = Candidates::new(self.comparison(), &taken, &[], traced);
        candidates
            .add(&self.chains(self.anchors(Mode::MumRef))[0], false)
            .unwrap();
        candidates.segments
    }
}

fn cigars(segments: &[Segment]) -> Vec<String> {
    Vec::from_iter(
        segments
            .iter()
            .map(|one| segment::cigar(&one.steps).to_string()),
    )
}

#[test]
fn anchors_list_every_copy_of_a_repeat_unless_it_is_crowded() {
    let rng = &mut Rng::with_seed(1);
    for (copies, listed) in [(3, 3), (MAX_COPIES, MAX_COPIES), (MAX_COPIES + 1, 1)] {
        let [unit] = random(rng, [150]);
        let pair = Pair::new(
            &format!("{unit}N").repeat(copies as usize),
            &format!("NN{unit}"),
        );
        let (whole, memo) = ([vec![Stretch::new(0, 1..152)]], CrowdedWords::default());
        // The second search knows what the first found crowded.
        for _ in 0..2 {
            let found = pair
                .finder()
                .with_repeats(&pair.1, &whole, &memo)
                .unwrap()
                .remove(0);
            assert_eq!(
                (found.anchors.len() as u64, found.crowded.is_empty()),
                (listed, listed > 1)
            );
            assert!(
                found
                    .anchors
                    .iter()
                    .all(|one| (one.reference % 151, one.query, one.len) == (0, 2, 150))
            );
        }
    }
}

#[test]
fn the_first_chain_is_the_best_of_all_subsets() {
    let rng = &mut Rng::with_seed(2);
    let pair = Pair::new(&"A".repeat(2000), &"A".repeat(2000));
    for _ in 0..200 {
        // On a grid, so that two anchors overlap wholly or not at all.
        let mut runs =
            [(); 8].map(|()| DiagonalRun::at((100 * rng.usize(..19), 100 * rng.usize(..19)), 60));
        runs.sort_unstable();
        let score = |set: usize| {
            let some = Vec::from_iter((0..8).filter(|at| set >> at & 1 == 1).map(|at| runs[at]));
            let costs = some.windows(2).map(|two| {
                let (from, to) = (two[0].end(), two[1].start());
                Some(chain_gap_cost(
                    to.0.checked_sub(from.0)?,
                    to.1.checked_sub(from.1)?,
                ))
            });
            Some(60 * some.len() as i64 - costs.sum::<Option<i64>>()?)
        };
        let stretch = |start| Stretch::new(0, start..start + 60);
        let found = pair.chains(
            runs.map(|run| Anchor::new(stretch(run.a), stretch(run.b), Strand::Forward))
                .into(),
        );
        assert_eq!(Some(found[0].score), (1..256).filter_map(score).max());
        assert_eq!(
            found.iter().map(|chain| chain.anchors.len()).sum::<usize>(),
            8
        );
    }
}

#[test]
fn extension_spells_the_planted_changes_and_ends_at_a_long_indel() {
    let [a, b, c] = random(&mut Rng::with_seed(3), [300; 3]);
    let reference = format!("{a}NNN{b}{}{c}", "N".repeat(50));
    // No anchor holds the first ten bases.
    let query = format!("{}{b}{c}", changed(&a, &[9, 150]));
    let segments = Pair::new(&reference, &query).segments();
    assert_eq!(cigars(&segments), ["9=1X140=1X149=3D300=", "300="]);
    let total: i64 = segments.iter().map(|one| one.score).sum();
    assert!(segments.iter().all(|one| one.support == total));
}

#[test]
fn a_segment_is_cut_exactly_around_what_is_excluded() {
    let rng = &mut Rng::with_seed(4);
    let [a, b, c] = random(rng, [60; 3]);
    let whole = Pair::new(
        &format!("{a}TT{b}{c}"),
        &format!("{a}{}GGG{c}", changed(&b, &[30])),
    )
    .segments()
    .remove(0);
    let pairs = |segment: &Segment| {
        let runs = segment.diagonals().into_iter();
        Vec::from_iter(runs.flat_map(|run| (0..run.len).map(move |at| [run.a + at, run.b + at])))
    };
    for _ in 0..200 {
        let excluded = [(); 2].map(|()| {
            [0, 90]
                .map(|from| from + rng.usize(..70))
                .map(|at| at..at + rng.usize(1..20))
                .to_vec()
        });
        let mut expected = pairs(&whole);
        expected.retain(|pair| {
            (0..2).all(|side| {
                !excluded[side]
                    .iter()
                    .any(|range| range.contains(&pair[side]))
            })
        });
        let parts = whole.clone().without(&excluded);
        assert_eq!(Vec::from_iter(parts.iter().flat_map(pairs)), expected);
        assert!(
            parts
                .iter()
                .all(|part| part.steps[0].is_paired() && part.steps.last().unwrap().is_paired())
        );
    }
}

#[test]
fn the_stronger_chain_takes_the_repeat_that_two_would_share() {
    let [long, repeat, short] = random(&mut Rng::with_seed(5), [3000, 400, 1500]);
    let pair = Pair::new(
        &format!("{repeat}{short}N{long}{repeat}"),
        &format!("{long}{repeat}{short}"),
    );
    let mut cover = Cover::new(&[Side::Query]);
    cover
        .add(pair.comparison(), pair.anchors(Mode::MumRef))
        .unwrap();
    let ranges = cover
        .segments
        .iter()
        .map(|one| Side::BOTH.map(|side| one.range(side)));
    assert_eq!(
        Vec::from_iter(ranges),
        [[1901..5301, 0..3400], [400..1900, 3400..4900]]
    );
    assert!(
        cover
            .segments
            .iter()
            .flat_map(|one| &one.steps)
            .all(|step| step.operation == Operation::Equal)
    );
}

#[test]
fn cells_count_the_differences_for_a_place_and_those_against_it() {
    let [read] = random(&mut Rng::with_seed(6), [320]);
    for (own, other, expected) in [
        (&[][..], &[40][..], 17),
        (&[], &[40, 110], 35),
        (&[80], &[40, 110], 17),
        (&[80], &[20, 110, 180, 240, 300], 60),
    ] {
        let pair = Pair::new(
            &format!("{}N{}", changed(&read, own), changed(&read, other)),
            &read,
        );
        let anchor = Anchor::new(
            Stretch::new(0, 200..320),
            Stretch::new(0, 200..320),
            Strand::Forward,
        );
        let mut cover = Cover::new(&[Side::Query]);
        cover.add(pair.comparison(), vec![anchor]).unwrap();
        let found = quality::by_cells(
            pair.comparison(),
            &pair.finder(),
            &[vec![&cover.segments[0]]],
            32,
        );
        assert_eq!(found.unwrap(), [[expected]], "{own:?} {other:?}");
    }
}
