//! Finds words in FASTA by reading all of it, so that matches can be checked where no peer runs.
//!
//! ```text
//! scan WORDS.txt < GENOME.fa
//! ```
//!
//! Each line of the file is a word of at least 16 bases. For each occurrence, up to two in a
//! record, a row gives the word's line from 0, the record, the position from 0, and the letters
//! before and after, with `$` for a record's end. It shares no code with mumph.

use std::collections::HashMap;
use std::io::{self, BufRead};

/// A word is looked for wherever its first so many letters stand.
const KEY_LEN: usize = 16;
/// Bits of a key that are tried first, in a table that stays in the cache.
const SIEVE_BITS: u32 = 20;

fn roll(key: u32, letter: &u8) -> u32 {
    key << 2 | u32::from(letter >> 1 & 3)
}

fn main() -> io::Result<()> {
    let path = std::env::args()
        .nth(1)
        .ok_or(io::Error::other("usage: scan WORDS.txt < GENOME.fa"))?;
    let text = std::fs::read_to_string(path)?;
    let words = Vec::from_iter(text.lines().map(str::as_bytes));
    let (mut by_key, mut sieve) = (
        HashMap::<u32, Vec<usize>>::new(),
        vec![false; 1 << SIEVE_BITS],
    );
    for (number, word) in words.iter().enumerate() {
        let start = word
            .get(..KEY_LEN)
            .ok_or(io::Error::other("a word has under 16 bases"))?;
        let key = start.iter().fold(0, roll);
        by_key.entry(key).or_default().push(number);
        sieve[key as usize % (1 << SIEVE_BITS)] = true;
    }
    let scan = |name: &str, letters: &[u8]| {
        let (mut key, mut counts) = (0, vec![0; words.len()]);
        for (end, letter) in (1_usize..).zip(letters) {
            key = roll(key, letter);
            if !sieve[key as usize % (1 << SIEVE_BITS)] || end < KEY_LEN {
                continue;
            }
            for &number in by_key.get(&key).into_iter().flatten() {
                let (start, word) = (end - KEY_LEN, words[number]);
                if counts[number] < 2 && letters[start..].starts_with(word) {
                    counts[number] += 1;
                    let letter = |at: usize| char::from(*letters.get(at).unwrap_or(&b'$'));
                    let (before, after) =
                        (letter(start.wrapping_sub(1)), letter(start + word.len()));
                    println!("{number}\t{name}\t{start}\t{before}\t{after}");
                }
            }
        }
    };

    let (mut input, mut line) = (io::stdin().lock(), Vec::new());
    let (mut name, mut letters) = (String::new(), Vec::new());
    while input.read_until(b'\n', &mut line)? > 0 {
        if let Some(header) = line.trim_ascii().strip_prefix(b">") {
            scan(&name, &letters);
            name = String::from_utf8_lossy(header).into();
            letters.clear();
        } else {
            letters.extend_from_slice(line.trim_ascii());
        }
        line.clear();
    }
    scan(&name, &letters);
    Ok(())
}
