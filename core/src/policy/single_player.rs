//! Policies for scores whose range is not known, as in puzzles.

use super::{Child, Parent, Policy};
use crate::error::TreeError;
use crate::math::{ln, sqrt};

/// The mean plus `sigma` standard errors: `mean + sigma * deviation / sqrt(n)`, from Kamil Rocki,
/// *Large Scale Monte Carlo Tree Search on GPU*. It has no constant in the units of the score, and
/// serves games of any number of players.
///
/// A child whose first playouts happen to agree would have no error, and never be tried again. So
/// its variance is taken to be at least the parent's times `ln N / n`, which fades as the child is
/// tried and grows while it is not.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sem {
    sigma: f32,
    first_playouts: u32,
}

impl Sem {
    /// Each child gets `first_playouts`, at least 1, before its score counts. `sigma` is finite and
    /// not negative. The default is 3 for both.
    pub const fn new(sigma: f32, first_playouts: u32) -> Self {
        Sem { sigma, first_playouts }
    }
}

impl Default for Sem {
    fn default() -> Self {
        Sem::new(3.0, 3)
    }
}

impl Policy for Sem {
    const MOMENTS: bool = true;

    #[inline(always)]
    fn parent_term(&self, parent: Parent) -> f32 {
        parent.variance * ln(parent.visits)
    }

    #[inline(always)]
    fn score(&self, parent_term: f32, child: Child) -> f32 {
        // While all of the parent's playouts agree, nothing tells the scale. Then siblings take
        // turns, as their means are equal too.
        if child.visits < self.first_playouts as f32 {
            f32::INFINITY
        } else if parent_term == 0.0 {
            -child.visits
        } else {
            let variance = child.variance.max(parent_term / child.visits);
            child.mean + self.sigma * sqrt(variance / child.visits)
        }
    }

    fn check(&self) -> Result<(), TreeError> {
        TreeError::require(self.first_playouts > 0, "the first playouts", "1 or more", 0)?;
        TreeError::require_non_negative("sigma", self.sigma)
    }
}

/// Single-player MCTS, after Maarten Schadd and others, as Rocki gives it:
/// `mean + exploration * sqrt(ln N / n) + sqrt(variance + d / n)`, all in the units of the score.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SpMcts {
    exploration: f32,
    d: f32,
}

impl SpMcts {
    /// Both are finite and not negative. The defaults, 0.5 and 10,000, are for scores like those of
    /// SameGame.
    pub const fn new(exploration: f32, d: f32) -> Self {
        SpMcts { exploration, d }
    }
}

impl Default for SpMcts {
    fn default() -> Self {
        SpMcts::new(0.5, 10_000.0)
    }
}

impl Policy for SpMcts {
    const MOMENTS: bool = true;

    #[inline(always)]
    fn parent_term(&self, parent: Parent) -> f32 {
        ln(parent.visits)
    }

    #[inline(always)]
    fn score(&self, ln_parent: f32, child: Child) -> f32 {
        let spread = sqrt(child.variance + self.d / child.visits);
        child.mean + self.exploration * sqrt(ln_parent / child.visits) + spread
    }

    fn check(&self) -> Result<(), TreeError> {
        TreeError::require_non_negative("exploration", self.exploration)?;
        TreeError::require_non_negative("SP-MCTS's D", self.d)
    }
}
