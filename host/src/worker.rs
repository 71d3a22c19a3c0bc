//! What one thread keeps from run to run.

use std::task::Poll;

use crate::dispatch::Available;
use crate::{Cause, Error, Evaluator, Game, Leaves, Rng, Stream, Waypoints};

/// An evaluator that a thread can own, and whose errors a search can return.
pub trait ThreadEvaluator<G: Game>: Evaluator<G, Error: Into<Cause>> + Send {}

impl<G: Game, E> ThreadEvaluator<G> for E where E: Evaluator<G, Error: Into<Cause>> + Send {}

/// A position that threads can share: any that is `Send` and `Sync`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be shared among threads",
    label = "it or its move holds something like an `Rc` or a `RefCell`",
    note = "to search on the calling thread alone, call `run_here` in place of `run`"
)]
pub trait Shareable: Send + Sync {}

#[diagnostic::do_not_recommend]
impl<G: Send + Sync> Shareable for G {}

/// Each is on cache lines of its own.
#[repr(align(128))]
pub(crate) struct Worker<E> {
    pub rng: Stream,
    pub evaluator: OnSet<E>,
}

/// An evaluator whose inlined code, such as a game's own playouts, is compiled for each
/// instruction set.
pub(crate) struct OnSet<E>(pub E, pub Available);

impl<G: Game, E: Evaluator<G, Error: Into<Cause>>> Evaluator<G> for OnSet<E> {
    type Error = Error;

    #[inline(never)]
    fn submit(&mut self, leaves: Leaves<'_, G>, rng: &mut impl Rng) -> Result<Poll<()>, Error> {
        let answer = self.1.run(
            #[inline(always)]
            || self.0.submit(leaves, rng),
        );
        answer.map_err(|error| Error::Evaluator(error.into()))
    }

    fn poll(&mut self, leaves: Leaves<'_, G>) -> Result<Poll<()>, Error> {
        self.0.poll(leaves).map_err(|error| Error::Evaluator(error.into()))
    }

    #[inline(always)]
    fn examine(&mut self, waypoints: Waypoints<'_, G>) {
        self.0.examine(waypoints);
    }

    fn playout_moves(
        &mut self,
        position: &mut G,
        rng: &mut impl Rng,
        each: impl FnMut(G::Move),
    ) -> Option<G::Rewards> {
        self.0.playout_moves(position, rng, each)
    }
}
