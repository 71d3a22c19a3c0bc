//! A random generator in each lane.

use pleach_core::Rng;
use rand_xoshiro::Xoroshiro128PlusPlus;
use rand_xoshiro::rand_core::SeedableRng;

use super::{Lanes, MAX_LANES};

/// xoroshiro128++ in each lane, with the same output as `rand_xoshiro`'s.
///
/// Every playout seeds its own from the thread's stream. Its result then depends on its position
/// and its seed alone, not on the instruction set or on its neighbours in the vector.
pub(crate) struct LaneRng<L>(L, L);

impl<L: Lanes> LaneRng<L> {
    /// Seeds the first `lanes` lanes.
    #[inline(always)]
    pub fn for_each(lanes: usize, source: &mut dyn SeedSource) -> Self {
        let (mut low, mut high) = ([1; MAX_LANES], [0; MAX_LANES]);
        source.fill(&mut low[..lanes], &mut high);
        LaneRng(L::load(&low), L::load(&high))
    }

    /// Seeds the lane in which `mask` is all ones.
    #[inline(always)]
    pub fn seed(&mut self, mask: L, source: &mut dyn SeedSource) {
        let LaneRng(low, high) = LaneRng::for_each(1, source);
        self.0.set(mask, low);
        self.1.set(mask, high);
    }

    #[inline(always)]
    pub fn next(&mut self) -> L {
        let (low, mixed) = (self.0, self.0.xor(self.1));
        let output = low.add(self.1).rotate_left(17).add(low);
        *self = LaneRng(low.rotate_left(49).xor(mixed).xor(mixed.shl(21)), mixed.rotate_left(28));
        output
    }
}

/// The generator of one playout outside the lanes.
pub(crate) type PlainRng = Xoroshiro128PlusPlus;

/// The generator that one lane would get from `source`.
pub(crate) fn plain_rng(source: &mut dyn SeedSource) -> PlainRng {
    let (mut low, mut high) = ([0], [0]);
    source.fill(&mut low, &mut high);
    let seed = u128::from(low[0]) | u128::from(high[0]) << 64;
    Xoroshiro128PlusPlus::from_seed(seed.to_le_bytes())
}

/// A thread's generator, behind a pointer, so that playouts are not compiled again for each type.
pub(crate) trait SeedSource {
    /// Sets the halves of a seed for each of `low`.
    fn fill(&mut self, low: &mut [u64], high: &mut [u64]);
}

impl<R: Rng> SeedSource for R {
    fn fill(&mut self, low: &mut [u64], high: &mut [u64]) {
        for (low, high) in low.iter_mut().zip(high) {
            // The lowest bit is set, since a state of zero would stay zero.
            (*low, *high) = (self.next_u64() | 1, self.next_u64());
        }
    }
}
