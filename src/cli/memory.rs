//! What the process may use of memory, and a plain message when it runs out.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::fs;
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::abort::abort;
use crate::error::{Error, Result};

/// What the work under way is likely to need, in bytes; 0 if unknown.
static ESTIMATE: AtomicU64 = AtomicU64::new(0);

/// The system's allocator, except that a failure ends the process with a message and status 1.
pub struct Allocator;

// SAFETY: each method passes its arguments to `System` and returns its result, or does not return.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the same contract.
        or_exit(unsafe { System.alloc(layout) }, layout.size())
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the same contract.
        or_exit(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller keeps the same contract.
        or_exit(unsafe { System.realloc(block, layout, size) }, size)
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller keeps the same contract.
        unsafe { System.dealloc(block, layout) }
    }
}

#[inline]
fn or_exit(block: *mut u8, size: usize) -> *mut u8 {
    if block.is_null() {
        out_of_memory(size)
    } else {
        block
    }
}

/// Allocates nothing.
#[cold]
fn out_of_memory(size: usize) -> ! {
    let more = megabytes(size as u64);
    match ESTIMATE.load(Relaxed) {
        0 => abort(format_args!(
            "out of memory: cannot get {more} MB more; a build needs about 8 bytes for each base that is not a repeat of another"
        )),
        bytes => abort(format_args!(
            "out of memory: cannot get {more} MB more; this run needs about {} MB",
            megabytes(bytes)
        )),
    }
}

pub(super) fn megabytes(bytes: u64) -> u64 {
    bytes.div_ceil(1_000_000)
}

/// Runs work that takes at least `least` bytes and probably `likely`, unless it cannot fit.
///
/// A cluster's limit kills a process without a word, so it has to be checked before.
pub(super) fn guard<T>(
    (least, likely): (u64, u64),
    warn: impl Fn(String),
    work: impl FnOnce() -> Result<T>,
) -> Result<T> {
    if let Some(limit) = limit().filter(|&limit| likely > limit) {
        let shortage = format!(
            "this run needs about {} MB, and may use {} MB",
            megabytes(likely),
            megabytes(limit)
        );
        if least > limit {
            return Err(Error::Resources(format!("out of memory: {shortage}")));
        }
        warn(format!("memory may run out: {shortage}"));
    }
    ESTIMATE.store(likely, Relaxed);
    let done = work().map_err(|error| match error {
        Error::Resources(cause) => Error::Resources(format!(
            "{cause}; this run needs about {} MB",
            megabytes(likely)
        )),
        other => other,
    });
    ESTIMATE.store(0, Relaxed);
    done
}

/// The least of the machine's memory and the limits of the process's control groups.
pub(super) fn limit() -> Option<u64> {
    let machine =
        kilobytes("/proc/meminfo", "MemTotal:")? + kilobytes("/proc/meminfo", "SwapTotal:")?;
    let groups = fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    let limits = groups
        .lines()
        .filter_map(|line| line.split_once(':')?.1.split_once(':'))
        .flat_map(|(controllers, group)| {
            let file = if controllers.is_empty() {
                "memory.max"
            } else {
                "memory.limit_in_bytes"
            };
            Path::new(group.trim_start_matches('/'))
                .ancestors()
                .filter_map(move |group| {
                    let path = Path::new("/sys/fs/cgroup")
                        .join(controllers)
                        .join(group)
                        .join(file);
                    fs::read_to_string(path).ok()?.trim().parse().ok()
                })
        });
    limits.chain([machine]).min()
}

/// The most memory that the process has held, in bytes, where the system says.
pub(super) fn peak() -> Option<u64> {
    kilobytes("/proc/self/status", "VmHWM:")
}

/// The bytes of a `key 123 kB` line.
fn kilobytes(file: &str, key: &str) -> Option<u64> {
    let text = fs::read_to_string(file).ok()?;
    let value = text.lines().find_map(|line| line.strip_prefix(key))?;
    Some(value.split_whitespace().next()?.parse::<u64>().ok()? * 1024)
}
