//! Giving siblings priors that sum to 1.
//!
//! ```text
//!    63    62                         32 31         0
//! [ mark | the weight, as it was given  | the prior  ]
//! ```
//!
//! The weights are summed before any prior changes, so a thread that selects meanwhile sees no weight,
//! and a bad one changes nothing. The mark says that an evaluator has [reweighed](crate::Waypoint::reweigh) the family.

use core::ops::Range;

use crate::error::TreeError;
use crate::game::{Game, Turn};
use crate::sync::{AtomicU64, Ordering};

/// No weight is negative, so this takes the place of its sign.
const MARK: u64 = 1 << 63;

fn is_weight(weight: f32) -> bool {
    weight.is_finite() && weight >= 0.0
}

#[derive(Clone, Copy)]
pub(crate) struct Priors<'t>(pub &'t [AtomicU64]);

impl Priors<'_> {
    /// The word of each of `count` siblings that are equally likely.
    #[inline(always)]
    pub fn equal(count: usize) -> u64 {
        Priors::word(1.0 / count as f32)
    }

    #[inline(always)]
    pub fn word(prior: f32) -> u64 {
        prior.to_bits().into()
    }

    /// `None` if the column is absent.
    #[inline(always)]
    pub fn get(self, slot: usize) -> Option<f32> {
        self.0.get(slot).map(Priors::of)
    }

    /// The prior in one word of the column.
    #[inline(always)]
    pub fn of(word: &AtomicU64) -> f32 {
        f32::from_bits(word.load(Ordering::Relaxed) as u32)
    }

    /// Copies the priors of `slots` to the start of `lanes`.
    #[inline(always)]
    pub fn read(self, slots: Range<usize>, lanes: &mut [f32]) {
        for (lane, word) in lanes.iter_mut().zip(&self.0[slots]) {
            *lane = Priors::of(word);
        }
    }

    /// Whether the family that has this `slot` has priors, and no mark.
    #[inline(always)]
    pub fn is_unmarked(self, slot: usize) -> bool {
        self.0.get(slot).is_some_and(|word| word.load(Ordering::Relaxed) & MARK == 0)
    }

    /// Shares the priors of `children` by the `weight` of each slot, unless the column is absent.
    #[inline(always)]
    pub fn set(
        self,
        children: Range<usize>,
        weight: impl FnMut(usize) -> f32,
    ) -> Result<(), TreeError> {
        self.set_marking(children, false, weight)
    }

    /// The same, and it marks the family if it `marks`. A mark stays.
    #[inline(always)]
    pub fn set_marking(
        self,
        children: Range<usize>,
        marks: bool,
        mut weight: impl FnMut(usize) -> f32,
    ) -> Result<(), TreeError> {
        let (words, mut total) = (self.0.get(children.clone()).unwrap_or_default(), 0.0);
        for (word, child) in words.iter().zip(children) {
            let weight = weight(child);
            if !is_weight(weight) {
                return TreeError::require_non_negative("a prior", weight);
            }
            let kept = word.load(Ordering::Relaxed) & (MARK | u64::from(u32::MAX));
            word.store(u64::from(weight.abs().to_bits()) << 32 | kept, Ordering::Relaxed);
            total += f64::from(weight);
        }
        for word in words {
            let weight = word.load(Ordering::Relaxed) >> 32;
            let share = if total > 0.0 {
                f64::from(f32::from_bits(weight as u32).abs()) / total
            } else {
                1.0 / words.len() as f64
            };
            // Another thread may be setting other weights, which need not be within this total.
            let prior = (share as f32).min(1.0).to_bits();
            let mark = if marks { MARK } else { 0 };
            word.store(mark | weight << 32 | u64::from(prior), Ordering::Relaxed);
        }
        Ok(())
    }

    /// Gives the `children` of `position` the game's priors. `last_move` tells the move into a slot.
    #[inline(always)]
    pub fn weigh<G: Game>(
        self,
        children: Range<usize>,
        position: &G,
        last_move: impl Fn(usize) -> G::Move,
    ) -> Result<(), TreeError> {
        let Turn::Player(_) = position.turn() else { return Ok(()) };
        let mut prior = position.priors();
        self.set(children, |child| {
            Some(prior(last_move(child))).filter(|&weight| is_weight(weight)).unwrap_or(0.0)
        })
    }
}
