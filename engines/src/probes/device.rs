//! A device that costs nothing, so that only the feeding of it is timed.

use std::convert::Infallible;
use std::task::Poll;

use pleach::{BlockEvaluator, Device, Game, LaunchSize, Rewards, Search, Total};

use crate::engine::Engine;
use crate::error::Error;
use crate::options::Options;
use crate::position::{Position, on_board};
use crate::search::Searched;
use crate::tuning::Tuning;

/// An engine whose playouts are on such a device.
pub fn on_a_free_device(position: Position, options: &Options) -> Result<Engine, Error> {
    let tuning = Tuning::of(position.kind(), options)?;
    on_board!(position, board => {
        Engine::build(Search::builder(board.for_search()).device(Free::default()), options, &tuning)
    })
}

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
