//! The columns that only some trees have. Each file holds its column's layout, and how that is written,
//! read for scoring, and kept.
//!
//! A column has one word for each slot of the pool, or none at all if it is absent.

mod amaf;
mod codes;
mod moments;
mod priors;

pub(crate) use amaf::Amaf;
pub(crate) use codes::Codes;
pub(crate) use moments::Moments;
pub(crate) use priors::Priors;

use crate::game::Move;

/// The columns that a policy reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub struct Columns {
    pub priors: bool,
    pub amaf: bool,
    pub moments: bool,
}

impl Columns {
    /// The words of one slot, with its statistics, its link and its move.
    #[inline(always)]
    pub const fn slot_words<M: Move>(self) -> usize {
        2 + M::WIDE as usize + self.priors as usize + self.amaf as usize + 2 * self.moments as usize
    }
}
