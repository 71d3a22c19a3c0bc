//! The names of the instruction sets that the tuned paths are compiled for.

use core::cmp::Ordering;
use core::fmt;

/// A family of vector instructions. They sort from the narrowest to the widest, and searches give the same
/// results with each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum InstructionSet {
    /// One playout at a time, and for the rest whatever the build's target has.
    Portable,
    /// AVX2, on x86-64.
    Avx2,
    /// AVX-512, on x86-64.
    Avx512,
    /// NEON, on 64-bit Arm.
    Neon,
    /// WebAssembly's vectors, in a build with `-C target-feature=+simd128`.
    Simd128,
}

impl InstructionSet {
    /// The instruction sets, from the narrowest to the widest. [`Neon`](Self::Neon) and [`Simd128`](Self::Simd128) are among them
    /// only in a build that has them.
    pub const ALL: &[InstructionSet] = match Self::BUILT_IN {
        Self::Portable => &[Self::Portable, Self::Avx2, Self::Avx512],
        _ => &[Self::Portable, Self::BUILT_IN, Self::Avx2, Self::Avx512],
    };

    /// As a limit, this one excludes nothing.
    pub const WIDEST: InstructionSet = Self::Avx512;

    /// The widest that needs no look at the processor.
    #[doc(hidden)]
    pub const BUILT_IN: InstructionSet = cfg_select! {
        all(target_arch = "aarch64", target_feature = "neon") => Self::Neon,
        all(target_arch = "wasm32", target_feature = "simd128") => Self::Simd128,
        _ => Self::Portable,
    };

    /// The name in lower case: `portable`, `simd128`, `neon`, `avx2` or `avx512`.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Portable => "portable",
            Self::Simd128 => "simd128",
            Self::Neon => "neon",
            Self::Avx2 => "avx2",
            Self::Avx512 => "avx512",
        }
    }

    /// Its place in their order. The numbers of the variants are public, and cannot make room.
    #[inline]
    const fn place(self) -> u8 {
        match self {
            Self::Portable => 0,
            Self::Simd128 => 1,
            Self::Neon => 2,
            Self::Avx2 => 3,
            Self::Avx512 => 4,
        }
    }
}

impl Ord for InstructionSet {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        self.place().cmp(&other.place())
    }
}

impl PartialOrd for InstructionSet {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for InstructionSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
