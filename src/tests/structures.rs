//! Each structure of the run-length layout against a suffix array made by sorting slices.

use super::brute::Record;
use super::properties::seeds;
use super::random::{Generator, index};
use crate::index::runs::RunIndex;
use crate::index::runs::bwt::{Bwt, BwtRow, RunId};
use crate::index::{Index, Layout};
use crate::seq::TextPos;
use crate::seq::dna::{self, END, OTHER, PackedDna};

/// The arrays of the paper's section 2.
struct Naive {
    text: Vec<u8>,
    sa: Vec<usize>,
    /// With a 0 after the last row.
    lcp: Vec<u32>,
    /// The letter and the rows of each run.
    runs: Vec<(u8, std::ops::Range<usize>)>,
    rank: Vec<usize>,
}

impl Naive {
    fn new(reference: &[Record]) -> Self {
        let (mut text, mut codes) = (Vec::new(), Vec::new());
        for (_, letters) in reference {
            dna::encode(letters, &mut codes);
            for stretch in codes
                .split(|&code| code >= OTHER)
                .filter(|stretch| !stretch.is_empty())
            {
                text.extend(stretch.iter().chain([&OTHER]));
            }
        }
        text.push(END);
        let n = text.len();
        let mut sa = Vec::from_iter(0..n);
        sa.sort_by_key(|&at| &text[at..]);
        let common = |pair: &[usize]| {
            text[pair[0]..]
                .iter()
                .zip(&text[pair[1]..])
                .take_while(|(a, b)| a == b)
                .count() as u32
        };
        let lcp = [0]
            .into_iter()
            .chain(sa.windows(2).map(common))
            .chain([0])
            .collect();
        let (mut runs, mut rank) = (Vec::<(u8, std::ops::Range<usize>)>::new(), vec![0; n]);
        for (row, &at) in sa.iter().enumerate() {
            rank[at] = row;
            match (runs.last_mut(), text[(at + n - 1) % n]) {
                (Some((letter, rows)), before) if *letter == before => rows.end += 1,
                (_, before) => runs.push((before, row..row + 1)),
            }
        }
        Self {
            text,
            sa,
            lcp,
            runs,
            rank,
        }
    }

    fn lf(&self, row: usize) -> usize {
        self.rank[(self.sa[row] + self.text.len() - 1) % self.text.len()]
    }

    fn pos(&self, row: usize) -> TextPos {
        TextPos(self.sa[row] as u64)
    }

    fn number(&self, bwt: &Bwt, mut row: BwtRow) -> usize {
        bwt.fast_forward(&mut row).unwrap();
        self.runs[row.run.0 as usize].1.start + row.offset as usize
    }
}

/// Calls `check` on texts that have from one run to several sections of them.
fn for_each_index(check: impl Fn(&Naive, &Index, &RunIndex, &mut Generator)) {
    for seed in seeds(45) {
        let mut random = Generator::new(seed);
        let reference = random.reference(30, [3, 30, 150][seed as usize % 3]);
        let index = index(&reference, random.build_tuning());
        let Layout::Runs(runs) = &index.layout else {
            unreachable!("the layout is forced")
        };
        check(&Naive::new(&reference), &index, runs, &mut random);
    }
}

#[test]
fn the_move_table_gives_lf_and_the_lcps_around_it() {
    for_each_index(|naive, index, RunIndex { bwt, .. }, _| {
        assert_eq!(bwt.runs(), naive.runs.len() as u64);
        for (number, (letter, rows)) in (0..).map(RunId).zip(&naive.runs) {
            let run = bwt.run(number).unwrap();
            assert_eq!((run.letter, run.len), (*letter, rows.len() as u64));
            for (offset, row) in (0..).zip(rows.clone()) {
                assert_eq!(naive.number(bwt, run.lf(offset)), naive.lf(row));
            }
            let (first, last) = (naive.lf(rows.start), naive.lf(rows.end - 1));
            let expected = [
                (naive.pos(first), naive.lcp[first]),
                (naive.pos(last), naive.lcp[last + 1]),
            ];
            assert_eq!(bwt.lf_samples(number, index.n).unwrap(), expected);
        }
    });
}

