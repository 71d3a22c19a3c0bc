//! A tree as a search sees it, and the changes that a packet makes to a node's statistics.
//!
//! All are Relaxed: statistics guide choices, and publish nothing.

use super::block::Block;
use super::columns::{Amaf, Gain, Minimax, Moments, Priors};
use super::pool::{Pool, ROOT};
use super::step::Step;
use super::{Proof, Shared};
use crate::error::TreeError;
use crate::game::{Game, Rewards, Rng, Total};
use crate::policy::Policy;
use crate::stop::StopReason;
use crate::sync::Ordering;

pub(crate) struct View<'t, G, P> {
    pub shared: &'t Shared<G>,
    pub policy: &'t P,
    pub pool: Pool<'t>,
}

impl<G, P> View<'_, G, P> {
    /// Counts `playouts` on their way down, if there is virtual loss. Returns the visits before them.
    #[inline(always)]
    pub fn enter(&self, node: u32, playouts: u32) -> u32 {
        let word = &self.pool.stats[node as usize];
        self.shared.packing.visits(if self.shared.settings.virtual_loss {
            word.fetch_add(playouts.into(), Ordering::Relaxed)
        } else {
            word.load(Ordering::Relaxed)
        })
    }

    /// Takes out the visits that `steps` have [entered](View::enter), and refunds so many `leaves`.
    #[inline]
    pub fn withdraw<'a>(
        &self,
        steps: impl DoubleEndedIterator<Item = &'a Step>,
        leaves: u32,
        block: Block,
    ) {
        if self.shared.settings.virtual_loss {
            // Children first, so that no parent ever has fewer visits than its children.
            for step in steps.rev() {
                let visits = block.playouts(step.count.into());
                self.pool.stats[step.node as usize].fetch_sub(visits.into(), Ordering::Relaxed);
            }
        }
        self.shared.budget.refund(block.playouts(leaves));
    }

    /// Adds `units` to the W of a step's node.
    #[inline(always)]
    pub fn credit(&self, step: &Step, block: Block, units: u64) {
        self.finish(step, block, self.shared.packing.pack(units, 0));
    }

    /// Adds `gain` to the word of a step's node, and with it the visits, unless they are there already.
    #[inline(always)]
    pub fn finish(&self, step: &Step, block: Block, gain: u64) {
        let virtual_loss = self.shared.settings.virtual_loss;
        let visits = if virtual_loss { 0 } else { block.playouts(step.count.into()) };
        let word = &self.pool.stats[step.node as usize];
        word.fetch_add(gain | u64::from(visits), Ordering::Relaxed);
    }

    #[inline(always)]
    pub fn proof(&self, node: usize) -> Option<Proof> {
        let packing = self.shared.packing;
        packing.proves().then(|| packing.proof(self.pool.stats[node].load(Ordering::Relaxed)))?
    }

    /// Why no playout is wanted, whatever the budget.
    #[inline(always)]
    pub fn nothing_to_search(&self) -> Option<StopReason> {
        if self.shared.width == 0 {
            return Some(StopReason::GameOver);
        }
        self.proof(ROOT).map(|_| StopReason::Solved)
    }

    /// What a visit counts for in the scores below the root.
    ///
    /// In a tree that cannot grow, a node with children sinks to the value of the best answer,
    /// while its siblings without any keep the kinder mean of their playouts. A long search would
    /// end up preferring the very moves that it has never examined. So once the playouts are 16
    /// times what filled the pool, exploration stops shrinking, and more of them only make the means
    /// more precise.
    #[inline(always)]
    pub fn visit_weight(&self) -> f32 {
        self.pool.cursor.filled_at().map_or(1.0, |root| {
            let now = self.pool.stats[ROOT].load(Ordering::Relaxed);
            let [then, now] = [root, now].map(|word| self.shared.packing.visits(word) as f32);
            (16.0 * then / now.max(1.0)).min(1.0)
        })
    }
}

// Where the policy's type settles its columns, these are constants, and an absent column costs no code.
impl<'t, G: Game, P: Policy> View<'t, G, P> {
    #[inline(always)]
    pub fn priors(&self) -> Option<Priors<'t>> {
        self.policy.columns().priors.then_some(self.pool.priors)
    }

    #[inline(always)]
    pub fn amaf(&self) -> Option<Amaf<'t>> {
        self.policy.columns().amaf.then_some(self.pool.amaf)
    }

    #[inline(always)]
    pub fn minimax(&self) -> Option<Minimax<'t>> {
        self.policy.columns().minimax.then_some(self.pool.minimax)
    }

    #[inline(always)]
    pub fn moments(&self) -> Option<Moments<'t>> {
        self.policy.columns().moments.then_some(self.pool.moments)
    }

    /// Refuses rewards that the tree cannot sum, and returns how many of them it would clamp.
    pub fn admit(&self, rewards: impl Rewards) -> Result<u64, TreeError> {
        if self.moments().is_some() {
            Moments::admit(&[rewards]).map(|()| 0)
        } else {
            TreeError::require_numbers(rewards.as_ref())?;
            Ok(self.shared.range.strays(rewards.as_ref()))
        }
    }

    /// Notes what the move into `node` earned, which `position` tells.
    #[inline(always)]
    pub fn note_gain(&self, node: usize, position: &G) -> Result<(), TreeError> {
        if let Some(gain) = Gain::of(position)?.filter(|_| node != ROOT) {
            self.pool.gains::<G>().set(node, gain);
        }
        Ok(())
    }

    /// Turns returns from `node` on into returns from the move into it on.
    #[inline(always)]
    pub fn add_gain(&self, node: usize, returns: &mut [G::Rewards]) {
        if G::STEP_REWARDS && node != ROOT {
            let gain = self.pool.gains::<G>().get(node);
            returns.iter_mut().for_each(|later| *later = gain.followed_by(*later));
        }
    }

    /// Backs up all that the playouts of a step earned.
    pub fn credit_total(&self, step: &Step, block: Block, total: Total, rng: &mut impl Rng) {
        let playouts = block.playouts(step.count.into());
        match self.moments() {
            Some(moments) => {
                self.finish(step, block, moments.add(step.node as usize, playouts, total))
            }
            None => {
                self.credit(step, block, self.shared.range.units_of_sum(total.sum, playouts, rng))
            }
        }
    }
}
