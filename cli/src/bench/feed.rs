//! The leaves a second that the host's side can gather and back up for a device.

use std::convert::Infallible;
use std::task::Poll;

use pleach::{BlockEvaluator, Device, FinalMove, Game, LaunchSize, Rewards, Scheduler, Total};
use pleach_engines::Engine;

use super::finding::{Finding, Shape};
use super::lab::{Lab, Usual, limits};
use crate::args::SearchFlags;
use crate::failure::Failure;

const BLOCK_SIZE: usize = 128;

/// A device that plays nothing, and answers at once that a block's mean was 0.4 to 0.6 at random.
#[derive(Clone, Default)]
struct Free(Vec<Total>);

impl<G: Game> Device<G> for Free {
    type Evaluator = Free;

    fn usual_blocks(&self) -> usize {
        1
    }

    fn open(&self, _: &G, _: LaunchSize) -> Result<Free, Infallible> {
        Ok(Free::default())
    }
}

impl<G: Game> BlockEvaluator<G> for Free {
    type Error = Infallible;

    fn launch(
        &mut self,
        leaves: &mut dyn Iterator<Item = (&G, u32)>,
        mut random: u64,
    ) -> Result<(), Infallible> {
        self.0.clear();
        for (_, playouts) in leaves {
            random = random.wrapping_mul(0xd134_2543_de82_ef95).wrapping_add(1);
            let wins = (u64::from(playouts) * (102 + (((random >> 56) * 53) >> 8))) >> 8;
            let totals = [wins, u64::from(playouts) - wins]
                .map(|wins| Total { sum: wins as f64, squares: wins as f64 });
            self.0.extend(totals.iter().cycle().take(G::Rewards::PLAYERS));
        }
        Ok(())
    }

    fn poll(&mut self) -> Result<Poll<&[Total]>, Infallible> {
        Ok(Poll::Ready(&self.0))
    }
}

pub fn run(lab: &Lab<'_>) -> Result<Vec<Finding>, Failure> {
    let flags = lab.flags(Usual::Milliseconds(200)).alone();
    let cases = [
        (Scheduler::Tree, 1024),
        (Scheduler::Block, 16),
        (Scheduler::Block, 128),
        (Scheduler::Block, 1024),
        (Scheduler::Leaf, 1),
    ];
    let rate = |&(scheduler, blocks): &(_, _), round| {
        let flags = SearchFlags {
            scheduler,
            blocks: Some(blocks),
            block_size: Some(BLOCK_SIZE),
            ..flags.clone()
        };
        let options = flags.options().seed(lab.seed(round)).final_move(FinalMove::Visits);
        let report =
            lab.run(&mut Engine::on_device(lab.board.clone(), &options, Free::default())?, &flags)?;
        Ok(report.playouts_per_second() / BLOCK_SIZE as f64)
    };
    Ok(vec![Finding {
        title: "Feeding a device".into(),
        method: format!(
            "One thread for {}, with blocks of {BLOCK_SIZE} that cost nothing and are not encoded. {}",
            limits(&flags),
            lab.range()
        ),
        x_label: "scheduler, blocks",
        y_label: "leaves a second",
        xs: cases.map(|(scheduler, blocks)| format!("{scheduler}, {blocks}")).into(),
        series: vec!["leaves a second".into()],
        cells: lab.medians(&cases, rate),
        shape: Shape::Bars,
        level: None,
    }])
}
