//! Lanes in WebAssembly's vectors of 128 bits.

use core::arch::wasm32::*;

use super::Lanes;

#[derive(Clone, Copy)]
pub(super) struct Vector(v128);

impl Vector {
    /// Both lanes are shifted by one count, so this takes two shifts, and keeps a lane of each.
    #[inline(always)]
    fn shift_each(self, counts: Self, shift: impl Fn(v128, u32) -> v128) -> v128 {
        let (low, high) = (u32x4_extract_lane::<0>(counts.0), u32x4_extract_lane::<2>(counts.0));
        u64x2_shuffle::<0, 3>(shift(self.0, low), shift(self.0, high))
    }
}

impl Lanes for Vector {
    const COUNT: usize = 2;

    #[inline(never)]
    fn apart(work: impl FnOnce()) {
        work();
    }

    intrinsics! {
        fn splat(value: u64) -> Self { Self(u64x2_splat(value)) }
        fn load(values: &[u64]) -> Self { Self(v128_load(values[..2].as_ptr().cast())) }
        fn store(self, values: &mut [u64]) { v128_store(values[..2].as_mut_ptr().cast(), self.0) }
        fn multiply_low(self, other: Self) -> Self {
            let lows = |vector: Self| u32x4_shuffle::<0, 2, 0, 2>(vector.0, vector.0);
            Self(u64x2_extmul_low_u32x4(lows(self), lows(other)))
        }
        fn shr_each(self, counts: Self) -> Self { Self(self.shift_each(counts, |lanes, by| u64x2_shr(lanes, by))) }
        // The instruction wraps its count.
        fn shl_each(self, counts: Self) -> Self {
            Self(self.shift_each(counts, |lanes, by| u64x2_shl(lanes, by))).without(counts.shr(6).where_nonzero())
        }
        fn ones_in_bytes(self) -> Self { Self(u8x16_popcnt(self.0)) }
        fn add_bytes(self, other: Self) -> Self { Self(u8x16_add(self.0, other.0)) }
        fn repeat_low_byte(self) -> Self {
            Self(u8x16_shuffle::<0, 0, 0, 0, 0, 0, 0, 0, 8, 8, 8, 8, 8, 8, 8, 8>(self.0, self.0))
        }
        fn swap_bytes(self) -> Self {
            Self(u8x16_shuffle::<7, 6, 5, 4, 3, 2, 1, 0, 15, 14, 13, 12, 11, 10, 9, 8>(self.0, self.0))
        }
        fn sum_of_bytes(self) -> Self {
            let halves = u32x4_extadd_pairwise_u16x8(u16x8_extadd_pairwise_u8x16(self.0));
            Self(u64x2_shr(u64x2_add(halves, u64x2_shl(halves, 32)), 32))
        }
        fn where_above(self, other: Self) -> Self { Self(i64x2_gt(self.0, other.0)) }
        fn top_bits(self) -> u32 { u64x2_bitmask(self.0).into() }
        fn is_zero(self) -> bool { !v128_any_true(self.0) }
        fn and(self, other: Self) -> Self { Self(v128_and(self.0, other.0)) }
        fn or(self, other: Self) -> Self { Self(v128_or(self.0, other.0)) }
        fn xor(self, other: Self) -> Self { Self(v128_xor(self.0, other.0)) }
        fn without(self, other: Self) -> Self { Self(v128_andnot(self.0, other.0)) }
        fn add(self, other: Self) -> Self { Self(u64x2_add(self.0, other.0)) }
        fn sub(self, other: Self) -> Self { Self(u64x2_sub(self.0, other.0)) }
        fn shl(self, n: u32) -> Self { Self(u64x2_shl(self.0, n)) }
        fn shr(self, n: u32) -> Self { Self(u64x2_shr(self.0, n)) }
        fn where_nonzero(self) -> Self { Self(u64x2_ne(self.0, u64x2_splat(0))) }
        fn nonzero(self) -> Self { self.where_nonzero().shr(63) }
    }
}
