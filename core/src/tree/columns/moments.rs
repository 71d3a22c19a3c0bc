//! Sums of raw rewards and of their squares, for policies that need no range.
//!
//! Each is an `f64` in a column of its own, and a policy that reads no variance has no squares. They take the place of W, so a node of such a tree has no W.
//! Its word of statistics has this layout instead, and only this file knows of F:
//!
//! ```text
//!  63                         32 31        0
//! [ F: playouts that have ended | N: visits ]
//! ```
//!
//! The sums are divided by F. The three words are updated one after another, so a reader may see a packet
//! in some and not in others. That shifts a mean for a moment, and never makes a variance negative or NaN.

use core::ops::Range;

use super::Bounds;
use crate::error::TreeError;
use crate::game::{Rewards, Total};
use crate::sync::{AtomicU64, Ordering};
use crate::tree::block::Block;
use crate::tree::stats::Packing;
use crate::tree::step::Step;

#[derive(Clone, Copy)]
pub(crate) struct Moments<'t> {
    pub sums: &'t [AtomicU64],
    pub squares: &'t [AtomicU64],
    pub bounds: Bounds<'t>,
}

#[inline(always)]
fn get(word: &AtomicU64) -> f64 {
    f64::from_bits(word.load(Ordering::Relaxed))
}

impl Moments<'_> {
    /// It gives N the low half of the word.
    pub fn packing() -> Packing {
        Packing::new(0, false)
    }

    /// The F of a word of statistics.
    #[inline(always)]
    pub fn finished(stats: u64) -> u64 {
        stats >> 32
    }

    /// With no range to clamp them to, rewards must be finite.
    pub fn admit(rewards: &[impl Rewards]) -> Result<(), TreeError> {
        let mut all = rewards.iter().flat_map(AsRef::as_ref);
        all.find(|reward| !reward.is_finite()).map_or(Ok(()), |&bad| Err(TreeError::of_reward(bad)))
    }

    /// `None` if the columns are absent.
    #[inline(always)]
    pub fn total(self, node: usize) -> Option<Total> {
        Some(Total {
            sum: get(self.sums.get(node)?),
            squares: self.squares.get(node).map_or(0.0, get),
        })
    }

    /// Adds the `total` of so many `playouts`. Returns what the node's word of statistics is to gain.
    #[inline]
    pub fn add(self, node: usize, playouts: u32, total: Total) -> u64 {
        for (column, more) in [(self.sums, total.sum), (self.squares, total.squares)] {
            let Some(word) = column.get(node) else { continue };
            let update = |bits| Some((f64::from_bits(bits) + more).to_bits());
            word.fetch_update(Ordering::Relaxed, Ordering::Relaxed, update).ok();
        }
        if playouts > 0 {
            self.bounds.widen(|| (total.sum / f64::from(playouts)) as f32);
        }
        u64::from(playouts) << 32
    }

    /// [Adds](Moments::add) a step's part of a packet's `rewards`.
    #[inline]
    pub fn back_up(self, step: &Step, block: Block, rewards: &[impl Rewards]) -> u64 {
        let own = rewards[step.leaves()].iter();
        let own = own.map(|rewards| Total::of(rewards.as_ref()[usize::from(step.viewpoint)]));
        let total = own.fold(Total::default(), |all, one| all + one).times(block.playouts(1));
        self.add(step.node as usize, block.playouts(step.count.into()), total)
    }

    /// Replaces a node's sums, in a tree at rest. Returns its word of statistics.
    pub fn set(self, node: usize, playouts: u32, total: Total) -> u64 {
        self.sums[node].store(total.sum.to_bits(), Ordering::Relaxed);
        if let Some(squares) = self.squares.get(node) {
            squares.store(total.squares.to_bits(), Ordering::Relaxed);
        }
        u64::from(playouts) << 32 | u64::from(playouts)
    }

    /// Gives a new `root` the sums of its `children`.
    pub fn keep(self, root: usize, children: Range<usize>) {
        for column in [self.sums, self.squares].into_iter().filter(|column| !column.is_empty()) {
            let sum: f64 = column[children.clone()].iter().map(get).sum();
            column[root].store(sum.to_bits(), Ordering::Relaxed);
        }
    }

    /// The mean of a node that has these `stats`, if any playout has ended.
    #[inline(always)]
    pub fn mean(self, node: usize, stats: u64) -> Option<f64> {
        let finished = Moments::finished(stats) as u32;
        (finished > 0).then(|| get(&self.sums[node]) / f64::from(finished))
    }

    /// Adds one whole playout to a node, whose word of statistics is `stats`, in a tree that no other thread
    /// can reach.
    #[cfg(feature = "std")]
    #[inline(always)]
    pub fn add_alone(self, node: usize, stats: &AtomicU64, reward: f32) {
        let sum = &self.sums[node];
        sum.store((get(sum) + f64::from(reward)).to_bits(), Ordering::Relaxed);
        stats.store(stats.load(Ordering::Relaxed) + (1 << 32 | 1), Ordering::Relaxed);
        self.bounds.widen(|| reward);
    }

    /// The mean and the variance that a policy is told of a child that has these `stats`.
    #[inline(always)]
    pub fn of_child(self, slot: usize, stats: u64) -> (f32, f32) {
        let moments = self.of(slot..slot + 1, &[stats]);
        moments.map_or((f32::NEG_INFINITY, 0.0), |(mean, variance)| (mean as f32, variance as f32))
    }

    /// The mean and the variance of `nodes` together, given their `stats`, if any playout has ended.
    #[inline(always)]
    pub fn of(self, nodes: Range<usize>, stats: &[u64]) -> Option<(f64, f64)> {
        let finished: u64 = stats.iter().map(|&word| Moments::finished(word)).sum();
        let share = (finished > 0).then(|| 1.0 / finished as f64)?;
        let read = |column: &[AtomicU64]| {
            column.get(nodes.clone()).unwrap_or_default().iter().map(get).sum::<f64>() * share
        };
        let (mean, square) = (read(self.sums), read(self.squares));
        // What is left of equal rewards is rounding, which must not pass for a spread.
        let variance = square - mean * mean;
        Some((mean, if variance > square * 1e-13 { variance.min(1e30) } else { 0.0 }))
    }
}
