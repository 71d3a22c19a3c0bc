//! Block parallelism, from Kamil Rocki, *Large Scale Monte Carlo Tree Search on GPU*: several
//! trees, each of which sends a block of playouts from one leaf at a time.

use pleach_core::Descent;

use crate::plan::share;
use crate::repeat::{CALL, Repeater};
use crate::run::Run;
use crate::work::{AnyBatch, Hand, Work};
use crate::{Error, Gathered, Heap};

pub fn search(run: &Run<'_>, work: &dyn Work, hands: &mut [Hand<'_>]) -> Result<(), Error> {
    // So many trees' blocks go to the evaluator together.
    let together = (CALL.min(run.plan.room) / run.plan.block_size as usize).max(1);
    let (threads, mut next) = (hands.len(), 0);
    let dealt = hands.iter_mut().map(|hand| {
        let first = next;
        next += share(work.trees() as u64, threads, hand.thread) as usize;
        (first..next, hand)
    });
    run.on_threads(dealt, |(trees, hand)| {
        let mut repeater = Repeater::new(work, run);
        let mut batches: Vec<_> = trees.map(|tree| work.open(tree, Heap::GROWING)).collect();
        batches.iter_mut().for_each(|batch| batch.set_block_size(run.plan.block_size));
        let mut busy = true;
        while std::mem::take(&mut busy) {
            for group in batches.chunks_mut(together).take_while(|_| run.reason().is_none()) {
                let live = gather(run, group, hand)?;
                if repeater.play(live.iter().map(|batch| (&**batch, batch.block_size())), hand)? {
                    for (batch, totals) in
                        live.iter_mut().zip(repeater.totals.chunks(work.players()))
                    {
                        batch.backup_blocks(totals, hand)?;
                    }
                }
                work.count_clamped(repeater.clamped);
                busy |= !live.is_empty();
            }
        }
        Ok(())
    })
}

/// Gathers one leaf of each tree. Returns the batches that had playouts left.
fn gather<'a, 'w>(
    run: &Run<'_>,
    batches: &'a mut [Box<dyn AnyBatch + 'w>],
    hand: &mut Hand<'_>,
) -> Result<&'a mut [Box<dyn AnyBatch + 'w>], Error> {
    let mut live = 0;
    for index in 0..batches.len() {
        if let Gathered::Leaves(_) = batches[index].descend(Descent::Whole, hand, run)? {
            batches.swap(live, index);
            live += 1;
        }
    }
    Ok(&mut batches[..live])
}
