//! Sorts the suffixes of the dictionary's phrases, on all threads.
//!
//! `suffix_sort` cannot: it has two bits a letter, so its suffixes end at a separator, where those
//! of a phrase go on. And this sorter would take twice as long as that one over a genome.

mod buckets;
mod pivots;
#[cfg(test)]
mod tests;

pub(super) use self::buckets::LetterBuckets;
pub(super) use self::pivots::PackedDictionary;
