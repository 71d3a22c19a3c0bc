//! Policies that know something of a move before it is tried.

use crate::math::{ln, rough_log2, sqrt};
use crate::{Child, Parent, Policy, TreeError};

/// Rapid action value estimation, after Sylvain Gelly and David Silver, *Monte-Carlo tree search and
/// rapid action value estimation in computer Go*. The game must [number](crate::Game::move_number)
/// its moves.
///
/// A child's mean is blended with its all-moves-as-first mean, whose `m` playouts count as
/// `m * equivalence / (m + equivalence)` of its own, and with one draw. To that is added
/// `exploration * sqrt(ln N / (n + 1))`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rave {
    exploration: f32,
    equivalence: f32,
}

impl Rave {
    /// Both are finite and not negative. The defaults are 0.05 and 1,000.
    pub const fn new(exploration: f32, equivalence: f32) -> Self {
        Rave { exploration, equivalence }
    }
}

impl Default for Rave {
    fn default() -> Self {
        Rave::new(0.05, 1000.0)
    }
}

impl Policy for Rave {
    const AMAF: bool = true;
    const TRIES_ALL_FIRST: bool = false;

    #[inline(always)]
    fn parent_term(&self, parent: Parent) -> f32 {
        self.exploration * sqrt(ln(parent.visits))
    }

    #[inline(always)]
    fn score(&self, parent_term: f32, child: Child) -> f32 {
        let Child { visits, mean, amaf_visits, amaf_mean, .. } = child;
        let borrowed = amaf_visits * (self.equivalence / (amaf_visits + self.equivalence).max(1.0));
        (mean * visits + amaf_mean * borrowed + 0.5) / (visits + borrowed + 1.0)
            + parent_term / sqrt(visits + 1.0)
    }

    fn check(&self) -> Result<(), TreeError> {
        TreeError::require_non_negative("exploration", self.exploration)?;
        TreeError::require_non_negative("RAVE's equivalence", self.equivalence)
    }
}

/// Another policy, led by the game's [priors](crate::Game::priors): a move whose prior is twice the
/// average gains `weight / sqrt(n + 1)`, one of four times gains twice that, and one of half loses as
/// much. Untried moves are scored too, as if they had one draw.
///
/// It is for policies whose means are scaled to 0..1, such as [`Uct`](crate::Uct) and [`Rave`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Guided<P> {
    policy: P,
    weight: f32,
}

impl<P> Guided<P> {
    /// `weight` is finite and not negative. Values from 0.05 to 0.5 are usual.
    pub const fn new(policy: P, weight: f32) -> Self {
        Guided { policy, weight }
    }
}

impl<P: Policy> Policy for Guided<P> {
    const PRIORS: bool = true;
    const AMAF: bool = P::AMAF;
    const SIBLING_MEAN: bool = P::SIBLING_MEAN;
    const TRIES_ALL_FIRST: bool = false;

    #[inline(always)]
    fn parent_term(&self, parent: Parent) -> f32 {
        self.policy.parent_term(parent)
    }

    #[inline(always)]
    fn score(&self, parent_term: f32, mut child: Child) -> f32 {
        // However low its prior, a move is tried in the end.
        let doublings = rough_log2((child.prior * child.siblings).max(1.0 / 1024.0));
        let bias = self.weight * doublings / sqrt(child.visits + 1.0);
        if P::TRIES_ALL_FIRST {
            child.mean = (child.mean * child.visits + 0.5) / (child.visits + 1.0);
            child.visits += 1.0;
        }
        self.policy.score(parent_term, child) + bias
    }

    fn check(&self) -> Result<(), TreeError> {
        const { assert!(!P::MOMENTS, "priors cannot guide a policy of raw rewards") };
        TreeError::require_non_negative("the priors' weight", self.weight)?;
        self.policy.check()
    }
}
