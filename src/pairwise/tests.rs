use fastrand::Rng;

use super::banded::Matrix;
use super::column::Column;
use super::path::{Diagonal, Sides};
use super::score::{self, Scoring};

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
            let down = (0..i).map(|from| best[from][j] - score::gap(a, from, i));
            let across = (0..j).map(|from| best[i][from] - score::gap(b, from, j));
            let paired = (i > 0 && j > 0)
                .then(|| best[i - 1][j - 1] + i64::from(Scoring::CLOSE.pair(a[i - 1], b[j - 1])));
            best[i][j] = down.chain(across).chain(paired).max().unwrap_or(0);
        }
    }
    best
}

fn score_of(sides: Sides, path: &[Diagonal]) -> i64 {
    let (mut total, mut from) = (0, (0, 0));
    for &diagonal in path {
        total -= score::gap(sides.a, from.0, diagonal.a) + score::gap(sides.b, from.1, diagonal.b);
        let pairs = sides
            .pairs(diagonal)
            .map(|(a, b)| Scoring::CLOSE.pair(a, b));
        total += i64::from(pairs.sum::<i32>());
        from = diagonal.end();
    }
    total
}

#[test]
fn a_wide_band_finds_the_best_alignment() {
    let (rng, mut matrix) = (&mut Rng::with_seed(1), Matrix::new(Scoring::CLOSE));
    for round in 0..300 {
        let ancestor = bases(rng, round % 50);
        let (a, b) = (&varied(rng, &ancestor), &varied(rng, &ancestor));
        let (sides, best) = (Sides { a, b }, brute_force(a, b));
        let corner = Diagonal::at((a.len(), b.len()), 0);
        let mut global =
            |slack| score_of(sides, &[matrix.global(a, b, slack), vec![corner]].concat());
        assert_eq!(global(100), best[a.len()][b.len()]);
        assert!(global(1) <= best[a.len()][b.len()]);
        let (extension, _) = matrix.extend(a, b, 10_000);
        assert_eq!(
            Some(score_of(sides, &extension)),
            best.concat().into_iter().max()
        );
    }
}

#[test]
fn an_extension_crosses_an_indel_and_stops_at_unrelated_sequence() {
    let rng = &mut Rng::with_seed(2);
    let [left, right, inserted] = [100, 100, 40].map(|len| bases(rng, len));
    let a = [left.clone(), right.clone(), bases(rng, 500)].concat();
    let b = [left, inserted, right, bases(rng, 500)].concat();
    let (path, _) = Matrix::new(Scoring::CLOSE).extend(&a, &b, 350);
    let (a, b) = path.last().unwrap().end();
    assert!(
        (200..215).contains(&a) && (240..255).contains(&b),
        "{path:?}"
    );
}