#[test]
fn the_directory_finds_the_nearest_rows_of_a_base_and_their_samples() {
    for_each_index(|naive, _, RunIndex { bwt, .. }, random| {
        for at in 0..naive.runs.len() {
            let base = random.rng.u8(..4);
            let has_base = |run: &usize| naive.runs[*run].0 == base;
            let expected = [
                (0..at).rfind(has_base),
                (at + 1..naive.runs.len()).find(has_base),
            ];
            let found = bwt.neighbours(RunId(at as u64), base).unwrap();
            assert_eq!(found.map(|end| end.map(|end| end.run.0 as usize)), expected);
            for (end, is_last) in found.into_iter().zip([true, false]) {
                let Some(end) = end else { continue };
                let rows = &naive.runs[end.run.0 as usize].1;
                let (row, inner) = if is_last {
                    (rows.end - 1, rows.end - 1)
                } else {
                    (rows.start, rows.start + 1)
                };
                assert_eq!(bwt.sample(end).unwrap(), naive.pos(row));
                if rows.len() > 1 {
                    assert_eq!(
                        bwt.inner_lcp(end, is_last, naive.pos(row), u32::MAX)
                            .unwrap(),
                        naive.lcp[inner]
                    );
                }
            }
        }
    });
}

#[test]
fn the_long_lcps_tell_whether_a_stretch_occurs_once() {
    for_each_index(|naive, _, RunIndex { bwt, .. }, _| {
        for row in 0..naive.sa.len() {
            let repeated = naive.lcp[row].max(naive.lcp[row + 1]);
            for len in [repeated, repeated + 1].map(|len| len.max(bwt.lcp_cap())) {
                assert_eq!(bwt.is_unique(naive.pos(row), len).unwrap(), len > repeated);
            }
        }
    });
}

#[test]
fn the_start_table_holds_the_first_row_of_each_kmer() {
    for_each_index(|naive, _, RunIndex { bwt, starts, .. }, _| {
        let k = starts.k();
        for bases in (0..1_u64 << (2 * k)).filter(|_| k > 0) {
            let kmer = Vec::from_iter((0..k).map(|at| (bases >> (2 * at) & 3) as u8));
            let row = naive
                .sa
                .iter()
                .position(|&at| naive.text[at..].starts_with(&kmer));
            let expected = row.map(|row| {
                (
                    row,
                    naive.pos(row),
                    naive.lcp[row],
                    naive.lcp[row + 1].min(k as u32),
                )
            });
            let found = starts.get(bases).unwrap();
            assert_eq!(
                found.map(|at| (naive.number(bwt, at.row), at.pos, at.up, at.down)),
                expected
            );
        }
    });
}

#[test]
fn the_grammar_spells_the_text_and_compares_in_both_directions() {
    for_each_index(|Naive { text, .. }, index, _, random| {
        let (grammar, mut packed) = (&index.text, PackedDna::default());
        let query = Vec::from_iter(text.iter().map(|code| code & 3));
        packed.extend(&query);
        for (position, &letter) in text.iter().enumerate() {
            assert_eq!(
                grammar.letter(TextPos(position as u64)).unwrap(),
                letter.min(OTHER)
            );
            let at = [position, random.rng.usize(..text.len())][position % 2];
            let right = text[position..]
                .iter()
                .zip(&query[at..])
                .take_while(|(a, b)| a == b)
                .count();
            let found = grammar.match_right(
                TextPos(position as u64),
                packed.bases(),
                at,
                text.len() - at.max(position),
            );
            assert_eq!(found.unwrap(), right);
            let left = text[..position]
                .iter()
                .rev()
                .zip(query[..at].iter().rev())
                .take_while(|(a, b)| a == b)
                .count();
            assert_eq!(
                grammar
                    .match_left(TextPos(position as u64), packed.bases(), at, at)
                    .unwrap(),
                left
            );
        }
    });
}
