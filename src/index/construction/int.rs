//! The integers of suffix arrays, and arrays of them that many threads write at once.
#![allow(unsafe_code)]

use std::sync::atomic::{AtomicU32, AtomicU64, Ordering::Relaxed};

use libsais::SuffixArrayConstruction;

use crate::error::{Error, Result};
use crate::seq::cpu;

/// 32 bits where that is enough. It is signed for libsais, and holds any unsigned value of its width.
pub(super) trait Int: bytemuck::Pod + Ord + Send + Sync {
    type Slot: Slot;

    fn new(value: usize) -> Self;
    fn get(self) -> usize;
    /// Lets all threads write anywhere in `values`.
    fn slots(values: &mut [Self]) -> &[Self::Slot];
    /// The suffix array by induced sorting, which is linear on any text, and serial.
    fn induce_bytes(text: &[u8]) -> Result<Vec<Self>>;
    fn induce_symbols(text: &mut [Self]) -> Result<Vec<Self>>;
}

/// An [`Int`] that any thread may set.
pub(super) trait Slot: Sync {
    fn set(&self, value: usize);
}

macro_rules! impl_int {
    ($signed:ty, $unsigned:ty, $atomic:ty) => {
        impl Slot for $atomic {
            #[inline(always)]
            fn set(&self, value: usize) {
                self.store(value as $unsigned, Relaxed);
            }
        }

        impl Int for $signed {
            type Slot = $atomic;

            #[inline(always)]
            fn new(value: usize) -> Self {
                value as Self
            }

            #[inline(always)]
            fn get(self) -> usize {
                self as $unsigned as usize
            }

            fn slots(values: &mut [Self]) -> &[$atomic] {
                const { assert!(align_of::<Self>() == align_of::<$atomic>()) };
                // SAFETY: the two types have one size and alignment and no invalid values, and the
                // exclusive borrow keeps every other access away for as long as the result lives.
                unsafe { &*(std::ptr::from_mut(values) as *const [$atomic]) }
            }

            fn induce_bytes(text: &[u8]) -> Result<Vec<Self>> {
                let mut order = cpu::huge_vec::<Self>(text.len());
                let sort = SuffixArrayConstruction::for_text(text).in_borrowed_buffer(&mut order);
                sort.single_threaded().run().map_err(sort_failed)?;
                Ok(order)
            }

            fn induce_symbols(text: &mut [Self]) -> Result<Vec<Self>> {
                let mut order = cpu::huge_vec::<Self>(text.len());
                let sort =
                    SuffixArrayConstruction::for_text_mut(text).in_borrowed_buffer(&mut order);
                sort.single_threaded().run().map_err(sort_failed)?;
                Ok(order)
            }
        }
    };
}

impl_int!(i32, u32, AtomicU32);
impl_int!(i64, u64, AtomicU64);

fn sort_failed(error: libsais::LibsaisError) -> Error {
    Error::Resources(format!(
        "suffix sorting failed, most likely for lack of memory: {error}"
    ))
}
