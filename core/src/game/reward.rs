//! Rewards, their range, and their conversion to the whole units that a tree counts.

use core::fmt::Debug;

use super::Rng;
use crate::error::TreeError;
use crate::random::random_fraction;

/// One reward for each player. Implemented for `[f32; PLAYERS]`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be a game's rewards",
    label = "not an array of `f32`",
    note = "give one `f32` for each player: `type Rewards = [f32; 2];` for two players, or `[f32; 1]` for one"
)]
pub trait Rewards:
    Copy + Debug + PartialEq + Send + Sync + AsRef<[f32]> + AsMut<[f32]> + sealed::Sealed
{
    /// The number of players.
    const PLAYERS: usize;

    /// The same reward for every player.
    fn all(reward: f32) -> Self;
}

pub(crate) mod sealed {
    pub trait Sealed {
        /// A count of units for each player.
        type Units: Copy + Send + Sync + AsRef<[u32]> + AsMut<[u32]>;
        const NO_UNITS: Self::Units;
    }
}

impl<const PLAYERS: usize> Rewards for [f32; PLAYERS] {
    const PLAYERS: usize = PLAYERS;

    #[inline(always)]
    fn all(reward: f32) -> Self {
        [reward; PLAYERS]
    }
}

impl<const PLAYERS: usize> sealed::Sealed for [f32; PLAYERS] {
    type Units = [u32; PLAYERS];
    const NO_UNITS: Self::Units = [0; PLAYERS];
}

/// The return of earning `now`, and then what is worth `later`.
#[inline(always)]
#[doc(hidden)]
pub fn followed_by<R: Rewards>(mut now: R, discount: f32, later: R) -> R {
    now.as_mut().iter_mut().zip(later.as_ref()).for_each(|(now, later)| *now += discount * later);
    now
}

/// What one player earned in a block of playouts.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Total {
    /// The sum of the rewards.
    pub sum: f64,
    /// The sum of their squares, which only a policy with [moments](crate::Policy::MOMENTS) reads.
    pub squares: f64,
}

impl Total {
    /// The total of one playout.
    #[inline]
    pub fn of(reward: f32) -> Total {
        Total { sum: reward.into(), squares: f64::from(reward) * f64::from(reward) }
    }

    /// The total of so many repeats.
    #[inline]
    pub(crate) fn times(self, count: u32) -> Total {
        Total { sum: self.sum * f64::from(count), squares: self.squares * f64::from(count) }
    }
}

impl core::ops::Add for Total {
    type Output = Total;

    #[inline]
    fn add(self, other: Total) -> Total {
        Total { sum: self.sum + other.sum, squares: self.squares + other.squares }
    }
}

/// The span of a game's rewards, and how finely a tree records them.
///
/// The search scales rewards to 0..1, so one exploration constant suits any span.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RewardRange {
    min: f32,
    max: f32,
    resolution: u32,
}

impl RewardRange {
    /// Rewards from `min` to `max`, at a resolution of 8 bits.
    pub const fn new(min: f32, max: f32) -> Self {
        RewardRange { min, max, resolution: 8 }
    }

    /// Records rewards in whole units, of which the span has `2^bits`, for `bits` from 0 to 16.
    ///
    /// A reward that is no whole number of units is rounded at random, so means are not biased. Resolution costs
    /// visits: a tree holds `2^((64 - bits) / 2) - 1` of them. Wins and losses need 0 bits, and
    /// draws need 1.
    #[must_use]
    pub const fn with_resolution(mut self, bits: u32) -> Self {
        self.resolution = bits;
        self
    }

    /// The least reward.
    pub const fn min(self) -> f32 {
        self.min
    }

    /// The greatest reward.
    pub const fn max(self) -> f32 {
        self.max
    }

    /// The resolution, in bits.
    pub const fn resolution(self) -> u32 {
        self.resolution
    }

    pub(crate) fn check(self) -> Result<(), TreeError> {
        let span = self.max - self.min;
        if !(span > 0.0 && span.is_finite()) {
            return Err(TreeError::RewardRange { min: self.min, max: self.max });
        }
        TreeError::require(self.resolution <= 16, "the resolution", "0 to 16 bits", self.resolution)
    }

