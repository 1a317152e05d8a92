//! What safe Rust cannot say to the processor and the pager.
#![allow(unsafe_code)]

/// Asks for the cache line at `address`, which need not be valid.
#[inline(always)]
pub(crate) fn prefetch<T>(address: *const T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch is a hint: it reads nothing and never faults.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address.cast());
    }
    #[cfg(target_arch = "aarch64")]
    // SAFETY: a prefetch is a hint: it reads nothing and never faults.
    unsafe {
        std::arch::asm!("prfm pldl1keep, [{}]", in(reg) address, options(nostack, readonly, preserves_flags));
    }
    #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
    let _ = address;
}

/// Asks for a value of up to a cache line, which may lie across two.
#[inline(always)]
pub(crate) fn prefetch_whole<T>(address: *const T) {
    prefetch(address);
    prefetch(address.wrapping_add(1).wrapping_byte_sub(1));
}

macro_rules! multiversion {
    ($(#[$doc:meta])* $name:ident, $features:literal) => {
        $(#[$doc])*
        ///
        /// Only code that is inlined into the closure gains, so mark it `#[inline(always)]`.
        #[inline(always)]
        pub(crate) fn $name<R>(work: impl FnOnce() -> R) -> R {
            #[cfg(target_arch = "x86_64")]
            {
                #[target_feature(enable = $features)]
                fn modern<R>(work: impl FnOnce() -> R) -> R {
                    work()
                }
                if is_modern() {
                    // SAFETY: `is_modern` found every feature that `modern` enables.
                    return unsafe { modern(work) };
                }
            }
            work()
        }
    };
}

multiversion! {
    /// Runs `work`, compiled a second time for AVX2 if this processor has it.
    vectorised, "avx2,bmi1,bmi2,lzcnt,popcnt"
}

multiversion! {
    /// Runs `work`, compiled a second time for the newer bit instructions if this processor has them.
    /// AVX2 is left out because the compiler would unpack table rows with it, which is slower.
    bitwise, "bmi1,bmi2,lzcnt,popcnt"
}

/// Whether the processor has AVX2, BMI1, BMI2, LZCNT and POPCNT.
#[cfg(target_arch = "x86_64")]
#[inline]
pub(crate) fn is_modern() -> bool {
    #[cfg(test)]
    if PORTABLE.get() {
        return false;
    }
    static MODERN: std::sync::LazyLock<bool> = std::sync::LazyLock::new(|| {
        is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("lzcnt")
            && is_x86_feature_detected!("popcnt")
    });
    *MODERN
}

#[cfg(test)]
thread_local! {
    /// Makes this thread take the portable path.
    pub(crate) static PORTABLE: std::cell::Cell<bool> = const { std::cell::Cell::new(false) };
}

/// The numbers of the bits that are set, from the lowest.
#[inline(always)]
pub(crate) fn members(mut set: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let number = (set != 0).then_some(set.trailing_zeros() as usize % 64);
        set &= set.wrapping_sub(1);
        number
    })
}

/// Sorts on the thread pool, unless the standard sort is the faster.
pub(crate) fn sort<T: Ord + Send>(words: &mut [T]) {
    if words.len() < 1 << 16 || rayon::current_num_threads() == 1 {
        words.sort_unstable();
    } else {
        rayon::slice::ParallelSliceMut::par_sort_unstable(words);
    }
}

/// A zeroed vector on huge pages where the system has them, which spares random access its TLB misses.
pub(crate) fn huge_vec<T: bytemuck::Zeroable>(len: usize) -> Vec<T> {
    let vec = bytemuck::try_zeroed_vec::<T>(len).unwrap_or_else(|()| {
        let layout = std::alloc::Layout::array::<T>(len);
        std::alloc::handle_alloc_error(layout.unwrap_or(std::alloc::Layout::new::<T>()))
    });
    advise_huge_pages(&vec);
    vec
}

/// An empty vector, on huge pages up to its capacity.
pub(crate) fn huge_capacity<T>(capacity: usize) -> Vec<T> {
    let mut vec = Vec::with_capacity(capacity);
    advise_huge_pages(vec.spare_capacity_mut());
    vec
}

/// Makes more room in a vector, on huge pages once it is large: those cost far fewer page faults.
#[cold]
pub(crate) fn grow_huge<T>(vec: &mut Vec<T>) {
    if size_of_val(&vec[..]) < HUGE_PAGE {
        return vec.reserve(1);
    }
    // Room that is never touched costs nothing, and each copy touches more.
    let mut larger = huge_capacity((2 * vec.len()).max(32 * HUGE_PAGE / size_of::<T>()));
    larger.append(vec);
    *vec = larger;
}

/// Hands freed memory back to the system, where the allocator would keep it resident.
pub(crate) fn release_freed_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: the call takes no pointer, and touches only memory that is free.
    unsafe {
        libc::malloc_trim(0);
    }
}

pub(crate) const HUGE_PAGE: usize = 2 << 20;

fn advise_huge_pages<T>(slice: &[T]) {
    let address = slice.as_ptr() as usize;
    let start = address.next_multiple_of(HUGE_PAGE);
    let end = (address + size_of_val(slice)) / HUGE_PAGE * HUGE_PAGE;
    if start < end {
        #[cfg(target_os = "linux")]
        // SAFETY: the range lies inside `slice`, and this advice changes no byte of it.
        unsafe {
            libc::madvise(start as *mut libc::c_void, end - start, libc::MADV_HUGEPAGE);
        }
    }
}
