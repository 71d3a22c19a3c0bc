//! Leaf parallelism: one descent, and then every thread plays out from its leaf.

use crossbeam_utils::CachePadded;
use parking_lot::Mutex;
use pleach_core::{Descent, Gathered, Total};
use rayon::prelude::*;

use crate::plan::share;
use crate::repeat::Repeater;
use crate::run::Run;
use crate::stages::open;
use crate::worker::Worker;
use crate::{Error, Game, Heap, Pages, Policy, Rewards, ThreadEvaluator, Tree};

pub fn search<G: Game + Send + Sync, P: Policy + Sync, E: ThreadEvaluator<G>>(
    run: &Run<'_>,
    tree: &Tree<G, P, Pages>,
    workers: &mut [Worker<E>],
) -> Result<(), Error> {
    let hand = |worker| CachePadded::new(Mutex::new((worker, Repeater::new(tree, run))));
    // Each is locked by one thread at a time.
    let hands: Vec<CachePadded<Mutex<(&mut Worker<E>, _)>>> =
        workers.iter_mut().map(hand).collect();
    let mut totals = vec![Total::default(); G::Rewards::PLAYERS];
    let mut batch = open(tree, Heap::RESERVED);
    batch.set_block_size(run.plan.blocks as u32 * run.plan.block_size);
    in_pool(run, &mut || {
        while run.reason().is_none() {
            let gathered =
                run.descend(&mut batch, Descent::Whole, &mut hands[0].lock().0.rng, None)?;
            let Gathered::Leaves(_) = gathered else { break };
            let (playouts, leaf) = (batch.block_size().into(), &batch.positions()[0]);
            let play = |index: usize| {
                let (worker, repeater) = &mut *hands[index].lock();
                let block = (leaf, share(playouts, hands.len(), index) as u32);
                run.guard(|| repeater.play([block], worker, run))
            };
            if all_at_once(hands.len(), &play)? {
                for (player, total) in totals.iter_mut().enumerate() {
                    let parts = hands.iter().map(|hand| hand.lock().1.totals[player]);
                    *total = parts.fold(Total::default(), |all, part| all + part);
                }
                tree.count_clamped(hands.iter().map(|hand| hand.lock().1.clamped).sum());
                batch.backup_blocks(&totals, &mut hands[0].lock().0.rng)?;
            }
        }
        Ok(())
    })
}

// These two are not generic, so that rayon's code is compiled once.

fn in_pool(
    run: &Run<'_>,
    job: &mut (dyn FnMut() -> Result<(), Error> + Send),
) -> Result<(), Error> {
    run.plan.pool().install(job)
}

fn all_at_once(
    parts: usize,
    part: &(dyn Fn(usize) -> Result<bool, Error> + Sync),
) -> Result<bool, Error> {
    (0..parts).into_par_iter().with_max_len(1).map(part).try_reduce(|| true, |a, b| Ok(a && b))
}
