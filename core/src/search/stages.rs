//! A scheduler's say in the loop.

use super::{Batch, Evaluator, Gathered, Scratch};
use crate::game::{Game, Rng};
use crate::policy::Policy;
use crate::stop::StopReason;
use crate::tree::TreeError;

/// A scheduler's say in [`Batch::search`]: when it ends, and what surrounds each
/// stage. A closure that gives the reason to stop is one.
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

    /// Has the `evaluator` examine a packet, and set its rewards. If there is a reason to stop first, that is returned.
    #[inline(always)]
    #[doc(hidden)]
    fn evaluate<E: Evaluator<G>>(
        &mut self,
        batch: &mut Batch<'_, G, P, S>,
        evaluator: &mut E,
        rng: &mut R,
    ) -> Result<Option<StopReason>, E::Error> {
        evaluator.examine(batch.waypoints());
        batch.leaves().evaluate(evaluator, rng, || self.stop())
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
