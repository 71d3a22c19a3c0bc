//! Leaf parallelism: one descent, and then every thread plays out from its leaf.

use pleach_core::{Descent, Gathered, Total};
use rayon::prelude::*;

use crate::plan::share;
use crate::repeat::Repeater;
use crate::run::Run;
use crate::worker::Worker;
use crate::{Error, Game, Heap, Pages, Policy, Rewards, ThreadEvaluator, Tree};

pub fn search<G: Game + Send + Sync, P: Policy + Sync, E: ThreadEvaluator<G>>(
    run: &Run<'_>,
    tree: &Tree<G, P, Pages>,
    workers: &mut [Worker<E>],
) -> Result<(), Error> {
    let with_repeater = |worker| (worker, Repeater::new::<P>(tree.position(), run));
    let mut hands: Vec<(&mut Worker<E>, _)> = workers.iter_mut().map(with_repeater).collect();
    let mut totals = vec![Total::default(); G::Rewards::PLAYERS];
    let mut token = tree.batch(Heap::RESERVED);
    token.set_block_size(run.plan.blocks as u32 * run.plan.block_size);

    run.plan.pool().install(|| {
        while run.reason().is_none()
            && let Gathered::Leaves(_) =
                run.descend(&mut token, Descent::Whole, &mut hands[0].0.rng, None)?
        {
            let (playouts, parts) = (token.block_size().into(), hands.len());
            let leaf = &token.positions()[0];
            let played = hands.par_iter_mut().enumerate().with_max_len(1).map(|(index, hand)| {
                let (worker, repeater) = hand;
                let block = (leaf, share(playouts, parts, index) as u32);
                run.guard(|| repeater.play([block], worker, run))
            });
            if played.try_reduce(|| true, |a, b| Ok(a && b))? {
                for (player, total) in totals.iter_mut().enumerate() {
                    let parts = hands.iter().map(|(_, repeater)| repeater.totals[player]);
                    *total = parts.fold(Total::default(), |all, part| all + part);
                }
                token.backup_blocks(&totals, &mut hands[0].0.rng)?;
            }
        }
        Ok(())
    })
}
