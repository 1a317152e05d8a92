//! Makes the result of a comparison the same for either strand of the query.
//!
//! An aligner must break ties, such as which copy of a repeat is the original, and it does so by
//! position. So each record is aligned on the strand that comes first in the alphabet.

use std::ops::Range;

use crate::error::Result;
use crate::pairwise::alignment::Alignment;
use crate::pairwise::records::Records;
use crate::seq::{PackedGenome, Strand};

/// Positions that are unpacked at once.
const CHUNK: u64 = 1 << 12;

/// A query whose records each lie on their first strand in the alphabet.
pub(super) struct Oriented {
    pub(super) genome: PackedGenome,
    strands: Vec<Strand>,
}

impl Oriented {
    pub(super) fn new(query: &PackedGenome) -> Result<Self> {
        let (mut genome, mut strands) = (PackedGenome::named(&query.name), Vec::new());
        for record in 0..query.count() {
            let len = query.length(record)?;
            let starts = || (0..len).step_by(CHUNK as usize);
            let chunk = |start: u64, strand| {
                let range = on_forward_strand(start..len.min(start + CHUNK), strand, len);
                query.strand_codes(record, range, strand)
            };
            let mut strand = Strand::Forward;
            for start in starts() {
                let [forward, reverse] = [
                    chunk(start, Strand::Forward)?,
                    chunk(start, Strand::Reverse)?,
                ];
                if forward != reverse {
                    strand = Strand::reverse_if(reverse < forward);
                    break;
                }
            }
            genome.begin(query.record_name(record as usize));
            for start in starts() {
                genome.extend_codes(&chunk(start, strand)?);
            }
            genome.end();
            strands.push(strand);
        }
        Ok(Self { genome, strands })
    }

    /// Turns its alignments into those of the query as it was given, in that query's order.
    pub(super) fn restore(&self, alignments: &mut [Alignment]) {
        for alignment in alignments.iter_mut() {
            let record = alignment.query_record as usize;
            let (strand, len) = (self.strands[record], self.genome.range(record).len());
            alignment.query = on_forward_strand(alignment.query.clone(), strand, len as u64);
            alignment.strand = Strand::reverse_if(alignment.strand != strand);
        }
        alignments.sort_by_key(|alignment| (alignment.query_record, alignment.query.start));
    }
}

fn on_forward_strand(range: Range<u64>, strand: Strand, len: u64) -> Range<u64> {
    match strand {
        Strand::Forward => range,
        Strand::Reverse => len - range.end..len - range.start,
    }
}
