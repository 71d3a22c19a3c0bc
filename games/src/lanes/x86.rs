//! Lanes in AVX2 and AVX-512 registers.
//!
//! The types here are private, and only [`try_run`] and [`try_run_plain`] name them, after they have
//! found their instructions. That is what makes their methods safe to call.

use core::arch::x86_64::*;

use pleach_core::InstructionSet;

use super::{Kernel, Lanes};

cpufeatures::new!(has_avx2, "avx2", "bmi1", "bmi2", "popcnt");
cpufeatures::new!(has_avx512, "avx2", "fma", "avx512f", "avx512bw", "avx512dq");

/// Runs `kernel` on the widest lanes allowed and present, or gives it back if there are none.
#[inline]
pub(super) fn try_run<K: Kernel>(limit: InstructionSet, kernel: K) -> Option<K> {
    type Pair = (Avx512, Avx512);
    if limit >= InstructionSet::Avx512 && has_avx512::get() {
        Avx512::apart(
            #[inline(always)]
            || if K::SERIAL { kernel.run::<(Pair, Pair)>() } else { kernel.run::<Avx512>() },
        );
    } else if limit >= InstructionSet::Avx2 && has_avx2::get() {
        Avx2::apart(
            #[inline(always)]
            || if K::SERIAL { kernel.run::<(Avx2, Avx2)>() } else { kernel.run::<Avx2>() },
        );
    } else {
        return Some(kernel);
    }
    None
}

/// Runs `work` with AVX2 and its bit instructions, or gives it back if they are not allowed or present.
#[inline(always)]
pub(super) fn try_run_plain<F: FnOnce()>(limit: InstructionSet, work: F) -> Option<F> {
    if limit < InstructionSet::Avx2 || !has_avx2::get() {
        return Some(work);
    }
    Avx2::apart(work);
    None
}

#[target_feature(enable = "avx512f,avx512bw,avx512dq")]
#[inline(never)]
fn on_avx512(work: impl FnOnce()) {
    align_the_stack();
    work();
}

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
#[inline(never)]
fn on_avx2(work: impl FnOnce()) {
    align_the_stack();
    work();
}

