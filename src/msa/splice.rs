//! Makes the parent of two nodes whose columns have been paired.
//!
//! One child, the host, keeps its order. The guest's unpaired columns go next to their paired
//! neighbours, so that later merges find them in their context.

use std::ops::Range;

use super::moves::MoveList;
use super::node::{Node, Representative};
use super::overlaps;
use crate::pairwise::Pairing;
use crate::pairwise::column::Column;
use crate::seq::ranges;

/// Longer unpaired stretches are gains or losses, which say nothing of the short indels inside them.
const LONGEST_INDEL: usize = 50;
/// So many unknown columns in a long unpaired stretch are set aside, in a contig of their own.
/// Left in place they would pile up, and push the columns around them apart.
const UNKNOWN_RUN: usize = 10;

const HOST: usize = 0;
const GUEST: usize = 1;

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
    let representatives = children.each_ref().map(|child| &child.representative);
    let surplus = overlaps::settle(representatives, &mut pairings);
    let mut splicer = Splicer {
        children: representatives,
        surplus: &surplus,
        parent: Representative::default(),
        moves: Default::default(),
        aside: Vec::new(),
    };
    let paired: usize = pairings.iter().map(|pairing| pairing.len).sum();
    let columns: usize = splicer
        .children
        .iter()
        .map(|child| child.columns.len())
        .sum();
    splicer.parent.columns.reserve_exact(columns - paired);
    splicer.splice(pairings);
    let Splicer { parent, moves, .. } = splicer;
    for (child, moves) in children.iter_mut().zip(moves) {
        moves.finish().apply(&mut child.members);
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
        // Counting in bytes lets the compiler take many columns at once.
        let count = |some: &[Column]| {
            some.iter()
                .map(|column| u8::from(column.is_known()))
                .sum::<u8>()
        };
        let parts = representative.columns[contig].chunks(128);
        let known: usize = parts.map(|some| usize::from(count(some))).sum();
        (total, squares) = (total + known, squares + known * known);
    }
    squares / total.max(1)
}

struct Splicer<'a> {
    children: [&'a Representative; 2],
    /// Each child's second copies of the overlaps between its contigs.
    surplus: &'a [Vec<Range<usize>>; 2],
    parent: Representative,
    moves: [MoveList; 2],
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
        // Later merges must not see them.
        for (child, surplus) in self.surplus.iter().enumerate() {
            for columns in surplus {
                self.copy(child, columns.clone(), false)
                    .fill(Column::UNKNOWN);
            }
        }
        self.parent.end_contig();
    }

    /// Appends a child's columns, and returns them as they are in the parent.
    fn copy(&mut self, child: usize, columns: Range<usize>, reverse: bool) -> &mut [Column] {
        let start = self.parent.columns.len();
        self.moves[child].push(columns.start, start, columns.len(), reverse);
        let columns = &self.children[child].columns[columns];
        if reverse {
            let complements = columns.iter().rev().map(|column| column.complement());
            self.parent.columns.extend(complements);
        } else {
            self.parent.columns.extend_from_slice(columns);
        }
        &mut self.parent.columns[start..]
    }

    fn paired(&mut self, pairing: &Pairing) {
        let theirs = pairing.second..pairing.second + pairing.len;
        let (start, guest) = (self.parent.columns.len(), self.children[GUEST]);
        self.moves[GUEST].push(theirs.start, start, theirs.len(), pairing.reverse);
        let theirs = &guest.columns[theirs];
        let ours = self.copy(HOST, pairing.first..pairing.first + pairing.len, false);
        if pairing.reverse {
            let turned = theirs.iter().rev().map(|column| column.complement());
            join(ours, &Vec::from_iter(turned));
        } else {
            join(ours, theirs);
        }
    }

    fn unpaired(&mut self, child: usize, range: Range<usize>, reverse: bool) {
        if range.is_empty() {
            return;
        }
        let mut parts = ranges::outside(&self.surplus[child], range);
        if reverse {
            parts.reverse();
        }
        parts
            .into_iter()
            .for_each(|part| self.keep(child, part, reverse));
    }

    /// Appends unpaired columns, but for long runs of unknown ones.
    fn keep(&mut self, child: usize, range: Range<usize>, reverse: bool) {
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

/// Makes the parent's columns of two children's. Most are equal, so they are compared many at a time.
fn join(ours: &mut [Column], theirs: &[Column]) {
    let join_each = |ours: &mut [Column], theirs: &[Column]| {
        (ours.iter_mut().zip(theirs)).for_each(|(ours, &theirs)| *ours = ours.joined(theirs));
    };
    let ((our_words, our_rest), (their_words, their_rest)) =
        (ours.as_chunks_mut::<8>(), theirs.as_chunks::<8>());
    for (ours, theirs) in our_words.iter_mut().zip(their_words) {
        if bytemuck::cast::<_, u64>(*ours) != bytemuck::cast::<_, u64>(*theirs) {
            join_each(ours, theirs);
        }
    }
    join_each(our_rest, their_rest);
}
