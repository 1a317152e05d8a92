//! The bytes of an index, each block checked against its checksum when it is first read.
#![allow(unsafe_code)]

use std::fs::File;
use std::io;
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};

use memmap2::Mmap;
use rayon::prelude::*;

use crate::seq::cpu;

/// Bytes under one checksum, not counting the overlap.
const BLOCK: usize = 2048;
/// Bytes in one thread's task.
const TASK: usize = 1 << 18;
/// The size of one read. A checksum reaches this far into the next block, so a read needs one check.
pub(crate) const OVERLAP: usize = 64;
/// The padding of a part. With it, a word at any `u8` offset from a read is in bounds without a test.
const WINDOW: usize = 320;

/// Bytes of a part, of which only the first [`OVERLAP`] are sure to have been checked.
pub(crate) type Window = [u8; WINDOW];

/// The index failed a checksum, or points outside itself.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Damaged;

pub(crate) type Checked<T> = Result<T, Damaged>;

pub(crate) fn map(file: &File) -> io::Result<Mmap> {
    // SAFETY: mumph replaces an index by renaming, which leaves a mapped file as it was.
    // That other programs do not rewrite it in place during a run is a documented condition.
    let map = unsafe { Mmap::map(file)? };
    #[cfg(target_os = "linux")]
    let _ = map.advise(memmap2::Advice::HugePage);
    Ok(map)
}

/// An array of bytes, in memory or in a mapped file, whose last [`WINDOW`] bytes are padding.
pub(crate) struct Part {
    /// `'static` stands for the life of `_owner`; no such reference leaves this module.
    bytes: &'static [u8],
    sums: &'static [u8],
    /// 1 + the last offset at which a window fits.
    reads_end: usize,
    /// `reads_end` once every block has passed, and 0 until then. A read below it needs no other test.
    sure_end: AtomicUsize,
    /// The blocks that have passed at a reader's request.
    count: AtomicUsize,
    /// A bit for each block that has passed. All are set in a part made in memory.
    passed: Box<[AtomicU64]>,
    _owner: Arc<dyn Send + Sync>,
    /// The mapping of the file that holds it, if one does.
    map: Option<Arc<Mmap>>,
    /// The temporary file that holds it and nothing else, if one does.
    temporary: Option<Arc<File>>,
}

impl Part {
    /// The size of a part with `len` bytes of content.
    pub(crate) fn padded(len: usize) -> usize {
        len.next_multiple_of(OVERLAP) + WINDOW
    }

    /// The size of the checksums of a part of `size` bytes.
    pub(crate) fn sums_size(size: usize) -> usize {
        4 * size.div_ceil(BLOCK)
    }

    pub(crate) fn copy_of(content: &[u8]) -> Self {
        let mut bytes = cpu::huge_vec::<u8>(Self::padded(content.len()));
        (bytes.par_chunks_mut(TASK).zip(content.par_chunks(TASK)))
            .for_each(|(out, content)| out[..content.len()].copy_from_slice(content));
        Self::new(bytes)
    }

    /// Takes over `items`, which already have a [`padded`](Self::padded) size.
    pub(crate) fn new<T: bytemuck::Pod + Send + Sync>(items: Vec<T>) -> Self {
        let owner = Arc::new(items);
        let bytes: *const [u8] = bytemuck::cast_slice(&owner);
        // SAFETY: `_owner` keeps the vector alive and unchanged for as long as `self`.
        Self::trusted(unsafe { &*bytes }, owner)
    }

    /// Takes over an unnamed temporary file, which already has a [`padded`](Self::padded) size.
    pub(super) fn spooled(file: File) -> io::Result<Self> {
        // SAFETY: the file has no name, and its only writer has finished.
        let owner = Arc::new(unsafe { Mmap::map(&file)? });
        let bytes: *const [u8] = &owner[..];
        // SAFETY: `_owner` keeps the mapping alive for as long as `self`.
        let mut part = Self::trusted(unsafe { &*bytes }, owner.clone());
        (part.map, part.temporary) = (Some(owner), Some(Arc::new(file)));
        Ok(part)
    }

    /// Drops a range of a part in a file from resident memory. A later read fetches it again.
    pub(super) fn release(&self, range: Range<usize>) {
        if let Some(map) = &self.map {
            let start = self.bytes.as_ptr().addr() - map.as_ptr().addr() + range.start;
            // SAFETY: the mapping is shared and read-only, so its pages come back with the same bytes.
            let _ = unsafe {
                map.unchecked_advise_range(memmap2::UncheckedAdvice::DontNeed, start, range.len())
            };
        }
    }

