//! Many workers on few threads: each thread keeps several packets pending, and finishes the oldest.

use pleach_core::{Descent, Gathered};

use crate::plan::share;
use crate::run::Run;
use crate::stages::open;
use crate::worker::Worker;
use crate::{Error, Game, Heap, Pages, Policy, ThreadEvaluator, Tree};

pub fn search<G: Game + Sync, P: Policy + Sync, E: ThreadEvaluator<G>>(
    run: &Run<'_>,
    tree: &Tree<G, P, Pages>,
    workers: &mut [Worker<E>],
) -> Result<(), Error> {
    run.on_threads(workers.iter_mut().enumerate(), |(index, worker)| {
        let count = share(run.plan.tokens as u64, run.plan.threads, index);
        let mut batches: Vec<_> = (0..count).map(|_| (open(tree, Heap::RESERVED), false)).collect();
        loop {
            for (batch, pending) in &mut batches {
                if run.reason().is_some() {
                    return Ok(());
                } else if *pending && worker.evaluate(batch.leaves(), run)? {
                    run.ascend(batch, &mut worker.rng, None)?;
                }
                let gathered = run.descend(batch, Descent::Whole, &mut worker.rng, None)?;
                *pending = matches!(gathered, Gathered::Leaves(_));
            }
            if !batches.iter().any(|(_, pending)| *pending) {
                return Ok(());
            }
        }
    })
}
