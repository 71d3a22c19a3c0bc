//! Leading another policy by the game's priors.

use super::shortlist::must_be_outermost;
use super::{Child, Parent, Policy};
use crate::error::TreeError;
use crate::math::{rough_log2, sqrt};

/// Another policy, led by the game's [priors](crate::Game::priors): a move whose prior is twice the
/// average gains `weight / sqrt(n + 1)`, one of four times gains twice that, and one of half loses as
/// much. Untried moves are scored too, as if they had one draw.
///
/// It is for policies whose means are scaled to 0..1, such as [`Uct`](crate::Uct) and [`Rave`](crate::Rave).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Guided<P> {
    policy: P,
    weight: f32,
    bias: f32,
}

impl<P> Guided<P> {
    /// `weight` is finite and not negative. Values from 0.05 to 0.5 are usual.
    pub const fn new(policy: P, weight: f32) -> Self {
        Guided { policy, weight, bias: 0.0 }
    }

    /// A move with the prior `p` also gains `bias * p / sqrt(n + 1)`. That favours the few likeliest moves, and so suits priors that are learned
    /// chances rather than rules of thumb. It is finite and not negative, and 0 by default; 1 to 2 is usual.
    #[must_use]
    pub const fn with_bias(mut self, bias: f32) -> Self {
        self.bias = bias;
        self
    }
}

impl<P: Policy> Policy for Guided<P> {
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
    fn score(&self, parent_term: f32, mut child: Child) -> f32 {
        // However low its prior, a move is tried in the end.
        let doublings = rough_log2((child.prior * child.siblings).max(1.0 / 1024.0));
        let bias = (self.weight * doublings + self.bias * child.prior) / sqrt(child.visits + 1.0);
        if P::TRIES_ALL_FIRST {
            child.mean = (child.mean * child.visits + 0.5) / (child.visits + 1.0);
            child.visits += 1.0;
        }
        self.policy.score(parent_term, child) + bias
    }

    fn check(&self) -> Result<(), TreeError> {
        const { assert!(!P::MOMENTS, "priors cannot guide a policy of raw rewards") };
        TreeError::require_non_negative("the priors' weight", self.weight)?;
        TreeError::require_non_negative("the priors' bias", self.bias)?;
        const { must_be_outermost::<P>() };
        self.policy.check()
    }
}
