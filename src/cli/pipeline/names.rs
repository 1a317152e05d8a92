//! Notices two query records of one name, whose rows no reader could tell apart.

use std::hash::BuildHasher;
use std::sync::{OnceLock, RwLock};

use foldhash::HashMap;
use foldhash::quality::FixedState;

use crate::seq::PackedGenome;

/// Names past this many are compared with the earlier ones but not kept, so that a stream of reads
/// takes bounded memory.
const MAX_NAMES: usize = 100_000;

#[derive(Clone)]
pub(crate) struct RepeatedName {
    pub(crate) name: Vec<u8>,
    /// The numbers of the two records' files, the lower first.
    pub(crate) files: [usize; 2],
}

#[derive(Default)]
pub(super) struct SeenNames {
    /// The file of each name, by its hash. A collision would cost only a needless warning.
    files: RwLock<HashMap<u64, usize>>,
    pub(super) repeated: OnceLock<RepeatedName>,
}

impl SeenNames {
    pub(super) fn add(&self, batch: &PackedGenome, file: usize) {
        const SOUND: &str = "no thread panics while it holds the names";
        if self.repeated.get().is_some() {
            return;
        }
        let hash = |name: &[u8]| FixedState::default().hash_one(name);
        let mut names = (0..batch.records()).map(|record| batch.record_name(record));
        let seen = self.files.read().expect(SOUND);
        let found = if seen.len() >= MAX_NAMES {
            names.find_map(|name| Some((name, *seen.get(&hash(name))?)))
        } else {
            drop(seen);
            let mut seen = self.files.write().expect(SOUND);
            names.find_map(|name| match seen.len() < MAX_NAMES {
                true => Some((name, seen.insert(hash(name), file)?)),
                false => Some((name, *seen.get(&hash(name))?)),
            })
        };
        if let Some((name, other)) = found {
            let files = [file.min(other), file.max(other)];
            let _ = self.repeated.set(RepeatedName {
                name: name.to_vec(),
                files,
            });
        }
    }
}
