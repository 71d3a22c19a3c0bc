//! How a tree is searched.

use super::{Columns, TreeError};
use crate::game::{Game, RewardRange};

/// How playouts go down a tree. [`Tree::new`](crate::Tree::new) checks the values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Settings {
    pub(crate) packet: u32,
    pub(crate) expand_after: u32,
    pub(crate) virtual_loss: bool,
    pub(crate) solver: bool,
    resolution: Option<u32>,
}

impl Default for Settings {
    fn default() -> Self {
        Settings {
            packet: 64,
            expand_after: 8,
            virtual_loss: true,
            solver: false,
            resolution: None,
        }
    }
}

impl Settings {
    /// The most playouts that go down the tree together: 1 to 65,535, and 64 by default.
    ///
    /// A packet shares the cost of scoring siblings, and fills SIMD lanes. Packets are smaller in a
    /// young tree, and the more so the fewer moves its root has and the more batches are open. With
    /// 1, the search is the one of the textbooks.
    #[must_use]
    pub const fn packet(mut self, playouts: u32) -> Self {
        self.packet = playouts;
        self
    }

    /// The visits that a node must have before it gets children; 8 by default. More saves memory.
    /// The root has children from the start.
    #[must_use]
    pub const fn expand_after(mut self, visits: u32) -> Self {
        self.expand_after = visits;
        self
    }

    /// Whether a pending playout counts as a loss until its reward arrives, which sends other
    /// threads elsewhere. On by default.
    #[must_use]
    pub const fn virtual_loss(mut self, on: bool) -> Self {
        self.virtual_loss = on;
        self
    }

    /// Whether wins, losses and draws are [proved](crate::Proof); off by default. Lost moves are then
    /// searched no more, and a proved root ends the search.
    ///
    /// It is for two players and a policy without [moments](crate::Policy::MOMENTS), and halves the
    /// [visits that a tree can hold](crate::Tree::visit_ceiling).
    #[cfg(feature = "solver")]
    #[must_use]
    pub const fn solver(mut self, on: bool) -> Self {
        self.solver = on;
        self
    }

    /// Records rewards with so many `bits`, in place of the game's own [resolution](RewardRange::with_resolution). A game
    /// that ends only in wins and losses needs none, but an evaluator's estimates of it do.
    #[must_use]
    pub const fn resolution(mut self, bits: u32) -> Self {
        self.resolution = Some(bits);
        self
    }

    /// The range that a tree of `position` has.
    #[inline(always)]
    pub(crate) fn range(self, position: &impl Game) -> RewardRange {
        let range = position.reward_range();
        self.resolution.map_or(range, |bits| range.with_resolution(bits))
    }

    /// The most playouts in a [packet](Settings::packet).
    #[doc(hidden)]
    pub const fn packet_size(self) -> u32 {
        self.packet
    }

    /// Checks that a tree with these `columns` could have [distinct leaves](crate::Batch::gather_distinct).
    #[doc(hidden)]
    pub fn check_distinct(self, columns: Columns) -> Result<(), TreeError> {
        if columns.amaf || !self.virtual_loss { Err(TreeError::NoDistinctLeaves) } else { Ok(()) }
    }

    /// Checks the values.
    #[doc(hidden)]
    pub fn check(self) -> Result<(), TreeError> {
        let fits = (1..=u16::MAX.into()).contains(&self.packet);
        TreeError::require(fits, "the packet size", "1 to 65535", self.packet)
    }
}
