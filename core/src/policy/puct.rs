//! The policy of searches that are led by a network.

use super::{Child, Parent, Policy};
use crate::error::TreeError;
use crate::math::sqrt;

/// `mean + exploration * prior * sqrt(N) / (n + 1)`, where the parent has `N` visits and the child `n`,
/// as in AlphaZero.
///
/// An untried child has the mean of its siblings, which suits any number of players, and positions that
/// are won or lost. A move whose prior is 0 may never be tried.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Puct {
    exploration: f32,
}

impl Puct {
    /// The constant is finite and not negative, and 1.25 by default. Means are scaled to 0..1, so halve
    /// one that was tuned for values of -1 to 1.
    pub const fn new(exploration: f32) -> Self {
        Puct { exploration }
    }
}

impl Default for Puct {
    fn default() -> Self {
        Puct::new(1.25)
    }
}

impl Policy for Puct {
    const PRIORS: bool = true;
    const SIBLING_MEAN: bool = true;
    const TRIES_ALL_FIRST: bool = false;

    #[inline(always)]
    fn parent_term(&self, parent: Parent) -> f32 {
        self.exploration * sqrt(parent.visits)
    }

    #[inline(always)]
    fn score(&self, parent_term: f32, child: Child) -> f32 {
        let mean = if child.visits > 0.0 { child.mean } else { child.sibling_mean };
        mean + parent_term * child.prior / (child.visits + 1.0)
    }

    fn check(&self) -> Result<(), TreeError> {
        TreeError::require_non_negative("exploration", self.exploration)
    }
}
