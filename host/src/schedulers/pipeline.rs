//! The pipeline of 3PMCTS, from S. Ali Mirsoleimani, *Structured Parallel Programming for Monte
//! Carlo Tree Search*. An evaluator plays out and evaluates in one call, so those two parallel
//! stages are one here.

use pleach_core::Descent;

use super::conveyor::Conveyor;
use crate::run::Run;
use crate::work::{Hand, Work};
use crate::{Error, Gathered, Heap};

pub fn search(run: &Run<'_>, work: &dyn Work, hands: &mut [Hand<'_>]) -> Result<(), Error> {
    let conveyor =
        Conveyor::new((0..run.plan.tokens).map(|_| work.open(0, Heap::RESERVED)).collect());
    run.on_threads(hands, |hand| {
        conveyor.carry(
            hand,
            |hand, batch| {
                Ok(run.reason().is_none()
                    && matches!(batch.descend(Descent::Select, hand, run)?, Gathered::Leaves(_)))
            },
            |hand, batch| {
                batch.descend(Descent::Expand, hand, run)?;
                if !batch.evaluate(hand, run)? {
                    batch.cancel();
                }
                Ok(())
            },
            |hand, batch| Ok(batch.backup(hand, run)?),
        )
    })
}
