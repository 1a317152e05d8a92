//! The paper's algorithm as it stands there, with no lanes, jumps or K-mer filter.
//!
//! Giuliani, Romana and Rossi, "Computing Maximal Unique Matches with the r-index" (SEA 2022).
//! The tests hold the tuned search to it. A reader who compares will find three repairs: `slen` is
//! capped by `len`, a letter may be missing from the text, and the new length in MSMismatch is that
//! of the better neighbour.

use crate::index::runs::bwt::{Bwt, BwtRow, RunEnd};
use crate::index::{Checked, Index};
use crate::seq::TextPos;

/// An entry of the extended matching statistics, eMS (Definition 4).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct EmsEntry {
    /// Where the longest prefix of the rest of the pattern occurs in the text, and its length.
    pub(crate) pos: TextPos,
    pub(crate) len: u32,
    /// The longest match at any other place.
    pub(crate) slen: u32,
}

/// Algorithm 1: the eMS of a pattern of base codes, from right to left.
pub(crate) fn ems(index: &Index, bwt: &Bwt, pattern: &[u8]) -> Checked<Vec<EmsEntry>> {
    let mut ems = vec![EmsEntry::default(); pattern.len()];
    // Row `q` has the match of the position before. It shares `lcp_p` letters of that match with
    // the row above, and `lcp_s` with the row below.
    let no_match = (BwtRow::default(), bwt.first_suffix()?, 0, 0, 0);
    let (mut q, mut pos, mut len, mut lcp_p, mut lcp_s) = no_match;
    for (i, &letter) in pattern.iter().enumerate().rev() {
        // How far the suffix of a row agrees with the match: the paper's LCE query.
        let lce = |row: RunEnd, len| common(index, bwt.sample(row)?, &pattern[i + 1..], len);

        if bwt.fast_forward(&mut q)?.letter != letter {
            // MSMismatch (Algorithm 3): go to the better of the nearest rows that have the letter.
            let mut best: Option<(RunEnd, bool, u32)> = None;
            let [q_p, q_s] = bwt.neighbours(q.run, letter)?;
            for (row, is_last) in [q_p.zip(Some(true)), q_s.zip(Some(false))]
                .into_iter()
                .flatten()
            {
                let shared = lce(row, len)?;
                if best.is_none_or(|(.., most)| shared > most) {
                    best = Some((row, is_last, shared));
                }
            }
            let Some((row, is_last, shared)) = best else {
                (q, pos, len, lcp_p, lcp_s) = no_match;
                continue;
            };
            let offset = if is_last {
                bwt.run(row.run)?.len - 1
            } else {
                0
            };
            (q, pos, len) = (
                BwtRow {
                    run: row.run,
                    offset,
                },
                bwt.sample(row)?,
                shared,
            );
            // The row ends a run, so its LCP with the next row inside the run is sampled.
            lcp_p = bwt.inner_lcp(row, is_last, pos, len)?;
            lcp_s = lcp_p;
        }

        // MSMatch (Algorithm 2). By Lemma 12, the rows around LF(q) come from the nearest rows
        // around q that have the same letter, and share one letter more.
        let (run, [q_p, q_s]) = (bwt.run(q.run)?, bwt.neighbours(q.run, letter)?);
        let beyond_run = |row: Option<_>| row.map_or(Ok(0), |row| Ok(lce(row, len)? + 1));
        lcp_p = if q.offset > 0 {
            lcp_p + 1
        } else {
            beyond_run(q_p)?
        };
        lcp_s = if q.offset + 1 < run.len {
            lcp_s + 1
        } else {
            beyond_run(q_s)?
        };
        (q, pos, len) = (run.lf(q.offset), TextPos(pos.0 - 1), len + 1);

        // Lemma 11: the second longest match is next to the longest in sorted order.
        let slen = lcp_p.max(lcp_s);
        ems[i] = EmsEntry { pos, len, slen };
    }
    Ok(ems)
}

/// How far the text at `pos` equals `pattern`, up to `limit`.
fn common(index: &Index, pos: TextPos, pattern: &[u8], limit: u32) -> Checked<u32> {
    let mut len = 0;
    while len < limit && index.text.letter(pos + u64::from(len))? == pattern[len as usize] {
        len += 1;
    }
    Ok(len)
}

/// Theorem 9: the positions of the pattern where a MUM starts.
pub(crate) fn mums(ems: &[EmsEntry]) -> Vec<usize> {
    // Lemma 5.
    let is_unique_in_text = |&i: &usize| ems[i].slen < ems[i].len;
    // Lemma 6.
    let is_maximal = |&i: &usize| i == 0 || ems[i - 1].len <= ems[i].len;
    let candidates = Vec::from_iter((0..ems.len()).filter(is_unique_in_text).filter(is_maximal));
    // Lemmas 7 and 8: a candidate is repeated in the pattern if another holds it in the text.
    let end = |i: usize| ems[i].pos.0 + u64::from(ems[i].len);
    let holds = |j: usize, i: usize| j != i && ems[j].pos <= ems[i].pos && end(i) <= end(j);
    let is_unique_in_pattern = |&i: &usize| !candidates.iter().any(|&j| holds(j, i));
    candidates
        .iter()
        .copied()
        .filter(is_unique_in_pattern)
        .collect()
}
