//! Which differences to believe: the one rule of `diff` and `align`.
//!
//! An assembler that cannot tell the copies of a repeat apart ends its contigs there, and spells one
//! mixture of them. A contig or a mobile element that is all repeat fits each copy about as well, and
//! so does either side of a breakpoint in a repeat. The differences between the copies would then pass
//! for SNPs. So a difference in a repeat is believed in two cases only:
//!
//! - One *stretch* of the alignment spans the repeat, from unique sequence on both sides. A stretch
//!   is collinear, and holds neither a [`LONG_GAP`] nor a [`SCAFFOLD_GAP`].
//! - The stretch enters the repeat from unique sequence, and in each genome all copies agree on the
//!   base. Then it does not matter which copy was aligned. The terminal repeats of a virus are like that.
//!
//! [`Repeats`] finds the repeats and what a stretch does not span, [`Copies`] compares the copies, and
//! [`doubtful`] applies both to the alignments of a pair.

mod copies;
mod finder;
mod pair;
#[cfg(test)]
mod tests;

pub(crate) use self::copies::Copies;
pub(crate) use self::finder::{Repeats, for_each_sampled_kmer};
pub(crate) use self::pair::{LONG_GAP, SCAFFOLD_GAP, doubtful};
