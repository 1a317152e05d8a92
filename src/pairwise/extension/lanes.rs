//! Sixteen scores at once: in one AVX2 register where the processor has them, and in an array elsewhere.
#![allow(unsafe_code)]

pub(crate) const LANES: usize = 16;

/// Every operation works on each lane alone. Sums saturate, and a mask has all bits set or none.
pub(crate) trait ScoreVector: Copy {
    fn new(values: [i16; LANES]) -> Self;
    fn values(self) -> [i16; LANES];
    fn plus(self, other: Self) -> Self;
    fn minus(self, other: Self) -> Self;
    fn max(self, other: Self) -> Self;
    fn min(self, other: Self) -> Self;
    fn and(self, other: Self) -> Self;
    fn or(self, other: Self) -> Self;
    /// The mask of the lanes in which it is the greater.
    fn exceeds(self, other: Self) -> Self;

    #[inline(always)]
    fn splat(value: i16) -> Self {
        Self::new([value; LANES])
    }

    /// Lanes from 0 to 127, as bytes.
    #[inline(always)]
    fn bytes(self) -> [u8; LANES] {
        self.values().map(|value| value as u8)
    }

    /// The greatest of all lanes.
    #[inline(always)]
    fn greatest(self) -> i16 {
        self.values().into_iter().fold(i16::MIN, i16::max)
    }
}

/// Work that is compiled for each kind of [`ScoreVector`]. Mark `run` as `#[inline(always)]`.
pub(crate) trait Kernel {
    type Output;
    fn run<L: ScoreVector>(self) -> Self::Output;
}

pub(crate) fn run<K: Kernel>(kernel: K) -> K::Output {
    #[cfg(target_arch = "x86_64")]
    if crate::seq::cpu::is_modern() {
        // SAFETY: `is_modern` found AVX2.
        return unsafe { avx2::run(kernel) };
    }
    kernel.run::<Portable>()
}

#[derive(Clone, Copy)]
struct Portable([i16; LANES]);

macro_rules! each_lane {
    ($($name:ident: $operation:expr;)*) => {$(
        #[inline(always)]
        fn $name(mut self, other: Self) -> Self {
            for (own, other) in self.0.iter_mut().zip(other.0) {
                *own = $operation(*own, other);
            }
            self
        }
    )*};
}

impl ScoreVector for Portable {
    #[inline(always)]
    fn new(values: [i16; LANES]) -> Self {
        Self(values)
    }

    #[inline(always)]
    fn values(self) -> [i16; LANES] {
        self.0
    }

    each_lane! {
        plus: i16::saturating_add;
        minus: i16::saturating_sub;
        max: i16::max;
        min: i16::min;
        and: |a, b| a & b;
        or: |a, b| a | b;
        exceeds: |a, b| -i16::from(a > b);
    }
}

#[cfg(target_arch = "x86_64")]
mod avx2 {
    use std::arch::x86_64::*;

    use bytemuck::cast;

    use super::{Kernel, LANES, ScoreVector};

    #[target_feature(enable = "avx2")]
    pub(crate) fn run<K: Kernel>(kernel: K) -> K::Output {
        kernel.run::<Register>()
    }

    /// Only [`run`] names this type, so its methods are reached only where the processor has AVX2.
    #[derive(Clone, Copy)]
    struct Register(__m256i);

    macro_rules! instructions {
        ($($name:ident: $instruction:ident;)*) => {$(
            #[inline(always)]
            fn $name(self, other: Self) -> Self {
                // SAFETY: a `Register` exists only where the processor has AVX2.
                Self(unsafe { $instruction(self.0, other.0) })
            }
        )*};
    }

    impl ScoreVector for Register {
        #[inline(always)]
        fn new(values: [i16; LANES]) -> Self {
            Self(cast(values))
        }

        #[inline(always)]
        fn values(self) -> [i16; LANES] {
            cast(self.0)
        }

        instructions! {
            plus: _mm256_adds_epi16;
            minus: _mm256_subs_epi16;
            max: _mm256_max_epi16;
            min: _mm256_min_epi16;
            and: _mm256_and_si256;
            or: _mm256_or_si256;
            exceeds: _mm256_cmpgt_epi16;
        }

        #[inline(always)]
        fn bytes(self) -> [u8; LANES] {
            let [low, high] = cast(self.0);
            // SAFETY: a `Register` exists only where the processor has AVX2.
            cast(unsafe { _mm_packus_epi16(low, high) })
        }

        #[inline(always)]
        fn greatest(self) -> i16 {
            let [low, high] = cast(self.0);
            // SAFETY: a `Register` exists only where the processor has AVX2.
            unsafe {
                // The one instruction that looks across lanes finds the least unsigned number.
                let turned = _mm_xor_si128(_mm_max_epi16(low, high), _mm_set1_epi16(i16::MAX));
                _mm_cvtsi128_si32(_mm_minpos_epu16(turned)) as i16 ^ i16::MAX
            }
        }
    }
}
