//! Several 64-bit words worked on at once, so that a playout is written once for every instruction
//! set and chosen at run time. The compiler does not vectorise playouts by itself.

/// Implements methods whose bodies are intrinsics.
#[allow(unused_macros, reason = "some targets have no vectors")]
macro_rules! intrinsics {
    ($(fn $method:ident($($arguments:tt)*) $(-> $output:ty)? $body:block)*) => {$(
        #[inline(always)]
        #[allow(unused_unsafe, reason = "WebAssembly's intrinsics are mostly safe")]
        fn $method($($arguments)*) $(-> $output)? {
            // SAFETY: the build's target has the instructions, or they have been found as the head of x86.rs
            // says. A load or a store uses a slice that has just been cut to the vector's length.
            unsafe { $body }
        }
    )*};
}

#[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
mod neon;
mod pair;
mod pick;
mod random;
mod scalar;
#[cfg(test)]
mod tests;
#[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
mod wasm;
#[cfg(target_arch = "x86_64")]
mod x86;

use pleach_core::InstructionSet;

pub(crate) use pick::random_bit;
pub(crate) use random::{LaneRng, PlainRng, SeedSource, plain_rng};

/// The most lanes that any implementation has.
pub(crate) const MAX_LANES: usize = match InstructionSet::BUILT_IN {
    _ if cfg!(target_arch = "x86_64") => 32,
    InstructionSet::Portable => 1,
    _ => 4,
};

/// The widest lanes that need no look at the processor.
type BuiltIn = cfg_select! {
    all(target_arch = "aarch64", target_feature = "neon") => neon::Vector,
    all(target_arch = "wasm32", target_feature = "simd128") => wasm::Vector,
    _ => u64,
};

/// A vector of `COUNT` 64-bit lanes. Arithmetic wraps. Every method must be inlined, so that it is
/// compiled with the instructions of the [`Kernel`] that calls it.
pub(crate) trait Lanes: Copy {
    const COUNT: usize;

    /// Runs `work`, which must be inlined, in a function of its own that has these lanes' instructions.
    /// Several functions are optimised far sooner than one that holds them all.
    fn apart(work: impl FnOnce());

    fn splat(value: u64) -> Self;
    /// Reads the first `COUNT` values.
    fn load(values: &[u64]) -> Self;
    /// Writes the first `COUNT` values.
    fn store(self, values: &mut [u64]);
    /// Bit `i` of the result is the top bit of lane `i`.
    fn top_bits(self) -> u32;
    fn is_zero(self) -> bool;

    fn and(self, other: Self) -> Self;
    fn or(self, other: Self) -> Self;
    fn xor(self, other: Self) -> Self;
    /// The bits of `self` that `other` lacks.
    fn without(self, other: Self) -> Self;
    fn add(self, other: Self) -> Self;
    fn sub(self, other: Self) -> Self;
    /// The products of the low 32 bits.
    fn multiply_low(self, other: Self) -> Self;
    /// Shifts each lane by its own count, which is less than 64.
    fn shr_each(self, counts: Self) -> Self;
    /// Shifts each lane by its own count. A count of 64 or more gives 0.
    fn shl_each(self, counts: Self) -> Self;
    /// Shifts by less than 64.
    fn shl(self, count: u32) -> Self;
    /// Shifts by less than 64.
    fn shr(self, count: u32) -> Self;
    /// 1 in the lanes that are not 0.
    fn nonzero(self) -> Self;

    /// One value from each of up to `COUNT` items, and 0 in the other lanes.
    #[inline(always)]
    fn gather<T>(items: &[T], value: impl Fn(&T) -> u64) -> Self {
        let mut values = [0; MAX_LANES];
        values.iter_mut().zip(items).for_each(|(slot, item)| *slot = value(item));
        Self::load(&values)
    }

    #[inline(always)]
    fn to_array(self) -> [u64; MAX_LANES] {
        let mut values = [0; MAX_LANES];
        self.store(&mut values);
        values
    }

    /// All ones in the lanes that are not 0.
    #[inline(always)]
    fn where_nonzero(self) -> Self {
        Self::splat(0).sub(self.nonzero())
    }

    /// All ones in the lanes whose top bit is set.
    #[inline(always)]
    fn where_negative(self) -> Self {
        Self::splat(0).sub(self.shr(63))
    }

    /// Rotates by 1 to 63.
    #[inline(always)]
    fn rotate_left(self, count: u32) -> Self {
        self.shl(count).or(self.shr(64 - count))
    }

    /// Shifts by 1 to 63, taking in the low bits of `higher`.
    #[inline(always)]
    fn shr_from(self, higher: Self, count: u32) -> Self {
        self.shr(count).or(higher.shl(64 - count))
    }

    /// The bits that at least two of the three have.
    #[inline(always)]
    fn majority(self, second: Self, third: Self) -> Self {
        self.and(second.or(third)).or(second.and(third))
    }

    /// The ones in each field of 2, of 4 and of 8 bits.
    #[inline(always)]
    fn small_counts(self) -> [Self; 3] {
        let twos = self.sub(self.shr(1).and(Self::splat(u64::MAX / 3)));
        let low_twos = Self::splat(u64::MAX / 5);
        let fours = twos.and(low_twos).add(twos.shr(2).and(low_twos));
        [twos, fours, fours.add(fours.shr(4)).and(Self::splat(u64::MAX / 17))]
    }

    #[inline(always)]
    fn count_ones(self) -> Self {
        let [_, _, mut sum] = self.small_counts();
        for width in [8, 16, 32] {
            sum = sum.add(sum.shr(width));
        }
        sum.and(Self::splat(127))
    }
}

/// Work that can be done on any lanes. `run` must be inlined.
pub(crate) trait Kernel {
    /// Whether it is a chain of dependent steps on little data. It then gets several vectors as one,
    /// as many as the registers hold, to keep the processor busy while each waits.
    const SERIAL: bool;

    fn run<L: Lanes>(self);
}

/// Runs `kernel` on the widest lanes, up to `limit`, that this processor has.
#[inline]
pub(crate) fn dispatch<K: Kernel>(limit: InstructionSet, kernel: K) {
    #[cfg(target_arch = "x86_64")]
    let Some(kernel) = x86::try_run(limit, kernel) else { return };
    if const { BuiltIn::COUNT > 1 } && limit >= InstructionSet::BUILT_IN {
        return BuiltIn::apart(
            #[inline(always)]
            || {
                if const { K::SERIAL } {
                    kernel.run::<(BuiltIn, BuiltIn)>()
                } else {
                    kernel.run::<BuiltIn>()
                }
            },
        );
    }
    kernel.run::<u64>();
}

/// Runs `work`, which has no lanes and must be inlined, with the bit instructions and the vectors of
/// processors that have AVX2, if this is one and `limit` allows.
#[inline(always)]
pub(crate) fn dispatch_plain(limit: InstructionSet, work: impl FnOnce()) {
    #[cfg(target_arch = "x86_64")]
    let Some(work) = x86::try_run_plain(limit, work) else { return };
    #[cfg(not(target_arch = "x86_64"))]
    let _ = limit;
    u64::apart(work);
}
