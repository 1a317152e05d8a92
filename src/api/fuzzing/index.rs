//! Damages sound index files. Random bytes would never get past the header's checksum.

use std::fs;
use std::sync::LazyLock;

use tempfile::NamedTempFile;

use crate::{Index, IndexBuilder, Mode, Options};

struct Sound {
    bytes: Vec<u8>,
    query: Vec<u8>,
    answers: Vec<Option<u64>>,
}

/// One genome, and a collection repetitive enough to get a grammar.
static SOUND: LazyLock<[Sound; 2]> = LazyLock::new(|| [Sound::new(1), Sound::new(30)]);

impl Sound {
    fn new(genomes: usize) -> Self {
        let mut state = 1_u64;
        let mut random = move || {
            state = state
                .wrapping_mul(6_364_136_223_846_793_005)
                .wrapping_add(1);
            (state >> 33) as usize
        };
        let mut letters: Vec<u8> = (0..4000).map(|_| b"ACGT"[random() % 4]).collect();
        let mut builder = IndexBuilder::new();
        for genome in 0..genomes {
            letters[random() % 4000] = b"ACGTN"[random() % 5];
            builder = builder.add_record(genome.to_string(), "chr", &letters);
        }
        let index = builder.build().expect("a small index builds");
        let file = NamedTempFile::new().expect("a temporary file");
        index.save(&file).expect("the index is saved");
        let query = [&letters[100..160], &letters[3000..3040], b"NAC"].concat();
        Self {
            bytes: fs::read(&file).expect("the index is read"),
            answers: answers(&index, &query),
            query,
        }
    }
}

/// A hash of each search's answer, or `None` for an error.
fn answers(index: &Index, query: &[u8]) -> Vec<Option<u64>> {
    use std::hash::BuildHasher;
    let hasher = foldhash::quality::FixedState::default();
    let searches = [
        Options::default(),
        Options::default().per_genome(true),
        Options::default().mode(Mode::Mem).min_length(12),
        Options::default().mode(Mode::MaxMatch),
    ];
    let matches = searches.iter().map(|options| {
        let matches = index.find_matches(query, options).ok()?;
        Some(hasher.hash_one(matches))
    });
    let ems = index.ems(query).ok().map(|ems| hasher.hash_one(ems));
    matches.chain([ems]).collect()
}

fn damage(bytes: &mut Vec<u8>, &[kind, low, high, value]: &[u8; 4]) {
    let place = usize::from(u16::from_le_bytes([low, high]));
    let at = (place * bytes.len()) >> 16;
    let end = (at + 16 * usize::from(value)).min(bytes.len());
    match kind % 8 {
        _ if bytes.is_empty() => {}
        0 => bytes.truncate(at),
        1 => bytes.insert(at, value),
        2 => bytes[at..end].fill(0),
        3 => bytes[at..end].reverse(),
        4 => bytes[at] ^= value,
        // The header's numbers.
        _ => {
            let at = place % bytes.len().min(1024);
            bytes[at] = value;
        }
    }
}

/// Gives the header the checksum of its present content.
fn seal_header(bytes: &mut [u8]) -> Option<()> {
    let numbers = u32::from_le_bytes(*bytes.get(12..)?.first_chunk()?) as usize;
    let header = bytes.get_mut(..(32 + 8 * numbers + 4).next_multiple_of(64))?;
    let (content, checksum) = header.split_last_chunk_mut()?;
    *checksum = crc32fast::hash(content).to_le_bytes();
    Some(())
}

/// Reads `script` as edits to an index file, which must then give errors or the right answers, and
/// fail verification. With the header sealed again its numbers reach the loader, which must not panic.
pub fn index(script: &[u8]) {
    let Some((&choice, edits)) = script.split_first() else {
        return;
    };
    let (sound, sealed) = (&SOUND[usize::from(choice & 1)], choice & 2 != 0);
    let mut bytes = sound.bytes.clone();
    for edit in edits.as_chunks().0.iter().take(8) {
        damage(&mut bytes, edit);
    }
    if sealed {
        seal_header(&mut bytes);
    }
    let file = NamedTempFile::new().expect("a temporary file");
    fs::write(&file, &bytes).expect("the index is written");
    let Ok(index) = Index::open(&file) else {
        assert!(bytes != sound.bytes);
        return;
    };
    if sealed {
        let _ = (index.info().to_string(), index.verify());
        return;
    }
    for (answer, right) in answers(&index, &sound.query).iter().zip(&sound.answers) {
        assert!(right.is_some() && (answer.is_none() || answer == right));
    }
    assert_eq!(index.verify().is_ok(), bytes == sound.bytes);
}
