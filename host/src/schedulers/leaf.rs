//! Leaf parallelism: one descent, and then every thread plays out from its leaf.

use crossbeam_utils::CachePadded;
use parking_lot::Mutex;
use pleach_core::Descent;
use rayon::prelude::*;

use crate::plan::share;
use crate::repeat::Repeater;
use crate::run::Run;
use crate::work::{Hand, Work};
use crate::{Error, Gathered, Heap, Total};

pub fn search(run: &Run<'_>, work: &dyn Work, hands: &mut [Hand<'_>]) -> Result<(), Error> {
    // Each is locked by one thread at a time.
    let parts =
        hands.iter_mut().map(|hand| CachePadded::new(Mutex::new((hand, Repeater::new(work, run)))));
    let parts: Vec<_> = parts.collect();
    let (mut batch, mut totals) =
        (work.open(0, Heap::RESERVED), vec![Total::default(); work.players()]);
    batch.set_block_size(run.plan.blocks as u32 * run.plan.block_size);
    run.plan.pool().install(|| {
        while run.reason().is_none() {
            let Gathered::Leaves(_) = batch.descend(Descent::Whole, parts[0].lock().0, run)? else {
                break;
            };
            let play = |index: usize| {
                let (hand, repeater) = &mut *parts[index].lock();
                let playouts = share(batch.block_size().into(), parts.len(), index) as u32;
                run.guard(|| repeater.play([(&*batch, playouts)], hand))
            };
            let played = (0..parts.len()).into_par_iter().with_max_len(1).map(play);
            if played.try_reduce(|| true, |a, b| Ok(a && b))? {
                for (player, total) in totals.iter_mut().enumerate() {
                    let each = parts.iter().map(|part| part.lock().1.totals[player]);
                    *total = each.fold(Total::default(), |all, part| all + part);
                }
                work.count_clamped(parts.iter().map(|part| part.lock().1.clamped).sum());
                batch.backup_blocks(&totals, parts[0].lock().0)?;
            }
        }
        Ok(())
    })
}
