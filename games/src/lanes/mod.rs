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

pub(crate) use pick::{random_bit, random_place};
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
    /// In each byte, the number of its ones.
    fn ones_in_bytes(self) -> Self;
    /// For sums that fit. LLVM would turn several [`add`](Lanes::add)s into a product, which vectors are slow at.
    fn add_bytes(self, other: Self) -> Self;
    fn repeat_low_byte(self) -> Self;
    fn swap_bytes(self) -> Self;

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

    /// All ones in one lane.
    #[inline(always)]
    fn mask_of(lane: usize) -> Self {
        let mut masks = [0; MAX_LANES];
        masks[lane] = u64::MAX;
        Self::load(&masks)
    }

    /// `chosen` in the lanes where `self` is all ones, and `other` where it is 0.
    #[inline(always)]
    fn select(self, chosen: Self, other: Self) -> Self {
        chosen.and(self).or(other.without(self))
    }

    /// Puts `value` in the lanes where `mask` is all ones.
    #[inline(always)]
    fn set(&mut self, mask: Self, value: u64) {
        *self = mask.select(Self::splat(value), *self);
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

    /// All ones in the lanes that are greater than `other`'s. Both are below 2^63.
    #[inline(always)]
    fn where_above(self, other: Self) -> Self {
        other.sub(self).where_negative()
    }

    /// In each byte, the sum of it and the lower ones, which is below 256.
    #[inline(always)]
    fn running_sums(self) -> Self {
        let twos = self.add_bytes(self.shl(8));
        let fours = twos.add_bytes(twos.shl(16));
        fours.add_bytes(fours.shl(32))
    }

    /// It is below 256.
    #[inline(always)]
    fn sum_of_bytes(self) -> Self {
        self.running_sums().shr(56)
    }

    #[inline(always)]
    fn count_ones(self) -> Self {
        self.ones_in_bytes().sum_of_bytes()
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
