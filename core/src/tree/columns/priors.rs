//! Giving siblings priors that sum to 1.
//!
//! ```text
//!  63                            32 31         0
//! [ the weight, as it was given    | the prior  ]
//! ```
//!
//! The weights are summed before any prior changes, so a thread that selects meanwhile sees no weight,
//! and a bad one changes nothing.

use core::ops::Range;

use crate::error::TreeError;
use crate::game::{Game, Turn};
use crate::sync::{AtomicU64, Ordering};

fn is_weight(weight: f32) -> bool {
    weight.is_finite() && weight >= 0.0
}

#[derive(Clone, Copy)]
pub(crate) struct Priors<'t>(pub &'t [AtomicU64]);

impl Priors<'_> {
    /// The word of each of `count` siblings that are equally likely.
    #[inline(always)]
    pub fn equal(count: usize) -> u64 {
        (1.0 / count as f32).to_bits().into()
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

    /// Shares the priors of `children` by the `weight` of each slot, unless the column is absent.
    #[inline(always)]
    pub fn set(
        self,
        children: Range<usize>,
        mut weight: impl FnMut(usize) -> f32,
    ) -> Result<(), TreeError> {
        let (words, mut total) = (self.0.get(children.clone()).unwrap_or_default(), 0.0);
        for (word, child) in words.iter().zip(children) {
            let weight = weight(child);
            if !is_weight(weight) {
                return TreeError::require_non_negative("a prior", weight);
            }
            let prior = word.load(Ordering::Relaxed) as u32;
            word.store(u64::from(weight.to_bits()) << 32 | u64::from(prior), Ordering::Relaxed);
            total += f64::from(weight);
        }
        for word in words {
            let weight = word.load(Ordering::Relaxed) >> 32;
            let share = if total > 0.0 {
                f64::from(f32::from_bits(weight as u32)) / total
            } else {
                1.0 / words.len() as f64
            };
            // Another thread may be setting other weights, which need not be within this total.
            let prior = (share as f32).min(1.0).to_bits();
            word.store(weight << 32 | u64::from(prior), Ordering::Relaxed);
        }
        Ok(())
    }

    /// Gives `children` that no other thread can see the softmax of their `logits`, which are finite, and are used up.
    #[cfg(feature = "std")]
    #[inline(always)]
    pub fn set_logits(self, children: Range<usize>, logits: &mut std::vec::Vec<f32>) {
        /// Joins all the lanes, in the same order on every instruction set.
        #[inline(always)]
        fn across(vectors: &[[f32; 8]], join: impl Fn(f32, f32) -> f32) -> f32 {
            let mut all = vectors[0];
            for more in &vectors[1..] {
                (0..8).for_each(|lane| all[lane] = join(all[lane], more[lane]));
            }
            (0..4).for_each(|lane| all[lane] = join(all[lane], all[lane + 4]));
            join(join(all[0], all[2]), join(all[1], all[3]))
        }
        logits.extend_from_slice(&[f32::NEG_INFINITY; 7]);
        let vectors = logits.as_chunks_mut::<8>().0;
        let greatest = across(vectors, |a, b| if a > b { a } else { b });
        for vector in &mut *vectors {
            (0..8).for_each(|lane| vector[lane] = crate::math::exp(vector[lane] - greatest));
        }
        let share = 1.0 / across(vectors, |a, b| a + b);
        for (word, weight) in self.0[children].iter().zip(&*logits) {
            word.store((weight * share).to_bits().into(), Ordering::Relaxed);
        }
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
