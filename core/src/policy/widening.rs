//! Letting a node's moves in one by one, as it gets visits.

use super::shortlist::must_be_outermost;
use super::{Child, Parent, Policy};
use crate::error::TreeError;
use crate::math::rough_log2;

/// Another policy, with progressive widening: it chooses only among the moves whose [priors](crate::Game::priors) are
/// high enough for the node's visits. A move with the prior `p` is let in once `p * (N + 1) >= visits`, where its parent has `N`.
///
/// So a young node spends its playouts on its few likeliest moves, and an old one tries them all. If no move that is let in
/// can be chosen, the one with the highest prior is. So unless `visits` is 0, a prior of 0 keeps a move out until all others are
/// [proved](crate::Proof) lost.
///
/// It pays where there are many moves and the priors are good. With equal priors it only does harm. After Guillaume Chaslot and
/// others, *Progressive Strategies for Monte-Carlo Tree Search*.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Widening<P> {
    policy: P,
    visits: f32,
}

impl<P> Widening<P> {
    /// A move is let in once its share of the node's visits would be so many `visits`. That is finite and not negative. A quarter is usual.
    pub const fn new(policy: P, visits: f32) -> Self {
        Widening { policy, visits }
    }
}

impl<P: Policy> Policy for Widening<P> {
    const PRIORS: bool = true;
    const AMAF: bool = P::AMAF;
    const SIBLING_MEAN: bool = P::SIBLING_MEAN;
    const MINIMAX: bool = P::MINIMAX;
    const TRIES_ALL_FIRST: bool = false;

    #[inline(always)]
    fn parent_term(&self, parent: Parent) -> f32 {
        self.policy.parent_term(parent)
    }

    #[inline(always)]
    fn score(&self, parent_term: f32, child: Child) -> f32 {
        let is_untried = P::TRIES_ALL_FIRST && child.visits == 0.0;
        let score = if is_untried { f32::INFINITY } else { self.policy.score(parent_term, child) };
        let is_in = child.prior * (child.parent_visits + 1.0) >= self.visits;
        // Means are scaled to 0..1, so this is below any score.
        if is_in { score } else { rough_log2(child.prior) - 1000.0 }
    }

    fn check(&self) -> Result<(), TreeError> {
        const { assert!(!P::MOMENTS, "a policy of raw rewards cannot be widened") };
        TreeError::require_non_negative("the widening", self.visits)?;
        const { must_be_outermost::<P>() };
        self.policy.check()
    }
}