/// Without a local that asks for it, LLVM spills vectors across the lines of the cache.
#[inline(always)]
fn align_the_stack() {
    #[repr(align(64))]
    struct Line(#[expect(dead_code, reason = "only its address matters")] u8);
    core::hint::black_box(&mut Line(0));
}

const NIBBLE_ONES: __m128i = bytes([0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4]);
const LOW_BYTES: __m128i = bytes([0, 0, 0, 0, 0, 0, 0, 0, 8, 8, 8, 8, 8, 8, 8, 8]);
const SWAPPED_BYTES: __m128i = bytes([7, 6, 5, 4, 3, 2, 1, 0, 15, 14, 13, 12, 11, 10, 9, 8]);

const fn bytes(bytes: [u8; 16]) -> __m128i {
    // SAFETY: any 16 bytes are a vector.
    unsafe { core::mem::transmute(bytes) }
}

#[derive(Clone, Copy)]
struct Avx512(__m512i);

impl Lanes for Avx512 {
    const COUNT: usize = 8;

    intrinsics! {
        fn apart(work: impl FnOnce()) { on_avx512(work) }
        fn splat(value: u64) -> Self { Self(_mm512_set1_epi64(value as i64)) }
        fn load(values: &[u64]) -> Self { Self(_mm512_loadu_si512(values[..8].as_ptr().cast())) }
        fn store(self, values: &mut [u64]) {
            _mm512_storeu_si512(values[..8].as_mut_ptr().cast(), self.0)
        }
        fn multiply_low(self, other: Self) -> Self { Self(_mm512_mul_epu32(self.0, other.0)) }
        fn shr_each(self, counts: Self) -> Self { Self(_mm512_srlv_epi64(self.0, counts.0)) }
        fn where_nonzero(self) -> Self {
            Self(_mm512_movm_epi64(_mm512_test_epi64_mask(self.0, self.0)))
        }
        fn ones_in_bytes(self) -> Self {
            let (table, nibbles) = (_mm512_broadcast_i32x4(NIBBLE_ONES), Self::splat(u64::MAX / 17));
            let low = _mm512_shuffle_epi8(table, self.and(nibbles).0);
            Self(_mm512_add_epi8(low, _mm512_shuffle_epi8(table, self.shr(4).and(nibbles).0)))
        }
        fn add_bytes(self, other: Self) -> Self { Self(_mm512_add_epi8(self.0, other.0)) }
        fn repeat_low_byte(self) -> Self { Self(_mm512_shuffle_epi8(self.0, _mm512_broadcast_i32x4(LOW_BYTES))) }
        fn swap_bytes(self) -> Self { Self(_mm512_shuffle_epi8(self.0, _mm512_broadcast_i32x4(SWAPPED_BYTES))) }
        fn sum_of_bytes(self) -> Self { Self(_mm512_sad_epu8(self.0, _mm512_setzero_si512())) }
        fn top_bits(self) -> u32 { _mm512_movepi64_mask(self.0).into() }
        fn is_zero(self) -> bool { _mm512_test_epi64_mask(self.0, self.0) == 0 }
        fn and(self, other: Self) -> Self { Self(_mm512_and_si512(self.0, other.0)) }
        fn or(self, other: Self) -> Self { Self(_mm512_or_si512(self.0, other.0)) }
        fn xor(self, other: Self) -> Self { Self(_mm512_xor_si512(self.0, other.0)) }
        fn without(self, other: Self) -> Self { Self(_mm512_andnot_si512(other.0, self.0)) }
        fn add(self, other: Self) -> Self { Self(_mm512_add_epi64(self.0, other.0)) }
        fn sub(self, other: Self) -> Self { Self(_mm512_sub_epi64(self.0, other.0)) }
        fn shl_each(self, counts: Self) -> Self { Self(_mm512_sllv_epi64(self.0, counts.0)) }
        fn shl(self, n: u32) -> Self { Self(_mm512_sllv_epi64(self.0, Self::splat(n.into()).0)) }
        fn shr(self, n: u32) -> Self { Self(_mm512_srlv_epi64(self.0, Self::splat(n.into()).0)) }
        fn nonzero(self) -> Self { Self(_mm512_min_epu64(self.0, Self::splat(1).0)) }
        fn majority(self, second: Self, third: Self) -> Self {
            Self(_mm512_ternarylogic_epi64::<0b1110_1000>(self.0, second.0, third.0))
        }
    }
}

#[derive(Clone, Copy)]
struct Avx2(__m256i);

impl Lanes for Avx2 {
    const COUNT: usize = 4;

    intrinsics! {
        fn apart(work: impl FnOnce()) { on_avx2(work) }
        fn splat(value: u64) -> Self { Self(_mm256_set1_epi64x(value as i64)) }
        fn load(values: &[u64]) -> Self { Self(_mm256_loadu_si256(values[..4].as_ptr().cast())) }
        fn store(self, values: &mut [u64]) {
            _mm256_storeu_si256(values[..4].as_mut_ptr().cast(), self.0)
        }
        fn multiply_low(self, other: Self) -> Self { Self(_mm256_mul_epu32(self.0, other.0)) }
        fn shr_each(self, counts: Self) -> Self { Self(_mm256_srlv_epi64(self.0, counts.0)) }
        fn ones_in_bytes(self) -> Self {
            let (table, nibbles) = (_mm256_broadcastsi128_si256(NIBBLE_ONES), Self::splat(u64::MAX / 17));
            let low = _mm256_shuffle_epi8(table, self.and(nibbles).0);
            Self(_mm256_add_epi8(low, _mm256_shuffle_epi8(table, self.shr(4).and(nibbles).0)))
        }
        fn add_bytes(self, other: Self) -> Self { Self(_mm256_add_epi8(self.0, other.0)) }
        fn repeat_low_byte(self) -> Self { Self(_mm256_shuffle_epi8(self.0, _mm256_broadcastsi128_si256(LOW_BYTES))) }
        fn swap_bytes(self) -> Self { Self(_mm256_shuffle_epi8(self.0, _mm256_broadcastsi128_si256(SWAPPED_BYTES))) }
        fn sum_of_bytes(self) -> Self { Self(_mm256_sad_epu8(self.0, _mm256_setzero_si256())) }
        fn select(self, chosen: Self, other: Self) -> Self { Self(_mm256_blendv_epi8(other.0, chosen.0, self.0)) }
        fn where_above(self, other: Self) -> Self { Self(_mm256_cmpgt_epi64(self.0, other.0)) }
        fn top_bits(self) -> u32 { _mm256_movemask_pd(_mm256_castsi256_pd(self.0)) as u32 }
        fn is_zero(self) -> bool { _mm256_testz_si256(self.0, self.0) != 0 }
        fn and(self, other: Self) -> Self { Self(_mm256_and_si256(self.0, other.0)) }
        fn or(self, other: Self) -> Self { Self(_mm256_or_si256(self.0, other.0)) }
        fn xor(self, other: Self) -> Self { Self(_mm256_xor_si256(self.0, other.0)) }
        fn without(self, other: Self) -> Self { Self(_mm256_andnot_si256(other.0, self.0)) }
        fn add(self, other: Self) -> Self { Self(_mm256_add_epi64(self.0, other.0)) }
        fn sub(self, other: Self) -> Self { Self(_mm256_sub_epi64(self.0, other.0)) }
        fn shl_each(self, counts: Self) -> Self { Self(_mm256_sllv_epi64(self.0, counts.0)) }
        fn shl(self, n: u32) -> Self { Self(_mm256_sllv_epi64(self.0, Self::splat(n.into()).0)) }
        fn shr(self, n: u32) -> Self { Self(_mm256_srlv_epi64(self.0, Self::splat(n.into()).0)) }
        fn nonzero(self) -> Self {
            Self(_mm256_cmpeq_epi64(self.0, _mm256_setzero_si256())).add(Self::splat(1))
        }
    }
}
