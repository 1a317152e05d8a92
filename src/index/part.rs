//! The bytes of an index, each block checked against its checksum when it is first read.
#![allow(unsafe_code)]

use std::fs::File;
use std::io;
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use memmap2::Mmap;

use crate::cpu;

/// Bytes under one checksum, not counting the overlap.
const BLOCK: usize = 2048;
/// The size of one read. A checksum reaches this far into the next block, so a read needs one check.
pub(crate) const WINDOW: usize = 64;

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
    /// A bit for each block that has passed. Empty for a part made in memory, which needs no check.
    passed: Box<[AtomicU64]>,
    _owner: Arc<dyn Send + Sync>,
}

impl Part {
    /// The size of a part with `len` bytes of content.
    pub(crate) fn padded(len: usize) -> usize {
        len.next_multiple_of(WINDOW) + WINDOW
    }

    /// The size of the checksums of a part of `size` bytes.
    pub(crate) fn sums_size(size: usize) -> usize {
        4 * size.div_ceil(BLOCK)
    }

    pub(crate) fn copy_of(content: &[u8]) -> Self {
        let mut bytes = cpu::huge_vec::<u8>(Self::padded(content.len()));
        bytes[..content.len()].copy_from_slice(content);
        Self::new(bytes)
    }

    /// Takes over `items`, which already have a [`padded`](Self::padded) size.
    pub(crate) fn new<T: bytemuck::Pod + Send + Sync>(items: Vec<T>) -> Self {
        let owner = Arc::new(items);
        let bytes: *const [u8] = bytemuck::cast_slice(&owner);
        Self {
            // SAFETY: `_owner` keeps the vector alive and unchanged for as long as `self`.
            bytes: unsafe { &*bytes },
            sums: &[],
            passed: Box::default(),
            _owner: owner,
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
            passed: bytemuck::zeroed_slice_box(blocks.div_ceil(64)),
            _owner: file.clone(),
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
    pub(crate) fn window(&self, offset: usize) -> Checked<&[u8; WINDOW]> {
        self.require(offset / BLOCK)?;
        let rest = self.bytes.get(offset..);
        rest.and_then(<[u8]>::first_chunk).ok_or(Damaged)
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

    pub(crate) fn checksums(&self) -> impl Iterator<Item = u32> {
        (0..self.size().div_ceil(BLOCK)).map(|block| crc32fast::hash(self.block(block)))
    }

    fn block(&self, block: usize) -> &[u8] {
        &self.bytes[block * BLOCK..self.size().min((block + 1) * BLOCK + WINDOW)]
    }

    #[inline(always)]
    fn require(&self, block: usize) -> Checked<()> {
        match self.passed.get(block / 64) {
            Some(bits) if bits.load(Relaxed) >> (block % 64) & 1 == 0 => self.check(block),
            _ => Ok(()),
        }
    }

    #[cold]
    #[inline(never)]
    fn check(&self, block: usize) -> Checked<()> {
        let stored = self.sums.get(4 * block..4 * block + 4).ok_or(Damaged)?;
        if crc32fast::hash(self.block(block)).to_le_bytes() != stored {
            return Err(Damaged);
        }
        self.passed[block / 64].fetch_or(1 << (block % 64), Relaxed);
        Ok(())
    }
}

/// The little-endian word at `byte`, which is below 32.
#[inline(always)]
pub(crate) fn word_in(window: &[u8; WINDOW], byte: usize) -> u64 {
    let bytes = &window[byte % 32..][..8];
    u64::from_le_bytes(bytes.try_into().expect("eight bytes"))
}
