//! Mixing a minimax value into the mean.

use super::shortlist::must_be_outermost;
use super::{Child, Parent, Policy};
use crate::error::TreeError;

/// Another policy, whose means are mixed with minimax values: `(1 - weight) * mean + weight * minimax`.
///
/// A leaf's minimax value is its first reward, and any other node's is that of its best child. So a refutation counts in full as soon as it is
/// found, where a mean would take many playouts to follow. An untried move is valued by how its [prior](crate::Game::priors) compares with the best.
/// A chance event has the mean of its outcomes' values.
///
/// It is for two players whose rewards add up to a constant, and for an evaluator that estimates positions well. One random playout is too
/// noisy a value. It costs 8 more bytes a slot, and 8 for the priors.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Minimax<P> {
    policy: P,
    weight: f32,
}

impl<P> Minimax<P> {
    /// `weight` is from 0 to 1. A half is usual.
    pub const fn new(policy: P, weight: f32) -> Self {
        Minimax { policy, weight }
    }
}

impl<P: Policy> Policy for Minimax<P> {
    const PRIORS: bool = true;
    const AMAF: bool = P::AMAF;
    const SIBLING_MEAN: bool = P::SIBLING_MEAN;
    const MINIMAX: bool = true;
    const TRIES_ALL_FIRST: bool = P::TRIES_ALL_FIRST;

    #[inline(always)]
    fn parent_term(&self, parent: Parent) -> f32 {
        self.policy.parent_term(parent)
    }

    #[inline(always)]
    fn score(&self, parent_term: f32, mut child: Child) -> f32 {
        child.mean += self.weight * (child.minimax - child.mean);
        self.policy.score(parent_term, child)
    }

    fn check(&self) -> Result<(), TreeError> {
        const { assert!(!P::MOMENTS, "a policy of raw rewards has no minimax values") };
        let fits = (0.0..=1.0).contains(&self.weight);
        TreeError::require(fits, "the minimax weight", "0 to 1", self.weight)?;
        const { must_be_outermost::<P>() };
        self.policy.check()
    }
}
