//! Block parallelism, from Kamil Rocki, *Large Scale Monte Carlo Tree Search on GPU*: several
//! trees, each of which sends a block of playouts from one leaf at a time.

use pleach_core::{Descent, Gathered};

use crate::plan::deal;
use crate::repeat::{CALL, Repeater};
use crate::run::Run;
use crate::stages::open;
use crate::worker::Worker;
use crate::{Batch, Error, Game, Heap, Pages, Policy, Rewards, ThreadEvaluator, Tree};

pub fn search<G: Game + Sync, P: Policy + Sync, E: ThreadEvaluator<G>>(
    run: &Run<'_>,
    trees: &[Tree<G, P, Pages>],
    workers: &mut [Worker<E>],
) -> Result<(), Error> {
    // So many trees' blocks go to the evaluator together.
    let together = (CALL.min(run.plan.room) / run.plan.block_size as usize).max(1);
    run.on_threads(deal(trees, workers.len()).zip(workers), |(trees, worker)| {
        let mut repeater = Repeater::new(&trees[0], run);
        let mut batches: Vec<_> = trees.iter().map(|tree| open(tree, Heap::GROWING)).collect();
        batches.iter_mut().for_each(|batch| batch.set_block_size(run.plan.block_size));
        let mut busy = true;
        while std::mem::take(&mut busy) {
            for group in batches.chunks_mut(together).take_while(|_| run.reason().is_none()) {
                busy |= step(run, group, worker, &mut repeater)?;
                // The trees are reported together, so any one may hold the count.
                trees[0].count_clamped(std::mem::take(&mut repeater.clamped));
            }
        }
        Ok(())
    })
}

/// Takes one leaf of each tree through the stages. Returns whether any had playouts left.
fn step<G: Game, P: Policy, E: ThreadEvaluator<G>>(
    run: &Run<'_>,
    batches: &mut [Batch<'_, G, P, Heap>],
    worker: &mut Worker<E>,
    repeater: &mut Repeater<G>,
) -> Result<bool, Error> {
    let mut live = 0;
    for index in 0..batches.len() {
        let gathered = run.descend(&mut batches[index], Descent::Whole, &mut worker.rng, None)?;
        if let Gathered::Leaves(_) = gathered {
            if live < index {
                batches.swap(live, index);
            }
            live += 1;
        }
    }
    let blocks = batches[..live].iter().map(|batch| (&batch.positions()[0], batch.block_size()));
    if repeater.play(blocks, worker, run)? {
        for (batch, totals) in batches.iter_mut().zip(repeater.totals.chunks(G::Rewards::PLAYERS)) {
            batch.backup_blocks(totals, &mut worker.rng)?;
        }
    }
    Ok(live > 0)
}
