//! The host's say in core's loop: a thread's locks, its share of the playouts, and when it stops.

use parking_lot::Mutex;
use pleach_core::{Descent, Stages};

use crate::scout::Scout;
use crate::work::Shift;
use crate::{
    Batch, Error, Evaluator, Game, Gathered, Heap, Policy, SearchError, StopReason, Stream,
    TreeError,
};

/// A thread on its shift.
pub(crate) struct Duty<'a, 's> {
    pub shift: Shift<'s>,
    pub scout: &'a mut Scout,
    /// What to do between packets, if no other thread watches the run.
    pub look_up: Option<&'a mut dyn FnMut()>,
}

impl<G: Game, P: Policy> Stages<G, P, Heap, Stream> for Duty<'_, '_> {
    fn stop(&mut self) -> Option<StopReason> {
        self.look_up.iter_mut().for_each(|look_up| look_up());
        self.shift.run.reason()
    }

    fn gather(
        &mut self,
        batch: &mut Batch<'_, G, P, Heap>,
        rng: &mut Stream,
    ) -> Result<Gathered, TreeError> {
        let Shift { run, tree_lock, node_locks, ref mut left } = self.shift;
        match *left {
            Some(0) => return Ok(Gathered::Stopped(StopReason::Playouts)),
            Some(left) => batch.limit_packet(left.try_into().unwrap_or(u32::MAX)),
            None => (),
        }
        let _held = tree_lock.map(Mutex::lock);
        let gathered = run.descend(batch, Descent::Whole, rng, node_locks)?;
        if let (Some(left), Gathered::Leaves(playouts)) = (left, gathered) {
            *left -= playouts as u64;
        }
        Ok(gathered)
    }

    #[inline(always)]
    fn evaluate<E: Evaluator<G>>(
        &mut self,
        batch: &mut Batch<'_, G, P, Heap>,
        evaluator: &mut E,
        rng: &mut Stream,
    ) -> Result<Option<StopReason>, E::Error> {
        self.shift.run.evaluate(batch, (evaluator, self.scout), rng)
    }

    fn backup(
        &mut self,
        batch: &mut Batch<'_, G, P, Heap>,
        rng: &mut Stream,
    ) -> Result<(), TreeError> {
        let _held = self.shift.tree_lock.map(Mutex::lock);
        self.shift.run.ascend(batch, rng, self.shift.node_locks)
    }
}

pub(crate) fn search_error(error: SearchError<Error>) -> Error {
    match error {
        SearchError::Tree(error) => error.into(),
        SearchError::Evaluator(error) => error,
    }
}
