use fastrand::Rng;

use super::banded;
use crate::pairwise::column::Column;
use crate::pairwise::path::{DiagonalRun, Sides};
use crate::pairwise::scoring::{MAX_FILLED_GAP, Scoring};

fn bases(rng: &mut Rng, len: usize) -> Vec<Column> {
    let letters: Vec<u8> = (0..len).map(|_| b"ACGT"[rng.usize(..4)]).collect();
    Column::of_letters(&letters).collect()
}

/// A copy with substitutions, indels, ties, unknown columns and earlier gaps.
fn varied(rng: &mut Rng, columns: &[Column]) -> Vec<Column> {
    let mut copy = Vec::new();
    for &column in columns {
        match rng.usize(..25) {
            0 | 1 => {}
            2 | 3 => copy.extend(bases(rng, 1)),
            4 => copy.extend(bases(rng, 4)),
            5 => copy.push(column.joined(bases(rng, 1)[0])),
            6 => copy.push(column.against_gap()),
            7 => copy.push(column.against_gap().against_gap()),
            8 => copy.extend(Column::of_letters(b"N")),
            _ => copy.push(column),
        }
    }
    copy
}

/// The best score of each pair of prefixes, trying every last gap.
fn brute_force(a: &[Column], b: &[Column]) -> Vec<Vec<i64>> {
    let mut best = vec![vec![0; b.len() + 1]; a.len() + 1];
    for i in 0..=a.len() {
        for j in 0..=b.len() {
            let down = (0..i).map(|from| best[from][j] - Scoring::CLOSE.gap(a, from, i));
            let across = (0..j).map(|from| best[i][from] - Scoring::CLOSE.gap(b, from, j));
            let paired = (i > 0 && j > 0)
                .then(|| best[i - 1][j - 1] + i64::from(Scoring::CLOSE.pair(a[i - 1], b[j - 1])));
            best[i][j] = down.chain(across).chain(paired).max().unwrap_or(0);
        }
    }
    best
}

fn score_of(sides: Sides, path: &[DiagonalRun]) -> i64 {
    let (mut total, mut from) = (0, (0, 0));
    for &diagonal in path {
        total -= Scoring::CLOSE.gap(sides.a, from.0, diagonal.a)
            + Scoring::CLOSE.gap(sides.b, from.1, diagonal.b);
        let pairs = sides.a[diagonal.a..]
            .iter()
            .zip(&sides.b[diagonal.b..])
            .take(diagonal.len)
            .map(|(&a, &b)| Scoring::CLOSE.pair(a, b));
        total += i64::from(pairs.sum::<i32>());
        from = diagonal.end();
    }
    total
}

#[test]
fn a_wide_band_finds_the_best_alignment_on_both_paths() {
    let rng = &mut Rng::with_seed(1);
    for round in 0..150 {
        crate::seq::cpu::PORTABLE.set(round % 3 == 0);
        let ancestor = bases(rng, round % 50);
        let (a, b) = (&varied(rng, &ancestor), &varied(rng, &ancestor));
        let (sides, best) = (Sides { a, b }, brute_force(a, b));
        let corner = DiagonalRun::at(sides.end(), 0);
        let global = |slack| {
            score_of(
                sides,
                &[banded::global(sides, Scoring::CLOSE, slack), vec![corner]].concat(),
            )
        };
        assert_eq!(global(100), best[a.len()][b.len()]);
        assert!(global(1) <= best[a.len()][b.len()]);
        let extension = banded::extend(sides, Scoring::CLOSE, 10_000);
        assert_eq!(
            Some(score_of(sides, &extension.path)),
            best.concat().into_iter().max()
        );
        assert_eq!(score_of(sides, &extension.path), i64::from(extension.score));
    }
}

#[test]
fn the_largest_matrix_holds_its_scores() {
    let a = &bases(&mut Rng::with_seed(3), MAX_FILLED_GAP);
    let (sides, whole) = (Sides { a, b: a }, [DiagonalRun::at((0, 0), a.len())]);
    assert_eq!(banded::global(sides, Scoring::CLOSE, 64), whole);
    assert_eq!(banded::extend(sides, Scoring::CLOSE, 350).path, whole);
}

#[test]
fn an_extension_crosses_indels_and_stops_at_unrelated_sequence() {
    let rng = &mut Rng::with_seed(2);
    let parts = [(); 30].map(|()| bases(rng, 300));
    let a = &[parts.concat(), bases(rng, 500)].concat();
    let b = &[parts.join(&bases(rng, 40)[..]), bases(rng, 500)].concat();
    let path = super::fill::Filler::new(Scoring::CLOSE).extend(Sides { a, b });
    let (a, b) = path.last().unwrap().end();
    assert!(
        (9000..9015).contains(&a) && (10_160..10_175).contains(&b),
        "{path:?}"
    );
    assert!(path.len() <= 31);
}
