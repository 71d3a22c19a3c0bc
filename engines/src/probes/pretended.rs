//! A GPU for Othello whose playouts run on the CPU, and whose launches take a set number of polls. So an experiment goes
//! through the code that feeds devices, and still comes out the same on any machine.

use std::convert::Infallible;
use std::task::Poll;

use pleach::{BlockEvaluator, Device, LaunchSize, Search, Streams, Total};
use pleach_games::TunedPlayouts;
use pleach_games::othello::Othello;

use crate::engine::Engine;
use crate::error::Error;
use crate::kinds::GameKind;
use crate::options::Options;
use crate::position::Position;
use crate::tuning::Tuning;

/// An engine whose playouts are on such a GPU. A hybrid search takes one of its own steps for each of the `polls`.
pub fn on_a_pretended_gpu(
    position: Position,
    options: &Options,
    polls: u64,
) -> Result<Engine, Error> {
    let tuning = Tuning::of(GameKind::Othello, options)?;
    let gpu = Pretended { playouts: tuning.playouts, polls, left: 0, totals: Vec::new() };
    Engine::build(Search::builder(Othello::try_from(position)?).device(gpu), options, &tuning)
}

#[derive(Clone)]
struct Pretended {
    playouts: TunedPlayouts,
    polls: u64,
    left: u64,
    totals: Vec<Total>,
}

impl Device<Othello> for Pretended {
    type Evaluator = Pretended;

    fn usual_blocks(&self) -> usize {
        1
    }

    fn open(&self, _: &Othello, _: LaunchSize) -> Result<Pretended, Infallible> {
        Ok(self.clone())
    }
}

impl BlockEvaluator<Othello> for Pretended {
    type Error = Infallible;

    fn launch(
        &mut self,
        leaves: &mut dyn Iterator<Item = (&Othello, u32)>,
        first_stream: u64,
    ) -> Result<(), Infallible> {
        let (rng, mut positions, mut rewards) =
            (&mut Streams::new(first_stream).take_one(), Vec::new(), Vec::new());
        self.totals.clear();
        for (leaf, playouts) in leaves {
            positions.clear();
            positions.resize(playouts as usize, *leaf);
            rewards.resize(playouts as usize, [0.0; 2]);
            self.playouts.run(&mut positions, &mut rewards, None, rng);
            let total = |player: usize| {
                rewards.iter().fold(Total::default(), |all, each| all + Total::of(each[player]))
            };
            self.totals.extend([0, 1].map(total));
        }
        self.left = self.polls;
        Ok(())
    }

    fn poll(&mut self) -> Result<Poll<&[Total]>, Infallible> {
        let Some(left) = self.left.checked_sub(1) else { return Ok(Poll::Ready(&self.totals)) };
        self.left = left;
        Ok(Poll::Pending)
    }
}
