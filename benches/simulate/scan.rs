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

/// The letters of the text that are looked up at once. Every word holds one of the places where that is done.
const KEY_LEN: usize = 16;
/// Bits of a key's hash that are tried first, in a table that stays in the cache.
const SIEVE_BITS: u32 = 19;

fn sieve_slot(key: &[u8; KEY_LEN]) -> usize {
    (u128::from_le_bytes(*key).wrapping_mul(0x9e37_79b9_7f4a_7c15_f39c_c060_5ced_c835)
        >> (128 - SIEVE_BITS)) as usize
}

fn main() -> io::Result<()> {
    let path = std::env::args()
        .nth(1)
        .ok_or(io::Error::other("usage: scan WORDS.txt < GENOME.fa"))?;
    let text = std::fs::read_to_string(path)?;
    let words = Vec::from_iter(text.lines().map(str::as_bytes));
    let shortest = words.iter().map(|word| word.len()).min().unwrap_or(KEY_LEN);
    let step =
        1 + (shortest.checked_sub(KEY_LEN)).ok_or(io::Error::other("a word has under 16 bases"))?;
    let (mut by_key, mut sieve) = (
        HashMap::<_, Vec<(usize, usize)>>::new(),
        vec![false; 1 << SIEVE_BITS],
    );
    for (number, word) in words.iter().enumerate() {
        for offset in (0..step).rev() {
            let key = word[offset..]
                .first_chunk()
                .expect("the step fits every word");
            by_key.entry(key).or_default().push((number, offset));
            sieve[sieve_slot(key)] = true;
        }
    }
    let scan = |name: &str, letters: &[u8]| {
        let mut counts = vec![0; words.len()];
        for at in (0..letters.len()).step_by(step) {
            let Some(key) = letters[at..]
                .first_chunk()
                .filter(|key| sieve[sieve_slot(key)])
            else {
                continue;
            };
            for &(number, offset) in by_key.get(key).into_iter().flatten() {
                let (start, word) = (at.wrapping_sub(offset), words[number]);
                if counts[number] < 2
                    && letters
                        .get(start..)
                        .is_some_and(|rest| rest.starts_with(word))
                {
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
