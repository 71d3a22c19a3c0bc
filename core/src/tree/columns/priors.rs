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
use crate::tree::children::Children;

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

    /// Shares all of a node's priors among its `children`, by the `weight` of each slot, unless the column is absent.
    #[inline(always)]
    pub fn set(
        self,
        children: Children,
        weight: impl FnMut(usize) -> f32,
    ) -> Result<(), TreeError> {
        self.share(children, 1.0, false, weight)
    }

    /// The same for a `part` of the priors. It marks the children if it `marks`. A mark stays.
    #[inline(always)]
    pub fn share(
        self,
        children: Children,
        part: f32,
        marks: bool,
        mut weight: impl FnMut(usize) -> f32,
    ) -> Result<(), TreeError> {
        let words = |family: Range<usize>| self.0.get(family).unwrap_or_default();
        let mut total = 0.0;
        for family in children.families() {
            for (word, child) in words(family.clone()).iter().zip(family) {
                let weight = weight(child);
                if !is_weight(weight) {
                    return TreeError::require_non_negative("a prior", weight);
                }
                let kept = word.load(Ordering::Relaxed) & (MARK | u64::from(u32::MAX));
                word.store(u64::from(weight.abs().to_bits()) << 32 | kept, Ordering::Relaxed);
                total += f64::from(weight);
            }
        }
        for word in children.families().into_iter().flat_map(words) {
            let weight = word.load(Ordering::Relaxed) >> 32;
            let share = if total > 0.0 {
                f64::from(f32::from_bits(weight as u32).abs()) / total
            } else {
                1.0 / children.len() as f64
            };
            // Another thread may be setting other weights, which need not be within this total.
            let prior = ((share as f32).min(1.0) * part).to_bits();
            let mark = if marks { MARK } else { 0 };
            word.store(mark | weight << 32 | u64::from(prior), Ordering::Relaxed);
        }
        Ok(())
    }

    /// The game's weight of each move of `position`, or 0 in place of a bad one.
    #[inline(always)]
    pub fn of_game<G: Game>(position: &G) -> impl FnMut(G::Move) -> f32 {
        let mut weigh = position.priors();
        #[inline(always)]
        move |mv| Some(weigh(mv)).filter(|&weight| is_weight(weight)).map_or(0.0, f32::abs)
    }

    /// Gives the `family` of `position` the game's priors. `last_move` tells the move into a slot.
    #[inline(always)]
    pub fn weigh<G: Game>(
        self,
        family: Range<usize>,
        position: &G,
        last_move: impl Fn(usize) -> G::Move,
    ) -> Result<(), TreeError> {
        let Turn::Player(_) = position.turn() else { return Ok(()) };
        let mut weigh = Priors::of_game(position);
        self.set(Children::whole(family), |child| weigh(last_move(child)))
    }
}
