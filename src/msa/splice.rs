//! Makes the parent of two nodes whose columns have been paired.
//!
//! One child, the host, keeps its order. The guest's unpaired columns go next to their paired
//! neighbours, so that later merges find them in their context.

use std::ops::Range;

use rayon::prelude::*;

use super::anchor::Pairing;
use super::node::{AlignedGenome, Node, Representative, Ungapped};
use crate::pairwise::column::Column;

/// Longer unpaired stretches are gains or losses, which say nothing of the short indels inside them.
const LONGEST_INDEL: usize = 50;
/// So many unknown columns in a long unpaired stretch are set aside, in a contig of their own.
/// Left in place they would pile up, and push the columns around them apart.
const UNKNOWN_RUN: usize = 10;

const HOST: usize = 0;
const GUEST: usize = 1;

/// Where a child's columns from `from` on have gone.
#[derive(Clone, Copy)]
struct Move {
    from: u32,
    to: Ungapped,
}

pub(crate) fn parent(first: Node, second: Node, mut pairings: Vec<Pairing>) -> Node {
    // A finished genome orders a draft's contigs, whichever comes first.
    let swap = contiguity(&second.representative) > 2 * contiguity(&first.representative);
    let mut children = [first, second];
    if swap {
        children.reverse();
        for pairing in &mut pairings {
            std::mem::swap(&mut pairing.first, &mut pairing.second);
        }
    }
    let mut splicer = Splicer {
        children: children.each_ref().map(|child| &child.representative),
        parent: Representative::default(),
        moves: Default::default(),
        aside: Vec::new(),
    };
    splicer.splice(pairings);
    let Splicer { parent, moves, .. } = splicer;
    for (child, mut moves) in children.iter_mut().zip(moves) {
        moves.sort_by_key(|moved| moved.from);
        let members = child.members.par_iter_mut().with_min_len(16);
        members.for_each(|member| follow(member, &moves));
    }
    if swap {
        children.reverse();
    }
    let [mut members, more] = children.map(|child| child.members);
    members.extend(more);
    Node {
        representative: parent,
        members,
    }
}

/// The mean length of the contig around a column, both counted in known columns.
fn contiguity(representative: &Representative) -> usize {
    let (mut total, mut squares) = (0, 0);
    for contig in representative.contigs() {
        let columns = representative.columns[contig].iter();
        let known = columns.filter(|column| column.is_known()).count();
        (total, squares) = (total + known, squares + known * known);
    }
    squares / total.max(1)
}

struct Splicer<'a> {
    children: [&'a Representative; 2],
    parent: Representative,
    moves: [Vec<Move>; 2],
    aside: Vec<(usize, Range<usize>)>,
}

