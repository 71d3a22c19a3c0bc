//! The policy that learns of a move from playouts that made it later.

use super::{Child, Parent, Policy};
use crate::error::TreeError;
use crate::math::{ln, sqrt};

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
