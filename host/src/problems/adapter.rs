//! What [`AnySearch`](super::AnySearch) needs of each kind of problem.

use std::convert::Infallible;
use std::task::Poll;

use crate::{Error, Evaluator, Game, Leaves, Policy, Rng, Search};

/// A [`Game`] that stands for a problem of yours: a [`Listed`](super::Listed), a [`Dealt`](super::Dealt) or a
/// [`Sampled`](super::Sampled). No other type can be one.
pub trait Adapter: Game + Sealed {
    /// Your position.
    type Problem: Clone;
    /// Your move.
    type Named: Clone;

    #[doc(hidden)]
    fn problem(&self) -> &Self::Problem;

    /// The next root of the same search.
    #[doc(hidden)]
    fn with(&self, problem: Self::Problem) -> Self;

    /// Checks a new root, of a search that has this `seed`.
    #[doc(hidden)]
    fn prepare(&mut self, seed: u64) -> Result<(), Error>;

    #[doc(hidden)]
    fn name(&self, mv: Self::Move) -> Self::Named;

    /// Plays a move of a report's line. Returns false if nobody can know the position that follows.
    #[doc(hidden)]
    fn follow(&mut self, mv: Self::Move) -> bool;

    /// Whether its moves are a sample, so that those which were never tried are not worth reporting.
    #[doc(hidden)]
    fn is_sampling(&self) -> bool {
        false
    }

    /// What it is worth, where `estimate` values a problem that is not over.
    #[doc(hidden)]
    fn value(
        &mut self,
        estimate: impl FnMut(&Self::Problem) -> Self::Rewards,
        rng: &mut impl Rng,
    ) -> Self::Rewards;

    #[doc(hidden)]
    fn advance<P: Policy, E>(
        search: &mut Search<Self, P, E>,
        moves: &[Self::Named],
    ) -> Result<(), Error>;
}

/// No other crate can name it.
pub trait Sealed {}

/// The evaluator of an [`AnySearch`](super::AnySearch) that values its leaves by a function.
#[derive(Clone, Copy, Debug)]
pub struct Estimated<F>(pub(super) F);

impl<A: Adapter, F: FnMut(&A::Problem) -> A::Rewards> Evaluator<A> for Estimated<F> {
    type Error = Infallible;

    #[inline]
    fn submit(
        &mut self,
        leaves: Leaves<'_, A>,
        rng: &mut impl Rng,
    ) -> Result<Poll<()>, Infallible> {
        let (positions, rewards) = leaves.into_parts();
        for (position, rewards) in positions.iter_mut().zip(rewards) {
            *rewards = position.value(&mut self.0, rng);
        }
        Ok(Poll::Ready(()))
    }
}
