//! Random streams for threads, and the draws that the search makes from them.

use rand_core::{Rng, SeedableRng};

use crate::math::ln;

/// The random generator of one thread.
pub type Stream = rand_xoshiro::Xoshiro256PlusPlus;

/// An endless supply of generators from one seed. They start 2^128 draws apart, so none overlap.
#[derive(Clone, Debug)]
pub struct Streams(Stream);

impl Streams {
    /// The streams of this seed.
    pub fn new(seed: u64) -> Self {
        Streams(Stream::seed_from_u64(seed))
    }

    /// Other streams of the same seed for each `rank`, 2^192 draws apart. Rank 0 has the usual ones.
    #[must_use]
    pub fn of_rank(mut self, rank: usize) -> Self {
        (0..rank).for_each(|_| self.0.long_jump());
        self
    }

    /// The next stream.
    pub fn take_one(&mut self) -> Stream {
        let stream = self.0.clone();
        self.0.jump();
        stream
    }
}

/// A random number below `bound`, from one 32-bit draw. The chances differ by at most 2^-32.
#[inline(always)]
pub fn random_below(bound: u32, rng: &mut impl Rng) -> u32 {
    scale(rng.next_u32(), bound)
}

/// A random number from 0 up to but not including 1, in steps of 2^-24.
#[inline(always)]
pub fn random_fraction(rng: &mut impl Rng) -> f32 {
    (rng.next_u32() >> 8) as f32 / (1 << 24) as f32
}

/// A draw from Gumbel's distribution.
#[inline]
pub(crate) fn gumbel_noise(rng: &mut impl Rng) -> f32 {
    -ln(-ln(random_fraction(rng).max(f32::MIN_POSITIVE)))
}

/// Puts `len` items in random order, by Fisher and Yates. Each 64-bit draw serves two swaps.
#[inline(always)]
pub(crate) fn shuffle(len: usize, rng: &mut impl Rng, mut swap: impl FnMut(usize, usize)) {
    let mut random = 0;
    for last in 1..len {
        random = if last % 2 == 1 { rng.next_u64() } else { random >> 32 };
        swap(last, scale(random as u32, last as u32 + 1) as usize);
    }
}

#[inline(always)]
fn scale(random: u32, bound: u32) -> u32 {
    ((u64::from(random) * u64::from(bound)) >> 32) as u32
}
