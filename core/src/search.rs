//! The loop that every search runs.

use crate::{
    Batch, Evaluator, Game, Gathered, Policy, Rng, Scratch, SearchError, StopReason, TreeError,
};

/// A scheduler's say in [`Batch::search`]: when it ends, and what surrounds the two stages that
/// touch the tree. A closure that gives the reason to stop is one.
pub trait Stages<G: Game, P: Policy, S: Scratch, R: Rng> {
    /// Why the search should end, if it should. It is asked before each packet, and while the
    /// evaluator's answer is pending.
    fn stop(&mut self) -> Option<StopReason>;

    /// Gathers a packet.
    #[inline(always)]
    fn gather(
        &mut self,
        batch: &mut Batch<'_, G, P, S>,
        rng: &mut R,
    ) -> Result<Gathered, TreeError> {
        batch.gather(rng)
    }

    /// Backs a packet up.
    #[inline(always)]
    fn backup(&mut self, batch: &mut Batch<'_, G, P, S>, rng: &mut R) -> Result<(), TreeError> {
        batch.backup(rng)
    }
}

impl<G: Game, P: Policy, S: Scratch, R: Rng, F> Stages<G, P, S, R> for F
where
    F: FnMut() -> Option<StopReason>,
{
    #[inline(always)]
    fn stop(&mut self) -> Option<StopReason> {
        self()
    }
}

impl<G: Game, P: Policy, S: Scratch> Batch<'_, G, P, S> {
    /// Gathers, evaluates and backs up until the tree's limit is met or `stages` gives a reason to
    /// stop. For no other reason, pass `|| None`.
    #[inline(always)]
    pub fn search<E: Evaluator<G>, R: Rng>(
        &mut self,
        evaluator: &mut E,
        rng: &mut R,
        mut stages: impl Stages<G, P, S, R>,
    ) -> Result<StopReason, SearchError<E::Error>> {
        let outcome = loop {
            if let Some(reason) = stages.stop() {
                break Ok(reason);
            }
            if let Gathered::Stopped(reason) =
                stages.gather(self, rng).map_err(SearchError::Tree)?
            {
                break Ok(reason);
            }
            match self.leaves().evaluate(evaluator, rng, || stages.stop()) {
                Ok(None) => stages.backup(self, rng).map_err(SearchError::Tree)?,
                Ok(Some(reason)) => break Ok(reason),
                Err(error) => break Err(SearchError::Evaluator(error)),
            }
        };
        self.cancel();
        outcome
    }
}
