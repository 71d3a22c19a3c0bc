//! Blocks of playouts, from an evaluator that runs one playout for each position.

use pleach_core::Total;

use crate::run::Run;
use crate::worker::Worker;
use crate::{Error, Game, Leaves, Pages, Policy, Rewards, ThreadEvaluator, Tree};

/// The most positions in one call of the evaluator: enough to fill any lanes, and few enough that a
/// stop is soon seen.
pub(crate) const CALL: usize = 128;

/// Gives an evaluator each leaf many times over, and sums the rewards.
pub(crate) struct Repeater<G: Game> {
    positions: Vec<G>,
    rewards: Vec<G::Rewards>,
    /// The block of each position in the call that is being filled.
    blocks: Vec<usize>,
    /// Rewards are clamped one by one, as in a search without blocks.
    bounds: (f32, f32),
    /// What each player earned in the first block, then in the second, and so on.
    pub totals: Vec<Total>,
    /// The rewards that were clamped in those.
    pub clamped: u64,
}

impl<G: Game> Repeater<G> {
    pub fn new<P: Policy>(tree: &Tree<G, P, Pages>, run: &Run<'_>) -> Self {
        let root = tree.position();
        let (room, range) = (CALL.min(run.plan.room), root.reward_range());
        Repeater {
            positions: vec![root.clone(); room],
            rewards: vec![G::Rewards::all(0.0); room],
            blocks: Vec::with_capacity(room),
            bounds: if tree.columns().moments {
                (f32::NEG_INFINITY, f32::INFINITY)
            } else {
                (range.min(), range.max())
            },
            totals: Vec::new(),
            clamped: 0,
        }
    }

    /// Plays each position out as often as it says. Returns false if the run was stopped first.
    pub fn play<'a, E: ThreadEvaluator<G>>(
        &mut self,
        blocks: impl IntoIterator<Item = (&'a G, u32)>,
        worker: &mut Worker<E>,
        run: &Run<'_>,
    ) -> Result<bool, Error>
    where
        G: 'a,
    {
        self.totals.clear();
        self.blocks.clear();
        self.clamped = 0;
        for (block, (position, playouts)) in blocks.into_iter().enumerate() {
            self.totals.resize((block + 1) * G::Rewards::PLAYERS, Total::default());
            for _ in 0..playouts {
                let full = self.blocks.len() == self.positions.len();
                if full && (run.reason().is_some() || !self.call(worker, run)?) {
                    return Ok(false);
                }
                self.positions[self.blocks.len()].clone_from(position);
                self.blocks.push(block);
            }
        }
        Ok(self.blocks.is_empty() || self.call(worker, run)?)
    }

    fn call<E: ThreadEvaluator<G>>(
        &mut self,
        worker: &mut Worker<E>,
        run: &Run<'_>,
    ) -> Result<bool, Error> {
        let (count, (min, max)) = (self.blocks.len(), self.bounds);
        let leaves = Leaves::new(&mut self.positions[..count], &mut self.rewards[..count]);
        let answered = worker.evaluate(leaves, run)?;
        for (block, rewards) in self.blocks.drain(..).zip(&self.rewards) {
            let totals = &mut self.totals[block * G::Rewards::PLAYERS..];
            for (total, reward) in totals.iter_mut().zip(rewards.as_ref()) {
                *total = *total + Total::of(reward.clamp(min, max));
                self.clamped += u64::from(*reward < min || *reward > max);
            }
        }
        Ok(answered)
    }
}