    /// `reward` in units above the least reward, not yet rounded. NaN stays NaN.
    #[inline(always)]
    pub(crate) fn units(self, reward: f32) -> f32 {
        self.scale(reward) * (1u32 << self.resolution) as f32
    }

    /// `reward` scaled to 0..1.
    #[inline(always)]
    pub(crate) fn scale(self, reward: f32) -> f32 {
        self.share(reward).clamp(0.0, 1.0)
    }

    /// `reward` scaled, and not yet clamped.
    #[inline(always)]
    fn share(self, reward: f32) -> f32 {
        (reward - self.min) / (self.max - self.min)
    }

    /// How many of `rewards` are outside it.
    pub(crate) fn strays(self, rewards: &[f32]) -> u64 {
        rewards.iter().filter(|&&reward| reward < self.min || reward > self.max).count() as u64
    }

    /// Whether so many playouts can have this total with every reward in range, give or take rounding.
    pub(crate) fn admits(self, total: Total, playouts: u32) -> bool {
        let (min, max, count) = (f64::from(self.min), f64::from(self.max), f64::from(playouts));
        let (mean, size) = (total.sum / count, max.max(-min));
        // No reward in range makes (reward - min) * (max - reward) negative. Squares may be left at 0.
        let spread = (min + max) * mean - min * max - (total.squares / count).max(mean * mean);
        spread >= -1e-5 * size * size
    }

    /// The whole units of this many playouts together, from the sum of their rewards, rounded without bias.
    pub(crate) fn units_of_sum(self, sum: f64, playouts: u32, rng: &mut impl Rng) -> u64 {
        let (min, max, count) = (f64::from(self.min), f64::from(self.max), f64::from(playouts));
        let scaled = ((sum - count * min) / (max - min)).clamp(0.0, count);
        let exact = scaled * f64::from(1u32 << self.resolution);
        let part = exact - exact as u64 as f64;
        exact as u64 + u64::from(part > 0.0 && f64::from(random_fraction(rng)) < part)
    }

    /// Converts rewards to whole units, rounded without bias. A reward that needs no rounding draws no
    /// random number. Returns how many were clamped.
    #[inline(always)]
    pub(crate) fn to_units<R: Rewards>(
        self,
        rewards: &[R],
        units: &mut [R::Units],
        rng: &mut impl Rng,
    ) -> Result<u64, TreeError> {
        // Most games' rewards are all whole units, which a pass with no branches can tell. Adding 2^23
        // rounds a float to a whole number, and leaves that number in its low bits. One that was
        // clamped does not pass.
        const WHOLE: f32 = (1 << 23) as f32;
        let mut all_whole = true;
        each_pair(rewards, units, |reward, units| {
            let exact = self.units(reward);
            *units = (exact + WHOLE).to_bits().wrapping_sub(WHOLE.to_bits());
            all_whole &=
                (exact + WHOLE) - WHOLE == self.share(reward) * (1u32 << self.resolution) as f32;
        });
        let (mut nan_bits, mut clamped) = (0, 0);
        if !all_whole {
            each_pair(rewards, units, |reward, units| {
                let exact = self.units(reward);
                let part = exact - exact as u32 as f32;
                *units = exact as u32 + u32::from(part > 0.0 && random_fraction(rng) < part);
                nan_bits = if exact.is_nan() { reward.to_bits() } else { nan_bits };
                clamped += self.strays(&[reward]);
            });
        }
        if nan_bits == 0 {
            Ok(clamped)
        } else {
            Err(TreeError::of_reward(f32::from_bits(nan_bits)))
        }
    }

    /// The reward that a mean of 0..1 stands for.
    pub(crate) fn unscale(self, mean: f64) -> f64 {
        f64::from(self.min) + mean * (f64::from(self.max) - f64::from(self.min))
    }
}

#[inline(always)]
fn each_pair<R: Rewards>(rewards: &[R], units: &mut [R::Units], mut f: impl FnMut(f32, &mut u32)) {
    for (rewards, units) in rewards.iter().zip(units) {
        rewards.as_ref().iter().zip(units.as_mut()).for_each(|(&reward, units)| f(reward, units));
    }
}

#[test]
fn a_return_is_the_reward_and_the_discounted_rest() {
    assert_eq!(followed_by([1.0, -2.0], 0.5, [8.0, 3.0]), [5.0, -0.5]);
}
