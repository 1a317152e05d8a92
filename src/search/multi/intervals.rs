//! Multi-MUMs as LCP intervals in an index of both strands of all genomes.
//!
//! The occurrences of a string are consecutive rows. If they cannot all be extended to the left, two
//! neighbours among them have different letters before them, and φ keeps those two as a repeat. So
//! widening each repeat, to ever shorter strings, meets every multi-MUM. The topmost repeat reports it.

use std::sync::Mutex;

use rayon::prelude::*;

use super::mum::{MultiMum, Occurrence};
use super::request::{MultiProgress, MultiSearch, Reserve};
use super::sorted::SortedMums;
use crate::error::Result;
use crate::index::construction::IndexBuilder;
use crate::index::phi::{Direction, Phi, Repeat};
use crate::index::{Checked, Index};
use crate::seq::dna::OTHER;
use crate::seq::{Strand, TextPos};

impl MultiSearch<'_> {
    pub(super) fn by_intervals(
        &self,
        progress: MultiProgress,
        reserve: Reserve,
    ) -> Result<SortedMums> {
        let (builder, first_records) = self.read_both_strands(progress)?;
        let (plan, mut clock) = builder.plan();
        let (least, likely) = plan.memory();
        reserve((least, likely + SortedMums::memory(self.tuning.held)))?;
        let index = plan.build(u64::MAX, &mut clock)?;
        let mums = Mutex::new(SortedMums::new(self.tuning.held));
        let store = |found: &mut Vec<_>| {
            mums.lock()
                .expect("no holder panics")
                .extend(found.drain(..))
        };
        let phi = index.checked(index.phi(self.min_length as usize))?;
        let task = |repeats: &[Repeat]| {
            let mut interval = RowInterval {
                search: self,
                index: &index,
                phi: &phi,
                first_records: &first_records,
                rows: Vec::new(),
                has_row: vec![false; first_records.len()],
                mums: Vec::new(),
            };
            for &repeat in repeats {
                index.checked(interval.widen(repeat))?;
                if interval.mums.len() * first_records.len() >= self.tuning.held / 64 {
                    store(&mut interval.mums)?;
                }
            }
            store(&mut interval.mums)
        };
        phi.repeats()
            .par_chunks(self.tuning.task)
            .try_for_each(task)?;
        Ok(mums.into_inner().expect("no holder panics"))
    }

    /// Each record is followed by its reverse complement. Also gives each genome's first record there.
    fn read_both_strands(&self, progress: MultiProgress) -> Result<(IndexBuilder, Vec<u64>)> {
        let (mut builder, mut codes) = (IndexBuilder::new(), Vec::new());
        let (mut first_records, mut records) = (Vec::new(), 0);
        for number in 0..self.genomes.outlines.len() {
            let genome = self.genomes.sequence(number)?;
            first_records.push(records);
            records += 2 * genome.records() as u64;
            for record in 0..genome.records() {
                codes.clear();
                genome.append_codes(genome.range(record), &mut codes);
                for (strand, name) in
                    Strand::BOTH.map(|strand| (strand, format!("{record}{}", strand.sign())))
                {
                    if strand == Strand::Reverse {
                        codes.reverse();
                        (codes.iter_mut()).for_each(|code| *code ^= 3 * u8::from(*code < OTHER));
                    }
                    builder.begin_record(number, &genome.name, name.as_bytes());
                    codes
                        .chunks(1 << 16)
                        .for_each(|codes| builder.push_codes(codes));
                    builder.end_stretch();
                }
            }
            progress(genome.dna.len() as u64);
        }
        Ok((builder, first_records))
    }
}

/// Consecutive rows, no two of one genome.
struct RowInterval<'a> {
    search: &'a MultiSearch<'a>,
    index: &'a Index,
    phi: &'a Phi,
    first_records: &'a [u64],
    /// On the reverse strand, `start` is where the occurrence ends on the forward one.
    rows: Vec<Occurrence>,
    /// For each genome.
    has_row: Vec<bool>,
    mums: Vec<MultiMum>,
}

impl RowInterval<'_> {
    /// Adds the multi-MUMs whose topmost repeat this is.
    fn widen(&mut self, repeat: Repeat) -> Checked<()> {
        (self.rows.drain(..)).for_each(|row| self.has_row[row.genome.index()] = false);
        let (mut outermost, mut len) = ([repeat.copy(), repeat.start()], u64::from(repeat.len()));
        let min_length = u64::from(self.search.min_length);
        if len < min_length || !self.add(outermost[0])? || !self.add(outermost[1])? {
            return Ok(());
        }
        while len >= min_length {
            let mut next_len = 0;
            for (direction, row) in Direction::BOTH.into_iter().zip(&mut outermost) {
                loop {
                    let repeat = self.phi.repeat_at(*row, direction);
                    let shared = repeat.end().0.saturating_sub(row.0);
                    if shared < len {
                        next_len = next_len.max(shared);
                        break;
                    }
                    let is_above = direction == Direction::Up && repeat.start() == *row;
                    *row = TextPos(repeat.copy().0 + (row.0 - repeat.start().0));
                    if is_above || !self.add(*row)? {
                        return Ok(());
                    }
                }
            }
            self.report(len as u32);
            len = next_len;
        }
        Ok(())
    }

    /// Adds a row, unless its genome has one.
    fn add(&mut self, position: TextPos) -> Checked<bool> {
        let place = self.index.catalog.place(position)?;
        if std::mem::replace(&mut self.has_row[place.genome.index()], true) {
            return Ok(false);
        }
        let record = place.record - self.first_records[place.genome.index()];
        let strand = Strand::reverse_if(record % 2 == 1);
        let start = match strand {
            Strand::Forward => place.offset,
            Strand::Reverse => place.record_len - place.offset,
        };
        self.rows.push(Occurrence {
            genome: place.genome,
            record: (record / 2) as u32,
            start: start as u32,
            strand,
        });
        Ok(true)
    }

    /// The reverse complement has an interval too. That of the two reports whose first genome has it forward.
    fn report(&mut self, len: u32) {
        let first = || self.rows.iter().min_by_key(|row| row.genome);
        if self.rows.len() >= self.search.min_genomes
            && first().is_some_and(|row| row.strand == Strand::Forward)
        {
            let occurrence = |&row: &Occurrence| Occurrence {
                start: row.start - len * row.strand as u32,
                ..row
            };
            (self.mums).push(MultiMum::new(
                self.rows.iter().map(occurrence).collect(),
                len,
            ));
        }
    }
}
