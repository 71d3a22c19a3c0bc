//! Leaves that stand for a block of playouts each, as in leaf and block parallelism.

use crate::random::random_fraction;
use crate::select::Step;
use crate::{Batch, Game, Policy, Rewards, Rng, Scratch, TreeError};

/// The playouts that a leaf stands for: 1 in most searches. A packet is divided in leaves, and the
/// tree counts in playouts. Where the number only guides a choice, it is rounded down to a power of
/// two, which saves dividing.
#[derive(Clone, Copy)]
pub(crate) struct Block {
    size: u32,
    shift: u32,
}

impl Block {
    pub const ONE: Block = Block::new(1);

    #[inline(always)]
    pub const fn new(size: u32) -> Block {
        let size = if size == 0 { 1 } else { size };
        Block { size, shift: size.ilog2() }
    }

    #[inline(always)]
    pub fn playouts(self, leaves: u32) -> u32 {
        leaves * self.size
    }

    /// About how many leaves fit in `playouts`.
    #[inline(always)]
    pub fn whole(self, playouts: u32) -> u32 {
        playouts >> self.shift
    }

    /// About how many leaves it takes to make up `playouts`.
    #[inline(always)]
    pub fn covering(self, playouts: u32) -> u32 {
        self.whole(playouts.saturating_add((1 << self.shift) - 1))
    }

    /// The most leaves that a node with these visits takes before its siblings are looked at again.
    #[inline(always)]
    pub fn portion(self, visits: u32, available: u32) -> u32 {
        self.whole(visits / 16).max(1).min(available)
    }

    /// The playouts of a packet of up to `leaves`: whole blocks, or all that is `left` of the budget.
    #[inline(always)]
    pub fn grant(self, leaves: u32, left: u32) -> u32 {
        if left < self.size { left } else { self.playouts(leaves.min(left / self.size)) }
    }

    /// The leaves and the block of a packet that was granted `playouts`.
    #[inline(always)]
    pub fn divide(self, playouts: u32) -> (usize, Block) {
        if playouts < self.size {
            (1, Block::new(playouts))
        } else {
            ((playouts / self.size) as usize, self)
        }
    }
}

/// What one player earned in a block of playouts.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Total {
    /// The sum of the rewards.
    pub sum: f64,
    /// The sum of their squares, which only a policy with [moments](Policy::MOMENTS) reads.
    pub squares: f64,
}

impl Total {
    /// The total of one playout.
    #[inline]
    pub fn of(reward: f32) -> Total {
        Total { sum: reward.into(), squares: f64::from(reward) * f64::from(reward) }
    }
}

impl core::ops::Add for Total {
    type Output = Total;

    #[inline]
    fn add(self, other: Total) -> Total {
        Total { sum: self.sum + other.sum, squares: self.squares + other.squares }
    }
}

impl<G: Game, P: Policy, S: Scratch> Batch<'_, G, P, S> {
    /// Lets each leaf that is gathered from now on stand for this many playouts, at least 1.
    #[inline]
    pub fn set_block_size(&mut self, playouts: u32) {
        self.wanted.1 = Block::new(playouts);
    }

    /// The playouts that each leaf in flight stands for. It is less than the size that was set when
    /// no more is left of the playout limit.
    #[inline]
    pub fn block_size(&self) -> u32 {
        self.block.playouts(1)
    }

    /// Backs the packet up, given what each player earned in each leaf's block: the totals of the
    /// first leaf, then those of the second, and so on. If one is missing or not finite, the whole
    /// packet is cancelled instead. Blocks have no [traces](crate::Traces), so RAVE learns nothing
    /// from them.
    pub fn backup_blocks(&mut self, totals: &[Total], rng: &mut impl Rng) -> Result<(), TreeError> {
        let players = G::Rewards::PLAYERS;
        let finite = |total: &Total| total.sum.is_finite() && total.squares.is_finite();
        if !totals.get(..self.pending * players).is_some_and(|totals| totals.iter().all(finite)) {
            return self.or_cancel(Err(TreeError::RewardNotANumber));
        }
        if !P::MOMENTS {
            let is_stray = |&&total: &&Total| !self.shared.range.admits(total, self.block_size());
            self.shared
                .clamped
                .add(totals[..self.pending * players].iter().filter(is_stray).count() as u64);
        }
        for step in &self.steps[..self.entered] {
            let part =
                &totals[usize::from(step.start) * players..][..usize::from(step.count) * players];
            let own = part.iter().skip(step.viewpoint.into()).step_by(players);
            let total = own.fold(Total::default(), |all, &total| all + total);
            self.credit(step, self.units_of(step, total, rng));
        }
        self.close();
        Ok(())
    }

    /// What to add to W for all that the playouts of a step earned. Moments are added here.
    pub(crate) fn units_of(&self, step: &Step, total: Total, rng: &mut impl Rng) -> u64 {
        let playouts = self.block.playouts(step.count.into());
        if P::MOMENTS {
            self.pool.moments.add(step.node as usize, total.sum, total.squares);
            playouts.into()
        } else {
            let steps = self.shared.range.steps_of_sum(total.sum, playouts);
            let part = steps - steps as u64 as f64;
            steps as u64 + u64::from(part > 0.0 && f64::from(random_fraction(rng)) < part)
        }
    }
}
