//! Two vectors as one, so that the processor works on one while the other waits for a result.

use super::Lanes;

/// Implements methods by applying them to each half.
macro_rules! by_halves {
    ($($method:ident($($vector:ident),* $(; $count:ident)?))*) => {$(
        #[inline(always)]
        fn $method(self $(, $vector: Self)* $(, $count: u32)?) -> Self {
            (
                self.0.$method($($vector.0,)* $($count)?),
                self.1.$method($($vector.1,)* $($count)?),
            )
        }
    )*};
}

impl<L: Lanes> Lanes for (L, L) {
    const COUNT: usize = 2 * L::COUNT;

    #[inline(always)]
    fn apart(work: impl FnOnce()) {
        L::apart(work);
    }
    #[inline(always)]
    fn splat(value: u64) -> Self {
        (L::splat(value), L::splat(value))
    }
    #[inline(always)]
    fn load(values: &[u64]) -> Self {
        (L::load(values), L::load(&values[L::COUNT..]))
    }
    #[inline(always)]
    fn store(self, values: &mut [u64]) {
        self.0.store(values);
        self.1.store(&mut values[L::COUNT..]);
    }
    #[inline(always)]
    fn top_bits(self) -> u32 {
        self.0.top_bits() | self.1.top_bits() << L::COUNT
    }
    #[inline(always)]
    fn is_zero(self) -> bool {
        self.0.or(self.1).is_zero()
    }

    by_halves! {
        and(other) or(other) xor(other) without(other) add(other) sub(other) shl_each(counts)
        shl(; count) shr(; count) nonzero() rotate_left(; count) shr_from(higher; count)
        majority(second, third) count_ones() multiply_low(other) shr_each(counts) where_nonzero()
        where_above(other) select(chosen, other) add_bytes(other) ones_in_bytes() repeat_low_byte() swap_bytes() sum_of_bytes()
    }
}
