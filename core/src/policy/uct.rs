//! The policy of the textbooks.

use super::{Child, Parent, Policy};
use crate::error::TreeError;
use crate::math::{ln, sqrt};

/// Upper confidence bounds for trees: `mean + exploration * sqrt(ln N / n)`, where the parent has
/// `N` visits and the child `n`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Uct {
    exploration: f32,
}

impl Uct {
    /// UCT with this exploration constant, which is finite and not negative. The default is 0.5.
    pub const fn new(exploration: f32) -> Self {
        Uct { exploration }
    }
}

impl Default for Uct {
    fn default() -> Self {
        Uct::new(0.5)
    }
}

impl Policy for Uct {
    #[inline(always)]
    fn parent_term(&self, parent: Parent) -> f32 {
        ln(parent.visits)
    }

    #[inline(always)]
    fn score(&self, ln_parent: f32, child: Child) -> f32 {
        child.mean + self.exploration * sqrt(ln_parent / child.visits)
    }

    fn check(&self) -> Result<(), TreeError> {
        TreeError::require_non_negative("exploration", self.exploration)
    }
}
