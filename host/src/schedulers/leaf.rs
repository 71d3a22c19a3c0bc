//! Leaf parallelism: one descent, and then every thread plays out from its leaf.

use crossbeam_utils::CachePadded;
use pleach_core::Descent;

use super::fork::count_at_once;
use crate::plan::share;
use crate::repeat::Repeater;
use crate::run::Run;
use crate::work::{Hand, Work};
use crate::{Error, Gathered, Heap, Total};

pub fn search(run: &Run<'_>, work: &dyn Work, hands: &mut [Hand<'_>]) -> Result<(), Error> {
    let threads = hands.len();
    let parts = hands.iter_mut().map(|hand| CachePadded::new((hand, Repeater::new(work, run))));
    let mut parts: Vec<_> = parts.collect();
    let (mut batch, mut totals) =
        (work.open(0, Heap::RESERVED), vec![Total::default(); work.players()]);
    batch.set_block_size(run.plan.blocks as u32 * run.plan.block_size);
    run.plan.pool().install(|| {
        while run.reason().is_none() {
            let Gathered::Leaves(_) = batch.descend(Descent::Whole, parts[0].0, run)? else {
                break;
            };
            let finished = count_at_once(&mut parts, &|index, part| {
                let (hand, repeater) = &mut **part;
                let playouts = share(batch.block_size().into(), threads, index) as u32;
                run.guard(|| repeater.play([(&*batch, playouts)], hand))
            })?;
            if finished == threads {
                for (player, total) in totals.iter_mut().enumerate() {
                    let each = parts.iter().map(|part| part.1.totals[player]);
                    *total = each.fold(Total::default(), |all, part| all + part);
                }
                work.count_clamped(parts.iter().map(|part| part.1.clamped).sum());
                batch.backup_blocks(&totals, parts[0].0)?;
            }
        }
        Ok(())
    })
}
