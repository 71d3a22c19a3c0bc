//! Blocks of playouts, from an evaluator that runs one playout for each position.

use crate::run::Run;
use crate::work::{AnyBatch, Hand, Work};
use crate::{Error, Total};

/// The most positions in one call of the evaluator: enough to fill any lanes, and few enough that a
/// stop is soon seen.
pub(crate) const CALL: usize = 128;

/// Gives an evaluator each leaf many times over, and sums the rewards.
pub(crate) struct Repeater<'a> {
    work: &'a dyn Work,
    run: &'a Run<'a>,
    /// The block of each position in the call that is being filled.
    blocks: Vec<usize>,
    rewards: Vec<f32>,
    /// Rewards are clamped one by one, as in a search without blocks.
    bounds: (f32, f32),
    /// What each player earned in the first block, then in the second, and so on.
    pub totals: Vec<Total>,
    /// The rewards that were clamped in those.
    pub clamped: u64,
}

impl<'a> Repeater<'a> {
    pub fn new(work: &'a dyn Work, run: &'a Run<'a>) -> Self {
        Repeater {
            work,
            run,
            blocks: Vec::new(),
            rewards: Vec::new(),
            bounds: work.bounds(),
            totals: Vec::new(),
            clamped: 0,
        }
    }

    /// Plays each batch's leaf out as often as it says. Returns false if the run was stopped first.
    pub fn play<'b, 'c: 'b>(
        &mut self,
        blocks: impl IntoIterator<Item = (&'b (dyn AnyBatch + 'c), u32)>,
        hand: &mut Hand<'_>,
    ) -> Result<bool, Error> {
        self.totals.clear();
        self.blocks.clear();
        self.clamped = 0;
        let room = CALL.min(self.run.plan.room);
        for (block, (batch, playouts)) in blocks.into_iter().enumerate() {
            self.totals.resize((block + 1) * self.work.players(), Total::default());
            let mut left = playouts as usize;
            while left > 0 {
                if self.blocks.len() == room && (self.run.reason().is_some() || !self.call(hand)?) {
                    return Ok(false);
                }
                let places = self.blocks.len()..room.min(self.blocks.len() + left);
                self.blocks.resize(places.end, block);
                left -= places.len();
                batch.queue(hand, places);
            }
        }
        Ok(self.blocks.is_empty() || self.call(hand)?)
    }

    fn call(&mut self, hand: &mut Hand<'_>) -> Result<bool, Error> {
        let (players, (min, max)) = (self.work.players(), self.bounds);
        let answered =
            self.work.evaluate_queue(hand, self.blocks.len(), &mut self.rewards, self.run)?;
        for (block, rewards) in self.blocks.drain(..).zip(self.rewards.chunks(players)) {
            for (total, reward) in self.totals[block * players..].iter_mut().zip(rewards) {
                *total = *total + Total::of(reward.clamp(min, max));
                self.clamped += u64::from(*reward < min || *reward > max);
            }
        }
        Ok(answered)
    }
}
