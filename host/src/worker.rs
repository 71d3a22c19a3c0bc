//! What one thread keeps from run to run.

use std::task::Poll;

use pleach_core::{SearchError, Stream};

use crate::dispatch::Available;
use crate::run::Run;
use crate::stages::Shift;
use crate::{Batch, Cause, Error, Evaluator, Game, Heap, Leaves, Policy, Rng};

/// An evaluator that a thread can own, and whose errors a search can return.
pub trait ThreadEvaluator<G: Game>: Evaluator<G, Error: Into<Cause>> + Send {}

impl<G: Game, E> ThreadEvaluator<G> for E where E: Evaluator<G, Error: Into<Cause>> + Send {}

/// Each is on cache lines of its own.
#[repr(align(128))]
pub(crate) struct Worker<E> {
    pub rng: Stream,
    pub evaluator: OnSet<E>,
}

impl<E> Worker<E> {
    /// Runs core's loop.
    #[inline(never)]
    pub fn search<G: Game, P: Policy>(
        &mut self,
        batch: &mut Batch<'_, G, P, Heap>,
        shift: Shift<'_>,
    ) -> Result<(), Error>
    where
        E: ThreadEvaluator<G>,
    {
        match batch.search(&mut self.evaluator, &mut self.rng, shift) {
            Ok(_) => Ok(()),
            Err(SearchError::Tree(error)) => Err(error.into()),
            Err(SearchError::Evaluator(error)) => Err(error),
        }
    }

    /// Sets the rewards of `leaves`. Returns false if the run was stopped before they came.
    pub fn evaluate<G: Game>(&mut self, leaves: Leaves<'_, G>, run: &Run<'_>) -> Result<bool, Error>
    where
        E: ThreadEvaluator<G>,
    {
        Ok(leaves.evaluate(&mut self.evaluator, &mut self.rng, || run.reason())?.is_none())
    }
}

/// An evaluator whose inlined code, such as a game's own playouts, is compiled for each
/// instruction set.
pub(crate) struct OnSet<E>(pub E, pub Available);

impl<G: Game, E: ThreadEvaluator<G>> Evaluator<G> for OnSet<E> {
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
}
