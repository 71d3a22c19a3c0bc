//! One lane in an ordinary register: the portable path.

use super::Lanes;

impl Lanes for u64 {
    const COUNT: usize = 1;

    #[inline(never)]
    fn apart(work: impl FnOnce()) {
        work();
    }

    #[inline(always)]
    fn splat(value: u64) -> u64 {
        value
    }
    #[inline(always)]
    fn load(values: &[u64]) -> u64 {
        values[0]
    }
    #[inline(always)]
    fn store(self, values: &mut [u64]) {
        values[0] = self;
    }
    #[inline(always)]
    fn multiply_low(self, other: u64) -> u64 {
        u64::from(self as u32) * u64::from(other as u32)
    }
    #[inline(always)]
    fn shr_each(self, count: u64) -> u64 {
        self >> count
    }
    #[inline(always)]
    fn top_bits(self) -> u32 {
        (self >> 63) as u32
    }
    #[inline(always)]
    fn is_zero(self) -> bool {
        self == 0
    }
    #[inline(always)]
    fn and(self, other: u64) -> u64 {
        self & other
    }
    #[inline(always)]
    fn or(self, other: u64) -> u64 {
        self | other
    }
    #[inline(always)]
    fn xor(self, other: u64) -> u64 {
        self ^ other
    }
    #[inline(always)]
    fn without(self, other: u64) -> u64 {
        self & !other
    }
    #[inline(always)]
    fn add(self, other: u64) -> u64 {
        self.wrapping_add(other)
    }
    #[inline(always)]
    fn sub(self, other: u64) -> u64 {
        self.wrapping_sub(other)
    }
    #[inline(always)]
    fn shl_each(self, count: u64) -> u64 {
        core::hint::select_unpredictable(count < 64, self.wrapping_shl(count as u32), 0)
    }
    #[inline(always)]
    fn shl(self, count: u32) -> u64 {
        self << count
    }
    #[inline(always)]
    fn shr(self, count: u32) -> u64 {
        self >> count
    }
    #[inline(always)]
    fn nonzero(self) -> u64 {
        u64::from(self != 0)
    }
    #[inline(always)]
    fn ones_in_bytes(self) -> u64 {
        let twos = self - (self >> 1 & (u64::MAX / 3));
        let fours = (twos & (u64::MAX / 5)) + (twos >> 2 & (u64::MAX / 5));
        (fours + (fours >> 4)) & (u64::MAX / 17)
    }
    #[inline(always)]
    fn add_bytes(self, other: u64) -> u64 {
        self + other
    }
    #[inline(always)]
    fn repeat_low_byte(self) -> u64 {
        (self & 255) * (u64::MAX / 255)
    }
    #[inline(always)]
    fn swap_bytes(self) -> u64 {
        u64::swap_bytes(self)
    }
    #[inline(always)]
    fn count_ones(self) -> u64 {
        u64::count_ones(self).into()
    }
}
