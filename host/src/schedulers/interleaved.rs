//! Many workers on few threads: each thread keeps several packets pending, and finishes the oldest.

use pleach_core::Descent;

use crate::plan::share;
use crate::run::Run;
use crate::work::{Hand, Work};
use crate::{Error, Gathered, Heap};

pub fn search(run: &Run<'_>, work: &dyn Work, hands: &mut [Hand<'_>]) -> Result<(), Error> {
    run.on_threads(hands, |hand| {
        let count = share(run.plan.tokens as u64, run.plan.threads, hand.thread);
        let mut batches: Vec<_> =
            (0..count).map(|_| (work.open(0, Heap::RESERVED), false)).collect();
        loop {
            for (batch, pending) in &mut batches {
                if run.reason().is_some() {
                    return Ok(());
                } else if *pending && batch.evaluate(hand, run)? {
                    batch.backup(hand, run)?;
                }
                *pending = matches!(batch.descend(Descent::Whole, hand, run)?, Gathered::Leaves(_));
            }
            if !batches.iter().any(|(_, pending)| *pending) {
                return Ok(());
            }
        }
    })
}
