//! The two ends of a packet: its rewards go into the tree, or its visits come out.

use core::ops::Range;

use crate::expand::Claim;
use crate::reward::sealed::Sealed;
use crate::select::Step;
use crate::sync::Ordering;
use crate::{Batch, Game, Policy, Rng, Scratch, TreeError};

impl<G: Game, P: Policy, S: Scratch> Batch<'_, G, P, S> {
    /// Adds the rewards of the [`leaves`](Batch::leaves) to every node that their playouts passed.
    ///
    /// If a reward is NaN or unset, the whole packet is cancelled instead. `rng` rounds rewards to
    /// the tree's [resolution](crate::RewardRange::with_resolution). A leaf that stands for a
    /// [block](Batch::set_block_size) earns its reward in every playout.
    #[inline(always)]
    pub fn backup(&mut self, rng: &mut impl Rng) -> Result<(), TreeError> {
        self.backup_visiting(rng, |_| ())
    }

    /// Like [`backup`](Batch::backup), and holds what `visit(node)` returns while it updates each
    /// node. See [`descend`](Batch::descend).
    #[inline(always)]
    #[doc(hidden)]
    pub fn backup_visiting<T>(
        &mut self,
        rng: &mut impl Rng,
        mut visit: impl FnMut(u32) -> T,
    ) -> Result<(), TreeError> {
        let prepared = if P::MOMENTS { self.add_moments() } else { self.total_rewards(rng) };
        self.or_cancel(prepared)?;
        if P::AMAF {
            self.credit_siblings();
        }
        let totals = &*self.totals;
        for step in &self.steps[..self.entered] {
            let total_before = |playout: u16| {
                let last = totals.get(usize::from(playout).wrapping_sub(1));
                last.map_or(0, |total| total.as_ref()[usize::from(step.viewpoint)])
            };
            let units = if P::MOMENTS {
                step.count.into()
            } else {
                total_before(step.start + step.count) - total_before(step.start)
            };
            let _held = visit(step.node);
            self.credit(step, u64::from(units) * u64::from(self.block_size()));
        }
        self.close();
        Ok(())
    }

    /// Sums the rewards as it goes, so that the reward of any part is one subtraction.
    #[inline(always)]
    fn total_rewards(&mut self, rng: &mut impl Rng) -> Result<(), TreeError> {
        let totals = &mut self.totals[..self.pending];
        let clamped = self.shared.range.to_units(&self.rewards[..self.pending], totals, rng)?;
        self.shared.clamped.add(clamped);
        let mut sums = G::Rewards::NO_UNITS;
        for total in totals {
            sums.as_mut().iter_mut().zip(total.as_ref()).for_each(|(sum, units)| *sum += units);
            *total = sums;
        }
        Ok(())
    }

    fn add_moments(&self) -> Result<(), TreeError> {
        let rewards = &self.rewards[..self.pending];
        if !rewards.iter().flat_map(AsRef::as_ref).all(|reward: &f32| reward.is_finite()) {
            return Err(TreeError::RewardNotANumber);
        }
        for step in &self.steps[..self.entered] {
            let part = rewards[step.start.into()..][..step.count.into()].iter();
            let part = part.map(|rewards| f64::from(rewards.as_ref()[usize::from(step.viewpoint)]));
            let (sum, squares) =
                part.fold((0.0, 0.0), |(sum, squares), x| (sum + x, squares + x * x));
            let each = f64::from(self.block_size());
            self.pool.moments.add(step.node as usize, sum * each, squares * each);
        }
        Ok(())
    }
}

impl<G: Game, P, S: Scratch> Batch<'_, G, P, S> {
    /// Adds `units` to the W of a step's node, and its visits unless they are there already.
    #[inline(always)]
    pub(crate) fn credit(&self, step: &Step, units: u64) {
        let virtual_loss = self.shared.settings.virtual_loss;
        let visits = if virtual_loss { 0 } else { self.block.playouts(step.count.into()) };
        let word = &self.pool.stats[step.node as usize];
        word.fetch_add(self.shared.packing.pack(units, visits), Ordering::Relaxed);
    }

    /// Takes the packet in flight, if any, out of the tree, and returns its playouts to the budget.
    /// Nodes that it expanded keep their children.
    #[inline]
    pub fn cancel(&mut self) {
        if self.pending == 0 {
            return;
        }
        self.withdraw(0..u16::MAX, self.pending as u32);
        self.close();
    }

    /// Takes out the visits of the steps whose playouts have these `numbers`, and refunds so many
    /// `leaves`.
    #[inline]
    pub(crate) fn withdraw(&self, numbers: Range<u16>, leaves: u32) {
        if self.shared.settings.virtual_loss {
            // Children first, so that no parent ever has fewer visits than its children.
            for step in
                self.steps[..self.entered].iter().rev().filter(|step| numbers.contains(&step.start))
            {
                let visits = self.block.playouts(step.count.into());
                self.pool.stats[step.node as usize].fetch_sub(visits.into(), Ordering::Relaxed);
            }
        }
        self.shared.budget.refund(self.block.playouts(leaves));
    }

    /// Forgets the packet, gives up the claims that it still holds, and backs up its ended playouts.
    #[inline(always)]
    pub(crate) fn close(&mut self) {
        if self.distinct {
            for &node in &self.nodes[..self.pending] {
                drop(Claim::resume(&self.pool, node as usize));
            }
            for step in &self.steps[self.entered..][..self.ended] {
                self.credit(step, step.before.into());
            }
        }
        (self.pending, self.entered, self.ended, self.distinct) = (0, 0, 0, false);
    }
}
