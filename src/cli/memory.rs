//! What the process may use of memory, and a plain message when it runs out.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::fs;
use std::io::Read;
use std::path::Path;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::abort::abort;
use crate::error::{Error, Result};

/// What the work under way is likely to need, in bytes; 0 if unknown.
static ESTIMATE: AtomicU64 = AtomicU64::new(0);

/// What would take less memory than the work under way.
static ADVICE: OnceLock<&str> = OnceLock::new();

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
    let (estimate, known) = (ESTIMATE.load(Relaxed), peak().unwrap_or(0) + size as u64);
    let (about, need) = match estimate > known {
        true => ("about", megabytes(estimate)),
        false => ("more than", megabytes(known)),
    };
    abort(format_args!(
        "out of memory: cannot get {more} MB more; this run needs {about} {need} MB{}",
        advice()
    ))
}

/// Ends each later message about a lack of memory with `advice`, which starts with its own punctuation.
pub(super) fn advise(advice: &'static str) {
    ADVICE.get_or_init(|| advice);
}

fn advice() -> &'static str {
    ADVICE.get().unwrap_or(&"")
}

pub(super) fn megabytes(bytes: u64) -> u64 {
    bytes.div_ceil(1_000_000)
}

/// Refuses work that takes at least `least` bytes if those cannot fit, and warns if the `likely` ones cannot.
///
/// A cluster's limit kills a process without a word, so it has to be checked before.
fn reserve((least, likely): (u64, u64), warn: impl Fn(String)) -> Result<()> {
    if let Some(limit) = limit().filter(|&limit| likely > limit) {
        let shortage = format!(
            "this run needs about {} MB, and may use {} MB{}",
            megabytes(likely),
            megabytes(limit),
            advice()
        );
        if least > limit {
            return Err(Error::Resources(format!("out of memory: {shortage}")));
        }
        warn(format!("memory may run out: {shortage}"));
    }
    ESTIMATE.store(likely, Relaxed);
    Ok(())
}

/// Like [`reserve`], for bytes beside those that the process holds.
pub(super) fn reserve_more((least, likely): (u64, u64), warn: impl Fn(String)) -> Result<()> {
    let held = held().unwrap_or(0);
    reserve((held + least, held + likely), warn)
}

/// Runs work whose bytes can be [reserved](reserve).
pub(super) fn guard<T>(
    (least, likely): (u64, u64),
    warn: impl Fn(String),
    work: impl FnOnce() -> Result<T>,
) -> Result<T> {
    reserve((least, likely), warn)?;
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

/// The most memory that the process has held, in bytes, where the system says. Allocates nothing.
pub(super) fn peak() -> Option<u64> {
    kilobytes("/proc/self/status", "VmHWM:")
}

/// The resident memory of the process now.
pub(super) fn resident() -> Option<u64> {
    kilobytes("/proc/self/status", "VmRSS:")
}

/// The memory that the process holds now, without the files that it has mapped.
fn held() -> Option<u64> {
    kilobytes("/proc/self/status", "RssAnon:")
}

/// The bytes of a `key 123 kB` line.
fn kilobytes(file: &str, key: &str) -> Option<u64> {
    let mut text = [0; 4096];
    let len = fs::File::open(file).ok()?.read(&mut text).ok()?;
    let mut lines = text[..len]
        .split(|&byte| byte == b'\n')
        .flat_map(str::from_utf8);
    let value = lines.find_map(|line| line.strip_prefix(key))?;
    Some(value.split_whitespace().next()?.parse::<u64>().ok()? * 1024)
}
