//! Counting the rewards that lay outside the game's range, which is most often a range that was never set.

use super::Tree;
use crate::game::Game;
use crate::policy::Policy;
use crate::sync::{AtomicU64, Ordering};

pub(crate) struct Clamped(AtomicU64);

impl Clamped {
    pub fn new() -> Self {
        Clamped(AtomicU64::new(0))
    }

    #[inline(always)]
    pub fn add(&self, rewards: u64) {
        if rewards > 0 {
            // Relaxed: it is only a count.
            self.0.fetch_add(rewards, Ordering::Relaxed);
        }
    }
}

impl<G: Game, P: Policy, M: AsRef<[AtomicU64]>> Tree<G, P, M> {
    /// How many rewards were outside the game's [range](Game::reward_range), and so were clamped to it,
    /// since the root was set. Each player's counts. If it is not 0, the range is probably wrong.
    ///
    /// A [device](crate::Device) gives only sums, so there it is the sums that cannot be in range.
    pub fn clamped_rewards(&self) -> u64 {
        self.shared.clamped.0.load(Ordering::Relaxed)
    }

    /// Counts rewards that a scheduler has clamped before it summed them.
    #[doc(hidden)]
    pub fn count_clamped(&self, rewards: u64) {
        self.shared.clamped.add(rewards);
    }
}