impl Splicer<'_> {
    fn splice(&mut self, mut pairings: Vec<Pairing>) {
        let [host, guest] = self.children;
        // Each pairing brings the guest's columns up to the next, and the first those before it too.
        pairings.sort_by_key(|pairing| pairing.second);
        let (mut groups, mut loose, mut rest) = (Vec::new(), Vec::new(), &pairings[..]);
        for contig in guest.contigs() {
            let inside;
            (inside, rest) = rest.split_at(rest.partition_point(|next| next.second < contig.end));
            for (number, pairing) in inside.iter().enumerate() {
                let start = if number == 0 {
                    contig.start
                } else {
                    pairing.second
                };
                let next = inside.get(number + 1);
                groups.push((pairing, start..next.map_or(contig.end, |next| next.second)));
            }
            if inside.is_empty() {
                loose.push(contig);
            }
        }

        groups.sort_by_key(|(pairing, _)| pairing.first);
        let mut groups = groups.into_iter().peekable();
        for contig in host.contigs() {
            let mut done = contig.start;
            while let Some((pairing, span)) = groups.next_if(|(next, _)| next.first < contig.end) {
                let mut before = span.start..pairing.second;
                let mut after = pairing.second + pairing.len..span.end;
                if pairing.reverse {
                    std::mem::swap(&mut before, &mut after);
                }
                self.unpaired(HOST, done..pairing.first, false);
                self.unpaired(GUEST, before, pairing.reverse);
                self.paired(pairing);
                self.unpaired(GUEST, after, pairing.reverse);
                done = pairing.first + pairing.len;
            }
            self.unpaired(HOST, done..contig.end, false);
            self.parent.end_contig();
        }
        for contig in loose {
            self.unpaired(GUEST, contig, false);
            self.parent.end_contig();
        }
        for (child, columns) in std::mem::take(&mut self.aside) {
            self.copy(child, columns, false);
        }
        self.parent.end_contig();
    }

    /// Appends a child's columns, and returns them as they are in the parent.
    fn copy(&mut self, child: usize, columns: Range<usize>, reverse: bool) -> &mut [Column] {
        let start = self.parent.columns.len();
        self.note(child, columns.clone(), start, reverse);
        let columns = &self.children[child].columns[columns];
        if reverse {
            let complements = columns.iter().rev().map(|column| column.complement());
            self.parent.columns.extend(complements);
        } else {
            self.parent.columns.extend_from_slice(columns);
        }
        &mut self.parent.columns[start..]
    }

    fn note(&mut self, child: usize, from: Range<usize>, to: usize, reverse: bool) {
        let to = Ungapped {
            column: to as u32,
            len: from.len() as u32,
            reverse,
        };
        if to.len > 0 {
            let from = from.start as u32;
            self.moves[child].push(Move { from, to });
        }
    }

    fn paired(&mut self, pairing: &Pairing) {
        let theirs = pairing.second..pairing.second + pairing.len;
        let (start, guest) = (self.parent.columns.len(), self.children[GUEST]);
        self.note(GUEST, theirs.clone(), start, pairing.reverse);
        let theirs = guest.columns[theirs].iter();
        let ours = self.copy(HOST, pairing.first..pairing.first + pairing.len, false);
        if pairing.reverse {
            let pairs = ours.iter_mut().zip(theirs.rev());
            pairs.for_each(|(ours, theirs)| *ours = ours.joined(theirs.complement()));
        } else {
            let pairs = ours.iter_mut().zip(theirs);
            pairs.for_each(|(ours, &theirs)| *ours = ours.joined(theirs));
        }
    }

    fn unpaired(&mut self, child: usize, range: Range<usize>, reverse: bool) {
        if range.len() <= LONGEST_INDEL {
            let columns = self.copy(child, range, reverse).iter_mut();
            return columns.for_each(|column| *column = column.against_gap());
        }
        let columns = &self.children[child].columns[range.clone()];
        let (mut kept, mut at) = (Vec::new(), range.start);
        for run in columns.chunk_by(|left, right| left.is_known() == right.is_known()) {
            if run[0].is_known() || run.len() < UNKNOWN_RUN {
                kept.push(at..at + run.len());
            } else {
                self.aside.push((child, at..at + run.len()));
            }
            at += run.len();
        }
        if reverse {
            kept.reverse();
        }
        for columns in kept {
            self.copy(child, columns, reverse);
        }
    }
}

/// Takes a genome from its child's columns to the parent's. `moves` tile the child's, in order.
fn follow(member: &mut AlignedGenome, moves: &[Move]) {
    for record in &mut member.records {
        let mut runs = Vec::with_capacity(record.runs.len());
        for run in &record.runs {
            let end = run.column + run.len;
            let part = |&Move { from, to }: &Move| {
                let (low, high) = (run.column.max(from), end.min(from + to.len));
                let skipped = if to.reverse {
                    from + to.len - high
                } else {
                    low - from
                };
                Ungapped {
                    column: to.column + skipped,
                    len: high - low,
                    reverse: run.reverse != to.reverse,
                }
            };
            let met = &moves[moves.partition_point(|moved| moved.from <= run.column) - 1..];
            let met = &met[..met.iter().take_while(|moved| moved.from < end).count()];
            if run.reverse {
                met.iter()
                    .rev()
                    .for_each(|moved| append(&mut runs, part(moved)));
            } else {
                met.iter().for_each(|moved| append(&mut runs, part(moved)));
            }
        }
        runs.shrink_to_fit();
        record.runs = runs;
    }
}

fn append(runs: &mut Vec<Ungapped>, run: Ungapped) {
    match runs.last_mut().filter(|last| last.reverse == run.reverse) {
        Some(last) if !run.reverse && last.column + last.len == run.column => last.len += run.len,
        Some(last) if run.reverse && run.column + run.len == last.column => {
            (last.column, last.len) = (run.column, last.len + run.len);
        }
        _ => runs.push(run),
    }
}
