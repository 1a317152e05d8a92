//! Sorts the suffixes of the dictionary and of the parse, on all threads.

mod buckets;
mod letters;
mod symbols;
#[cfg(test)]
mod tests;

pub(super) use self::letters::{LetterBuckets, PackedDictionary};
pub(super) use self::symbols::sort_symbols;
