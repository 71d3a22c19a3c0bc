//! Lanes in the NEON registers of 64-bit Arm.

use core::arch::aarch64::*;

use super::Lanes;

#[derive(Clone, Copy)]
pub(super) struct Vector(uint64x2_t);

impl Lanes for Vector {
    const COUNT: usize = 2;

    #[inline(never)]
    fn apart(work: impl FnOnce()) {
        work();
    }

    intrinsics! {
        fn splat(value: u64) -> Self { Self(vdupq_n_u64(value)) }
        fn load(values: &[u64]) -> Self { Self(vld1q_u64(values[..2].as_ptr())) }
        fn store(self, values: &mut [u64]) { vst1q_u64(values[..2].as_mut_ptr(), self.0) }
        fn multiply_low(self, other: Self) -> Self {
            Self(vmull_u32(vmovn_u64(self.0), vmovn_u64(other.0)))
        }
        fn shr_each(self, counts: Self) -> Self {
            Self(vshlq_u64(self.0, vnegq_s64(vreinterpretq_s64_u64(counts.0))))
        }
        // The instruction reads only the lowest byte of a count.
        fn shl_each(self, counts: Self) -> Self {
            let kept = vandq_u64(self.0, vcltq_u64(counts.0, vdupq_n_u64(64)));
            Self(vshlq_u64(kept, vreinterpretq_s64_u64(counts.0)))
        }
        fn ones_in_bytes(self) -> Self { Self(vreinterpretq_u64_u8(vcntq_u8(vreinterpretq_u8_u64(self.0)))) }
        fn add_bytes(self, other: Self) -> Self {
            Self(vreinterpretq_u64_u8(vaddq_u8(vreinterpretq_u8_u64(self.0), vreinterpretq_u8_u64(other.0))))
        }
        fn repeat_low_byte(self) -> Self {
            let low_bytes = vcombine_u8(vdup_n_u8(0), vdup_n_u8(8));
            Self(vreinterpretq_u64_u8(vqtbl1q_u8(vreinterpretq_u8_u64(self.0), low_bytes)))
        }
        fn swap_bytes(self) -> Self { Self(vreinterpretq_u64_u8(vrev64q_u8(vreinterpretq_u8_u64(self.0)))) }
        fn sum_of_bytes(self) -> Self {
            Self(vpaddlq_u32(vpaddlq_u16(vpaddlq_u8(vreinterpretq_u8_u64(self.0)))))
        }
        fn where_above(self, other: Self) -> Self { Self(vcgtq_u64(self.0, other.0)) }
        fn top_bits(self) -> u32 {
            (vgetq_lane_u64::<0>(self.0) >> 63 | vgetq_lane_u64::<1>(self.0) >> 63 << 1) as u32
        }
        fn is_zero(self) -> bool { vget_lane_u64::<0>(vreinterpret_u64_u32(vqmovn_u64(self.0))) == 0 }
        fn and(self, other: Self) -> Self { Self(vandq_u64(self.0, other.0)) }
        fn or(self, other: Self) -> Self { Self(vorrq_u64(self.0, other.0)) }
        fn xor(self, other: Self) -> Self { Self(veorq_u64(self.0, other.0)) }
        fn without(self, other: Self) -> Self { Self(vbicq_u64(self.0, other.0)) }
        fn add(self, other: Self) -> Self { Self(vaddq_u64(self.0, other.0)) }
        fn sub(self, other: Self) -> Self { Self(vsubq_u64(self.0, other.0)) }
        fn shl(self, n: u32) -> Self { Self(vshlq_u64(self.0, vdupq_n_s64(n.into()))) }
        fn shr(self, n: u32) -> Self { Self(vshlq_u64(self.0, vdupq_n_s64(-i64::from(n)))) }
        fn where_nonzero(self) -> Self { Self(vtstq_u64(self.0, self.0)) }
        fn nonzero(self) -> Self { Self(vshrq_n_u64::<63>(vtstq_u64(self.0, self.0))) }
        fn majority(self, second: Self, third: Self) -> Self {
            Self(vbslq_u64(veorq_u64(self.0, second.0), third.0, self.0))
        }
    }
}
