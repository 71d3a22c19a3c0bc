//! Scaling raw rewards by the least and the greatest values seen.

use super::shortlist::must_be_outermost;
use super::{Child, Choice, Parent, Policy};
use crate::error::TreeError;
use crate::sync::Ordering;
use crate::tree::Columns;
use crate::tree::columns::Bounds;
use crate::tree::stats::Packing;

/// Lets a policy such as [`Uct`](crate::Uct) or [`Puct`](crate::Puct) work where no range of rewards is
/// known, as with [rewards along the way](crate::Game::STEP_REWARDS).
///
/// The tree sums raw rewards, and no reward is clamped or rounded. The policy sees each mean scaled to 0..1 by the
/// least and the greatest values backed up since the root was set, after Julian Schrittwieser and others, *Mastering
/// Atari, Go, Chess and Shogi by Planning with a Learned Model*. A pending playout counts as a visit, but not as a
/// loss.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Normalised<P> {
    policy: P,
    least: f32,
    greatest: f32,
}

impl<P> Normalised<P> {
    /// The `policy` may not have [`AMAF`](Policy::AMAF), [`MINIMAX`](Policy::MINIMAX) or [`MOMENTS`](Policy::MOMENTS), or its tree does not compile:
    ///
    /// ```compile_fail,E0080
    /// use pleach_core::{Minimax, Normalised, Policy, Puct};
    ///
    /// Normalised::new(Minimax::new(Puct::default(), 0.5)).check().ok();
    /// ```
    pub const fn new(policy: P) -> Self {
        Normalised { policy, least: f32::MAX, greatest: f32::MIN }
    }

    /// Starts as if these two finite values had been seen, so that small differences are not blown up.
    #[must_use]
    pub const fn seen(mut self, one: f32, other: f32) -> Self {
        (self.least, self.greatest) = if one > other { (other, one) } else { (one, other) };
        self
    }
}

impl<P: Default> Default for Normalised<P> {
    fn default() -> Self {
        Normalised::new(P::default())
    }
}

impl<P: Policy> Policy for Normalised<P> {
    const PRIORS: bool = P::PRIORS;
    const MOMENTS: bool = true;
    const TRIES_ALL_FIRST: bool = P::TRIES_ALL_FIRST;
    const COLUMNS: Columns =
        Columns { squares: false, notes: Bounds::NOTES, bounds: true, ..Columns::of::<Self>() };

    #[inline(always)]
    fn parent_term(&self, parent: Parent) -> f32 {
        self.policy.parent_term(parent)
    }

    #[inline(always)]
    fn score(&self, parent_term: f32, child: Child) -> f32 {
        self.policy.score(parent_term, child)
    }

    fn check(&self) -> Result<(), TreeError> {
        const {
            let reads_more = P::AMAF || P::MINIMAX || P::MOMENTS;
            assert!(!reads_more, "only a policy of scaled means can be normalised");
        };
        for seen in [self.least, self.greatest] {
            TreeError::require(seen.is_finite(), "a value that was seen", "finite", seen)?;
        }
        const { must_be_outermost::<P>() };
        self.policy.check()
    }

    #[inline(always)]
    fn seen_values(&self) -> (f32, f32) {
        (self.least, self.greatest)
    }

    /// Makes the words that a tree of scaled rewards would have, and lets the inner policy choose by those.
    #[inline(always)]
    fn share(&self, choice: &mut Choice<'_>) -> usize {
        let (pool, children) = (choice.share.pool, choice.share.children.first.clone());
        let (words, means) = choice.words.split_at_mut(children.len());
        let (mut least, mut greatest, mut all_visits) = (self.least, self.greatest, 0);
        let (mut sum, mut weight) = (0.0, 0.0);
        for ((word, mean), slot) in words.iter_mut().zip(&mut *means).zip(children) {
            let stats = pool.stats[slot].load(Ordering::Relaxed);
            let (visits, own) = (stats as u32, pool.moments.mean(slot, stats));
            (*word, *mean) = (visits.into(), own.unwrap_or(f64::NAN).to_bits());
            all_visits += *word;
            if let Some(own) = own {
                (least, greatest) = (least.min(own as f32), greatest.max(own as f32));
                (sum, weight) = (sum + own * f64::from(visits), weight + f64::from(visits));
            }
        }
        // The siblings' own means count too, since a kept tree has those before it has bounds.
        let seen = pool.moments.bounds.get();
        let (least, greatest) = (f64::from(least.min(seen.0)), f64::from(greatest.max(seen.1)));

        // The finest units in which the siblings' sums fit one word.
        let resolution = (2 * (all_visits as u32 | 1).leading_zeros()).min(16);
        let packing = Packing::new(resolution, false);
        let scale = if greatest > least { 1.0 / (greatest - least) } else { 0.0 };
        for (word, &mean) in words.iter_mut().zip(&*means).filter(|(visits, _)| **visits > 0) {
            // Until a playout of it has ended, a child has its siblings' mean.
            let mean = Some(f64::from_bits(mean)).filter(|mean| !mean.is_nan());
            let scaled = ((mean.unwrap_or(sum / weight) - least) * scale).clamp(0.0, 1.0);
            let units = scaled * (*word << resolution) as f64 + 0.5;
            *word = packing.pack(units as u64, *word as u32);
        }
        choice.by_copied_scores(self.policy, packing)
    }
}
