//! The columns that only some trees have. Each file holds its column's layout, and how that is written,
//! read for scoring, and kept.
//!
//! A column has one word for each slot of the pool, or none at all if it is absent.

mod amaf;
mod bounds;
mod codes;
mod estimates;
mod gains;
mod minimax;
mod moments;
mod offers;
mod priors;

pub(crate) use amaf::Amaf;
pub(crate) use bounds::Bounds;
pub(crate) use codes::Codes;
pub(crate) use estimates::Estimates;
pub(crate) use gains::{Gain, Gains};
pub(crate) use minimax::Minimax;
pub(crate) use moments::Moments;
pub(crate) use offers::Offers;
pub(crate) use priors::Priors;

use crate::game::{Game, Move};

/// The columns that a policy reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub struct Columns {
    pub priors: bool,
    pub amaf: bool,
    pub minimax: bool,
    pub moments: bool,
    /// Whether those include the sums of squares.
    pub squares: bool,
    pub estimates: bool,
    /// No column, but so many words that the policy keeps for the whole tree.
    pub notes: u32,
    /// Whether those are the bounds of the rewards.
    pub bounds: bool,
    /// No column either: the moves of a [`Shortlist`](crate::Shortlist), or 0; and the visits for which it lasts.
    pub shortlist: u16,
    pub shortlist_visits: u32,
}

impl Columns {
    /// The words of one slot, with its statistics, its link and its move.
    #[inline(always)]
    pub const fn slot_words<G: Game>(self) -> usize {
        let of_game = G::Move::WIDE as usize + Offers::columns::<G>() + Gains::columns::<G>();
        let raw = self.moments as usize + self.squares as usize + self.estimates as usize;
        2 + of_game + self.priors as usize + self.amaf as usize + self.minimax as usize + raw
    }

    /// The bytes of a tree that has so many `slots`.
    #[inline(always)]
    pub const fn bytes<G: Game>(self, slots: usize) -> usize {
        (slots * self.slot_words::<G>() + self.notes as usize) * 8
    }
}
