//! The file of weights, and the priors that come of it.
//!
//! ```text
//! [ a weight for each value of each Feature | the buckets of patterns | the network ]
//! a bucket: [ 4 checks of 16 bits, low byte first | their 4 weights ]
//! ```
//!
//! A weight is a signed byte. An empty place in a bucket has the check 0, which no pattern has. The network's weights are
//! floats of 32 bits, low byte first.

use pleach_core::{Game, exp};

use super::{Feature, Sink, features, network};
use crate::go::{Go, MAX_SIZE, Move};
use crate::weights::Format;

/// A weight counts so many units to a factor of e.
pub const UNITS: f32 = 24.0;
/// The buckets of patterns.
pub const BUCKETS: usize = 1 << 15;
/// The patterns in each.
pub const WAYS: usize = 4;

const NETWORK: usize = Feature::WEIGHTS + BUCKETS * 3 * WAYS;
const BYTES: usize = NETWORK + 4 * network::WEIGHTS;

/// The layout of the file.
pub const FORMAT: Format<BYTES> = Format { letter: b'g', version: 1 };

/// Vectors load the network's weights faster if none crosses a cache line.
#[repr(align(64))]
struct Aligned([u8; BYTES]);

static BUILT_IN: Aligned = Aligned(*FORMAT.built_in(include_bytes!("../../../../weights/go.bin")));

#[inline(always)]
pub(super) fn feature_weights() -> &'static [u8] {
    &BUILT_IN.0[..Feature::WEIGHTS]
}

#[inline(always)]
pub(super) fn network() -> &'static [[u8; 4]] {
    BUILT_IN.0[NETWORK..].as_chunks().0
}

/// Where the pattern with this `key` belongs, and what tells it from the others there.
#[inline(always)]
pub fn bucket_and_check(key: u32) -> (usize, u16) {
    let mixed = (key ^ key >> 15).wrapping_mul(0x9e37_79b1);
    ((mixed >> 17) as usize, (mixed as u16).max(1))
}

/// Adds up each move's weights.
struct Sums<'a> {
    position: &'a Go,
    sum: i32,
    /// By the moves' numbers, and then the pass.
    sums: [f32; MOVES],
}

pub(super) const MOVES: usize = MAX_SIZE * (MAX_SIZE + 1) + 1;

impl Sink for Sums<'_> {
    #[inline(always)]
    fn feature(&mut self, index: usize) {
        self.sum += i32::from(feature_weights()[index % Feature::WEIGHTS] as i8);
    }

    #[inline(always)]
    fn pattern(&mut self, key: u32) -> bool {
        let (bucket, check) = bucket_and_check(key);
        let bucket = &BUILT_IN.0[Feature::WEIGHTS..NETWORK].as_chunks::<{ 3 * WAYS }>().0[bucket];
        let (checks, weights) = bucket.split_at(2 * WAYS);
        let mut found = false;
        for (stored, weight) in checks.as_chunks().0.iter().zip(weights) {
            let fits = u16::from_le_bytes(*stored) == check;
            (found, self.sum) =
                (found | fits, self.sum + i32::from(fits) * i32::from(*weight as i8));
        }
        found
    }

    #[inline(always)]
    fn end(&mut self, mv: Move) {
        let sum = core::mem::take(&mut self.sum) as f32;
        self.sums[self.position.move_number(mv).unwrap_or(MOVES - 1)] = sum;
    }
}

/// The weights of the vertices by their numbers, and that of a pass.
#[inline(never)]
pub(in crate::go) fn priors(position: &Go) -> ([f32; MOVES], f32) {
    let mut sink = Sums { position, sum: 0, sums: [f32::MIN; _] };
    features(position, &mut sink);
    let (mut weights, used) = (sink.sums, position.move_numbers());
    let best = weights[..used].iter().fold(weights[MOVES - 1], |best, &sum| best.max(sum));
    let weight = |sum: f32| exp((sum - best) * (1.0 / UNITS));
    weights[..used].iter_mut().for_each(|sum| *sum = weight(*sum));
    // A pass that wins must be seen, above all as the answer to one that came too early.
    let wins = position.follows_a_pass() && position.rewards()[position.to_move() as usize] > 0.5;
    (weights, if wins { 4.0 } else { weight(weights[MOVES - 1]) })
}