    /// Another handle on the same bytes.
    pub(super) fn share(&self) -> Self {
        Self {
            sure_end: self.sure_end.load(Relaxed).into(),
            count: self.count.load(Relaxed).into(),
            passed: (self.passed.iter().map(|bits| bits.load(Relaxed).into())).collect(),
            _owner: self._owner.clone(),
            map: self.map.clone(),
            temporary: self.temporary.clone(),
            ..*self
        }
    }

    /// Like [`release`](Self::release). The last handle on a temporary file also gives back the
    /// disk space, and then reads zeros in the range.
    pub(super) fn discard(&mut self, range: Range<usize>) {
        #[cfg(target_os = "linux")]
        if let (Some(file), Some(map)) = (self.temporary.as_mut().and_then(Arc::get_mut), &self.map)
        {
            use std::os::fd::AsRawFd;
            let mode = libc::FALLOC_FL_PUNCH_HOLE | libc::FALLOC_FL_KEEP_SIZE;
            self.bytes = &[];
            // SAFETY: no other handle has the file, and this one is borrowed exclusively, so nothing
            // refers to the bytes while they change. The file keeps its size, so the mapping stays
            // valid, and `_owner` keeps it alive for as long as `self`.
            unsafe {
                libc::fallocate(file.as_raw_fd(), mode, range.start as _, range.len() as _);
                self.bytes = &*std::ptr::from_ref::<[u8]>(map);
            }
        }
        self.release(range);
    }

    fn trusted(bytes: &'static [u8], owner: Arc<dyn Send + Sync>) -> Self {
        let groups = bytes.len().div_ceil(64 * BLOCK);
        let reads_end = (bytes.len() + 1).saturating_sub(WINDOW);
        Self {
            bytes,
            sums: &[],
            reads_end,
            sure_end: reads_end.into(),
            count: 0.into(),
            passed: (0..groups).map(|_| AtomicU64::new(u64::MAX)).collect(),
            _owner: owner,
            map: None,
            temporary: None,
        }
    }

    pub(crate) fn mapped(file: &Arc<Mmap>, bytes: Range<usize>, sums: usize) -> Checked<Self> {
        let blocks = bytes.len().div_ceil(BLOCK);
        let bytes: *const [u8] = file.get(bytes).ok_or(Damaged)?;
        let sums: *const [u8] = file.get(sums..sums + 4 * blocks).ok_or(Damaged)?;
        // SAFETY: `_owner` keeps the mapping alive for as long as `self`.
        let (bytes, sums) = unsafe { (&*bytes, &*sums) };
        Ok(Self {
            bytes,
            sums,
            reads_end: (bytes.len() + 1).saturating_sub(WINDOW),
            sure_end: 0.into(),
            count: 0.into(),
            passed: bytemuck::zeroed_slice_box(blocks.div_ceil(64)),
            _owner: file.clone(),
            map: Some(file.clone()),
            temporary: None,
        })
    }

    pub(crate) fn size(&self) -> usize {
        self.bytes.len()
    }

    #[inline(always)]
    pub(crate) fn prefetch(&self, offset: usize) {
        cpu::prefetch(self.bytes.as_ptr().wrapping_add(offset));
    }

    #[inline(always)]
    pub(crate) fn window(&self, offset: usize) -> Checked<&Window> {
        if offset >= self.sure_end.load(Relaxed) {
            self.admit(offset)?;
        }
        // SAFETY: `sure_end` is at most `reads_end`, and from any offset below that a whole window lies inside `bytes`.
        Ok(unsafe { &*self.bytes.as_ptr().add(offset).cast::<Window>() })
    }

    #[cold]
    #[inline(always)]
    fn admit(&self, offset: usize) -> Checked<()> {
        if offset >= self.reads_end {
            return Err(Damaged);
        }
        // SAFETY: `reads_end` is at most `bytes.len()`, and `passed` has a bit for every block.
        let bits = unsafe { self.passed.get_unchecked(offset / BLOCK / 64) };
        if bits.load(Relaxed) >> (offset / BLOCK % 64) & 1 == 0 {
            self.check(offset / BLOCK)?;
        }
        Ok(())
    }

    /// The little-endian word at a byte offset.
    #[inline(always)]
    pub(crate) fn word(&self, offset: usize) -> Checked<u64> {
        Ok(word_in(self.window(offset)?, 0))
    }

    pub(crate) fn slice(&self, range: Range<usize>) -> Checked<&[u8]> {
        let bytes = self.bytes.get(range.clone()).ok_or(Damaged)?;
        for block in range.start / BLOCK..range.end.div_ceil(BLOCK) {
            self.require(block)?;
        }
        Ok(bytes)
    }

    /// The checksums of the blocks in `range`, which starts where a block does.
    pub(super) fn checksums(&self, range: Range<usize>) -> Vec<[u8; 4]> {
        let blocks = (range.start / BLOCK..range.end.div_ceil(BLOCK)).into_par_iter();
        (blocks.with_min_len(TASK / BLOCK))
            .map(|block| crc32fast::hash(self.block(block)).to_le_bytes())
            .collect()
    }

