//! Stage 2: series of collinear anchors. Scores here count matched bases.

mod links;
mod shifted;

use std::cmp::Reverse;

pub(super) use self::links::between;
use super::anchors::Anchor;
use super::frame::{Frame, GenomePair};
use super::parameters::Clustering;
use super::path::DiagonalRun;
use crate::error::Result;

/// Anchors of one frame that rise in both sequences. Neighbours may overlap.
pub(super) struct Chain {
    pub(super) score: i64,
    pub(super) frame: Frame,
    pub(super) anchors: Vec<DiagonalRun>,
}

/// Shares `anchors` out among chains, frame by frame. With a `clustering`, they are nucmer's clusters.
pub(super) fn chains(
    genomes: GenomePair,
    mut anchors: Vec<Anchor>,
    clustering: Option<&Clustering>,
) -> Result<Vec<Chain>> {
    anchors.sort_unstable_by_key(|anchor| (anchor.records_and_strand(), anchor.reference));
    let mut chains = Vec::new();
    for own in anchors.chunk_by(|a, b| a.records_and_strand() == b.records_and_strand()) {
        let frame = genomes.frame(own[0].records_and_strand())?;
        let mut diagonals = Vec::from_iter(own.iter().map(|anchor| anchor.diagonal(&frame)));
        if clustering.is_some() {
            shifted::drop_shifted_copies(&mut diagonals);
        }
        diagonals.sort_unstable();
        let links = links::within_reach(&diagonals, clustering);
        // From the best end down, each chain goes back until it meets an anchor of a better one.
        let mut ends: Vec<usize> = (0..diagonals.len()).collect();
        ends.sort_by_key(|&end| Reverse(links[end].score));
        let mut is_used = vec![false; diagonals.len()];
        for end in ends {
            let (mut anchors, mut next) = (Vec::with_capacity(1), Some(end));
            while let Some(at) = next.filter(|&at| !is_used[at]) {
                is_used[at] = true;
                anchors.push(diagonals[at]);
                next = links[at].before;
            }
            let bases: usize = anchors.iter().map(|anchor| anchor.len).sum();
            if bases >= clustering.map_or(0, |rules| rules.min_bases).max(1) {
                anchors.reverse();
                let score = links[end].score - next.map_or(0, |at| links[at].score);
                chains.push(Chain {
                    score,
                    frame,
                    anchors,
                });
            }
        }
    }
    Ok(chains)
}
