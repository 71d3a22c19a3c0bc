//! The pipeline of 3PMCTS, from S. Ali Mirsoleimani, *Structured Parallel Programming for Monte
//! Carlo Tree Search*. An evaluator plays out and evaluates in one call, so those two parallel
//! stages are one here.

use pleach_core::{Descent, Gathered};

use super::conveyor::Conveyor;
use crate::run::Run;
use crate::stages::open;
use crate::worker::Worker;
use crate::{Error, Game, Heap, Pages, Policy, ThreadEvaluator, Tree};

pub fn search<G: Game + Send + Sync, P: Policy + Sync, E: ThreadEvaluator<G>>(
    run: &Run<'_>,
    tree: &Tree<G, P, Pages>,
    workers: &mut [Worker<E>],
) -> Result<(), Error> {
    // Boxed, since batches are moved about.
    let conveyor =
        Conveyor::new((0..run.plan.tokens).map(|_| Box::new(open(tree, Heap::RESERVED))).collect());
    run.on_threads(workers, |worker| {
        conveyor.carry(
            worker,
            |worker, batch| {
                let mut select = || run.descend(batch, Descent::Select, &mut worker.rng, None);
                Ok(run.reason().is_none() && matches!(select()?, Gathered::Leaves(_)))
            },
            |worker, batch| {
                run.descend(batch, Descent::Expand, &mut worker.rng, None)?;
                if !worker.evaluate(batch.leaves(), run)? {
                    batch.cancel();
                }
                Ok(())
            },
            |worker, batch| Ok(run.ascend(batch, &mut worker.rng, None)?),
        )
    })
}
