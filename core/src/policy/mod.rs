//! The rules for choosing which of a node's children to search.

pub(crate) mod choice;
mod guided;
mod gumbel;
pub(crate) mod halving;
mod improvement;
mod minimax;
mod normalised;
mod puct;
mod rave;
pub(crate) mod scattered;
pub(crate) mod score;
mod shortlist;
mod single_player;
mod tournament;
mod uct;
mod widening;

pub use choice::Choice;
pub use guided::Guided;
pub use gumbel::Gumbel;
pub use minimax::Minimax;
pub use normalised::Normalised;
pub use puct::Puct;
pub use rave::Rave;
pub use shortlist::Shortlist;
pub use single_player::{Sem, SpMcts};
pub use uct::Uct;
pub use widening::Widening;

use crate::tree::{Columns, TreeError};

/// What a [`Policy`] knows of one child, from the point of view of the player who chooses.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Child {
    /// Its visits, pending ones included. Long after the pool has filled, each counts for less than
    /// 1, which keeps the search exploring.
    pub visits: f32,
    /// Its mean reward, scaled to 0..1; 0 without visits. With [`MOMENTS`](Policy::MOMENTS) it is
    /// the raw mean of the finished playouts, and minus infinity while there are none.
    pub mean: f32,
    /// The variance of its raw rewards if the policy has [`MOMENTS`](Policy::MOMENTS), and
    /// otherwise 0. It is never negative or NaN.
    pub variance: f32,
    /// Its prior if the policy has [`PRIORS`](Policy::PRIORS), and otherwise 0.
    pub prior: f32,
    /// Its parent's [visits](Parent::visits).
    pub parent_visits: f32,
    /// The number of its parent's children.
    pub siblings: f32,
    /// If the policy has [`SIBLING_MEAN`](Policy::SIBLING_MEAN), the [`mean`](Child::mean) of all those
    /// children together; and otherwise 0.
    pub sibling_mean: f32,
    /// If the policy has [`AMAF`](Policy::AMAF), the finished playouts through its parent in which the
    /// chooser was the first to make its move, at once or later; and otherwise 0.
    pub amaf_visits: f32,
    /// The mean reward of those, scaled to 0..1; 0 without any.
    pub amaf_mean: f32,
    /// If the policy has [`MINIMAX`](Policy::MINIMAX), its minimax value, scaled to 0..1. Otherwise, and while it has none, this is
    /// its [`mean`](Child::mean).
    pub minimax: f32,
}

impl Child {
    const UNTRIED: Child = Child {
        visits: 0.0,
        mean: 0.0,
        variance: 0.0,
        prior: 0.0,
        parent_visits: 0.0,
        siblings: 0.0,
        sibling_mean: 0.0,
        amaf_visits: 0.0,
        amaf_mean: 0.0,
        minimax: 0.0,
    };
}

/// What a [`Policy`] knows of the node whose children it scores.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Parent {
    /// Its visits, counted as [a child's](Child::visits) are: at least 1.
    pub visits: f32,
    /// The variance of all its children's playouts together, as in [`Child::variance`].
    pub variance: f32,
}

/// A rule for choosing among siblings: the highest score is searched, and the first of equals.
///
/// [`score`](Policy::score) runs on many children at once in vector registers, if it is inlined and
/// plain arithmetic.
///
/// A policy of your own may wrap another, but not [`Gumbel`], [`Normalised`] or [`Shortlist`], which would lose their effect.
pub trait Policy: Copy {
    /// Whether scores use [`Child::prior`], which costs 8 more bytes a slot. Siblings start with
    /// [the game's](crate::Game::priors), scaled to sum to 1, until an evaluator
    /// [sets them](crate::Leaves::set_priors), or the caller does
    /// [at the root](crate::Tree::set_root_priors).
    const PRIORS: bool = false;

    /// Whether scores use all-moves-as-first counts, which cost 8 more bytes a slot, and make the
    /// evaluator record [`Traces`](crate::Traces). It does not go with [`MOMENTS`](Policy::MOMENTS).
    const AMAF: bool = false;

    /// Whether scores use raw rewards and their variance, which costs 16 more bytes a slot. The
    /// game's [range](crate::Game::reward_range) is then not used, so it need not be known. A
    /// pending playout counts as a visit, but not as a loss.
    const MOMENTS: bool = false;

    /// Whether scores use [`Child::sibling_mean`]. It does not go with [`MOMENTS`](Policy::MOMENTS).
    const SIBLING_MEAN: bool = false;

    /// Whether scores use [`Child::minimax`], which costs 8 more bytes a slot. It needs [`PRIORS`](Policy::PRIORS) and two players,
    /// and does not go with [`MOMENTS`](Policy::MOMENTS).
    const MINIMAX: bool = false;

    /// Whether every child gets one visit before any is scored.
    const TRIES_ALL_FIRST: bool = true;

    /// The part of the score that depends only on the parent. It is worked out once and passed to
    /// [`score`](Policy::score).
    fn parent_term(&self, parent: Parent) -> f32;

    /// The score of one child.
    fn score(&self, parent_term: f32, child: Child) -> f32;

    /// Checks the policy's parameters when a tree is made.
    fn check(&self) -> Result<(), TreeError> {
        Ok(())
    }

    /// What the constants ask for.
    #[doc(hidden)]
    const COLUMNS: Columns = Columns::of::<Self>();

    // The search reaches a policy only through the methods below. So one that is picked at run
    // time can replace them, and a game's search is then compiled once for all policies.

    #[inline(always)]
    #[doc(hidden)]
    fn columns(&self) -> Columns {
        Self::COLUMNS
    }

    /// The policy itself, if it is that one.
    #[inline(always)]
    #[doc(hidden)]
    fn gumbel(&self) -> Option<Gumbel> {
        None
    }

    /// What [`Normalised::seen`] was given.
    #[inline(always)]
    #[doc(hidden)]
    fn seen_values(&self) -> (f32, f32) {
        (f32::MAX, f32::MIN)
    }

    /// [`TRIES_ALL_FIRST`](Policy::TRIES_ALL_FIRST).
    #[inline(always)]
    #[doc(hidden)]
    fn tries_all_first(&self) -> bool {
        Self::TRIES_ALL_FIRST
    }

    /// Scores the children of one node, and shares a packet among them.
    #[inline(always)]
    #[doc(hidden)]
    fn share(&self, choice: &mut Choice<'_>) -> usize {
        choice.by_scores(*self)
    }
}

impl Columns {
    pub(crate) const fn of<P: Policy>() -> Columns {
        let scaled = P::AMAF || P::SIBLING_MEAN || P::MINIMAX;
        assert!(
            !(scaled && P::MOMENTS),
            "MOMENTS goes with none of AMAF, SIBLING_MEAN and MINIMAX"
        );
        assert!(P::PRIORS || !P::MINIMAX, "MINIMAX needs PRIORS");
        let (moments, squares) = (P::MOMENTS, P::MOMENTS);
        Columns {
            priors: P::PRIORS,
            amaf: P::AMAF,
            minimax: P::MINIMAX,
            moments,
            squares,
            estimates: false,
            notes: 0,
            bounds: false,
            shortlist: 0,
            shortlist_visits: 0,
        }
    }
}
