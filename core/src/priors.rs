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

use crate::pool::Pool;
use crate::sync::Ordering;
use crate::{Game, Move, TreeError, Turn};

fn is_weight(weight: f32) -> bool {
    weight.is_finite() && weight >= 0.0
}

impl Pool<'_> {
    /// Shares the priors of `children` by their `weight`s, if the pool has that column.
    #[inline(always)]
    pub fn set_priors<M: Move>(
        &self,
        children: Range<usize>,
        mut weight: impl FnMut(M) -> f32,
    ) -> Result<(), TreeError> {
        let (words, mut total) = (self.priors.get(children.clone()).unwrap_or_default(), 0.0);
        for (word, child) in words.iter().zip(children) {
            let weight = weight(self.last_move(child));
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

    /// Gives `children`, whose moves are written, the game's priors.
    #[inline(always)]
    pub fn weigh<G: Game>(&self, children: Range<usize>, position: &G) -> Result<(), TreeError> {
        let Turn::Player(_) = position.turn() else { return Ok(()) };
        let mut prior = position.priors();
        self.set_priors(children, |mv| {
            Some(prior(mv)).filter(|&weight| is_weight(weight)).unwrap_or(0.0)
        })
    }
}