    fn block(&self, block: usize) -> &[u8] {
        &self.bytes[block * BLOCK..self.size().min((block + 1) * BLOCK + OVERLAP)]
    }

    fn require(&self, block: usize) -> Checked<()> {
        match self.passed[block / 64].load(Relaxed) >> (block % 64) & 1 {
            0 => self.check(block),
            _ => Ok(()),
        }
    }

    /// Checks `block`, and its whole group of 64 once several of those have been needed: reading
    /// them in one sweep is several times faster than one by one. Once half of all blocks have
    /// passed, it checks the rest.
    #[cold]
    #[inline(never)]
    fn check(&self, block: usize) -> Checked<()> {
        let (group, blocks) = (block / 64, self.size().div_ceil(BLOCK));
        let is_early = self.passed[group].load(Relaxed).count_ones() < 3 && blocks > 64;
        let wanted = if is_early { 1 << (block % 64) } else { !0 };
        let gained = self.check_among(group, wanted)?;
        let before = self.count.fetch_add(gained, Relaxed);
        if (before..before + gained).contains(&(blocks / 2)) {
            (0..self.passed.len()).try_for_each(|group| self.check_among(group, !0).map(drop))?;
            self.sure_end.store(self.reads_end, Relaxed);
        }
        Ok(())
    }

    /// Checks the `wanted` blocks of a group, a bit each. Returns how many no thread had passed before.
    fn check_among(&self, group: usize, wanted: u64) -> Checked<usize> {
        let present = (self.size().div_ceil(BLOCK) - 64 * group).min(64);
        let wanted = wanted & u64::MAX >> (64 - present) & !self.passed[group].load(Relaxed);
        for block in cpu::members(wanted).map(|bit| 64 * group + bit) {
            let stored = self.sums.get(4 * block..4 * block + 4).ok_or(Damaged)?;
            if crc32fast::hash(self.block(block)).to_le_bytes() != stored {
                return Err(Damaged);
            }
        }
        Ok((wanted & !self.passed[group].fetch_or(wanted, Relaxed)).count_ones() as usize)
    }
}

/// The little-endian word at `byte`.
#[inline(always)]
pub(crate) fn word_in(window: &Window, byte: u8) -> u64 {
    let bytes = &window[usize::from(byte)..][..8];
    u64::from_le_bytes(bytes.try_into().expect("eight bytes"))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A part of `blocks` blocks in a file, with one byte changed if `damage` says which.
    fn in_file(blocks: usize, damage: Option<usize>) -> Part {
        let whole = Part::copy_of(&vec![7; blocks * BLOCK - WINDOW]);
        let mut bytes = [whole.bytes, whole.checksums(0..whole.size()).as_flattened()].concat();
        damage.inspect(|&at| bytes[at] = 8);
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, bytes).unwrap();
        let map = Arc::new(map(file.as_file()).unwrap());
        Part::mapped(&map, 0..whole.size(), whole.size()).unwrap()
    }

    #[test]
    fn discarding_changes_no_byte_that_another_handle_can_read() {
        let mut file = tempfile::tempfile().unwrap();
        io::Write::write_all(&mut file, &[7; 1 << 16]).unwrap();
        let mut part = Part::spooled(file).unwrap();
        let borrowed = part.slice(0..1 << 16).unwrap();
        part.share().discard(0..1 << 15);
        assert!(borrowed.iter().all(|&byte| byte == 7));
        part.discard(0..1 << 15);
        assert_eq!(part.slice(1 << 15..1 << 16).unwrap(), [7; 1 << 15]);
    }

    #[test]
    fn a_damaged_block_is_refused_however_many_others_have_passed() {
        let mut rng = fastrand::Rng::with_seed(3);
        for blocks in [1, 2, 63, 64, 65, 128, 300] {
            let mut order: Vec<usize> = (0..blocks).collect();
            for damaged in [0, blocks / 2, blocks - 1] {
                let at = damaged * BLOCK + OVERLAP;
                let part = in_file(blocks, Some(at));
                rng.shuffle(&mut order);
                for block in &order {
                    _ = part.word(block * BLOCK);
                    assert!(part.word(at).is_err(), "block {damaged} of {blocks}");
                }
            }
            let part = in_file(blocks, None);
            for block in order {
                assert_eq!(part.word(block * BLOCK).unwrap(), 0x0707_0707_0707_0707);
            }
            assert_eq!(part.sure_end.load(Relaxed), part.size() - WINDOW + 1);
            assert!(part.word(part.size() - WINDOW + 1).is_err());
        }
    }
}
