//! Random numbers for a node's samples, which together cover their range more evenly than independent ones would.
//!
//! The k-th number of sample i is `shift(k) + i * stride(k)`, modulo 1. The shifts are random, so each sample alone is as random
//! as any. The strides are irrational and unrelated, so the samples leave no large gap.

use std::convert::Infallible;

use rand_xoshiro::SplitMix64;
use rand_xoshiro::rand_core::{Rng, SeedableRng, TryRng, utils};

/// The fractional parts of the golden ratio and of some primes' square roots, in units of 2^-64. Later numbers are independent. The
/// multiples of the root of 11 would fall in stripes with those of 7 and 13.
const STRIDES: [u64; 5] = [root(5) / 2 + (1 << 63), root(2), root(3), root(7), root(13)];

const fn root(prime: u128) -> u64 {
    ((prime << 120).isqrt() << 4) as u64
}

/// A hash of both.
#[inline]
pub fn mix(key: u64, code: u64) -> u64 {
    SplitMix64::seed_from_u64(key ^ SplitMix64::seed_from_u64(code).next_u64()).next_u64()
}

/// The generator of one sample.
pub struct Spread {
    shifts: SplitMix64,
    sample: u64,
    draws: usize,
}

impl Spread {
    /// Those with the same `key` are spread out.
    #[inline]
    pub fn new(key: u64, sample: u64) -> Spread {
        Spread { shifts: SplitMix64::seed_from_u64(key), sample, draws: 0 }
    }

    /// How many numbers it has given.
    #[inline]
    pub fn draws(&self) -> usize {
        self.draws
    }
}

impl TryRng for Spread {
    type Error = Infallible;

    #[inline]
    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        Ok((self.next_u64() >> 32) as u32)
    }

    /// Only its high half is spread. The low bits of multiples would repeat.
    #[inline]
    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        let shift = self.shifts.next_u64();
        let (own, stride) = (mix(shift, self.sample), STRIDES.get(self.draws));
        self.draws += 1;
        let spread =
            stride.map_or(own, |stride| shift.wrapping_add(self.sample.wrapping_mul(*stride)));
        Ok(spread >> 32 << 32 | u64::from(own as u32))
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        utils::fill_bytes_via_next_word(bytes, || self.try_next_u64())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The counts of 4,096 samples in 64 cells, by three bits of each of two numbers.
    fn cells(first: usize, second: usize, shift: u32) -> [u32; 64] {
        let mut cells = [0; 64];
        for sample in 0..4096 {
            let mut rng = Spread::new(7, sample);
            let numbers = [(); 8].map(|()| (rng.next_u64() >> shift) as usize % 8);
            cells[8 * numbers[first] + numbers[second]] += 1;
        }
        cells
    }

    #[test]
    fn any_two_numbers_cover_the_square_in_their_high_bits_and_their_low_ones() {
        for (first, second) in
            (0..8).flat_map(|first| (0..first).map(move |second| (first, second)))
        {
            for shift in [0, 32, 61] {
                let is_spread = shift == 61 && first < STRIDES.len();
                let usual = if is_spread { 52..77 } else { 30..100 };
                let cells = cells(first, second, shift);
                assert!(
                    cells.iter().all(|count| usual.contains(count)),
                    "{first} {second} {shift}: {cells:?}"
                );
            }
        }
    }
}
