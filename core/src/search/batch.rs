//! One thread's way into a tree, and the size of its packets. `iteration.rs` has what it does with them.

use core::ops::Range;

use super::packet::Packet;
use super::{Buffer, Leaves, Scratch, Waypoints};
use crate::game::{Families, Game, Move, Rewards};
use crate::math::sqrt;
use crate::policy::Policy;
use crate::policy::choice::SIBLING_WORDS;
use crate::stop::StopReason;
use crate::sync::{AtomicU64, Ordering};
use crate::tree::Tree;
use crate::tree::block::Block;
use crate::tree::pool::ROOT;
use crate::tree::view::View;

/// What [`Batch::gather`] found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gathered {
    /// This many leaves await their rewards: at least one, unless they are to be
    /// [distinct](Batch::gather_distinct).
    Leaves(usize),
    /// No more playouts can start.
    Stopped(StopReason),
}

/// One thread's way into a [`Tree`], holding one packet of playouts at a time.
///
/// [`search`](Batch::search) runs the whole loop. To run it yourself, call
/// [`gather`](Batch::gather), set the rewards of the [`leaves`](Batch::leaves), and call
/// [`backup`](Batch::backup) or [`cancel`](Batch::cancel). A thread may hold several batches, and a
/// batch may move between threads. Dropping one cancels its packet, so a panic leaves the counts
/// true.
pub struct Batch<'t, G: Game, P, S: Scratch> {
    pub(super) tree: View<'t, G, P>,
    pub(super) packet: Packet<G, S>,
    /// Working memory for the children of one node.
    pub(super) siblings: S::Moves<[u64; SIBLING_WORDS]>,
    /// The most leaves that the next packet may have.
    most_leaves: u32,
    /// The playouts that each of those is to stand for.
    pub(super) next_block: Block,
    /// The greatest depth that this batch has told the tree of.
    pub(super) deepest: u32,
}

impl<G: Game, P: Policy, M: AsRef<[AtomicU64]>> Tree<G, P, M> {
    /// A way to search this tree, with working memory from `scratch`.
    #[cfg_attr(debug_assertions, inline(never))]
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn batch<S: Scratch>(&self, scratch: S) -> Batch<'_, G, P, S> {
        let tree = self.view();
        let batch = Batch {
            packet: Packet::new(&tree, &scratch),
            siblings: scratch.moves(),
            most_leaves: self.shared.settings.packet,
            next_block: Block::ONE,
            deepest: 0,
            tree,
        };
        self.shared.open();
        batch
    }
}

impl<G: Game, P: Policy, S: Scratch> Batch<'_, G, P, S> {
    /// Holds the packets that are gathered from now on to `leaves`: at least 1, and at most the
    /// tree's [packet size](crate::Settings::packet).
    #[inline]
    pub fn limit_packet(&mut self, leaves: u32) {
        self.most_leaves = leaves.clamp(1, self.tree.shared.settings.packet);
    }

    /// Lets each leaf that is gathered from now on stand for this many playouts, at least 1.
    #[inline]
    pub fn set_block_size(&mut self, playouts: u32) {
        self.next_block = Block::new(playouts);
    }

    /// The playouts that each leaf in flight stands for. It is less than the size that was set when
    /// no more is left of the playout limit.
    #[inline]
    pub fn block_size(&self) -> u32 {
        self.packet.block.playouts(1)
    }

    /// The leaves of the packet in flight; none if there is no such packet.
    #[inline(always)]
    pub fn leaves(&mut self) -> Leaves<'_, G> {
        self.packet.lend(&self.tree)
    }

    /// The nodes that the packet in flight has passed, for [`Evaluator::examine`](crate::Evaluator::examine).
    #[inline(always)]
    pub fn waypoints(&self) -> Waypoints<'_, G> {
        let Batch { tree: View { shared, pool, .. }, ref packet, .. } = *self;
        let steps = packet.steps.get(..packet.entered).unwrap_or_default();
        let is_distinct = packet.distinct.is_some();
        Waypoints { shared, pool, steps, block: packet.block, is_distinct, next: 0 }
    }

    /// The positions of the [`leaves`](Batch::leaves).
    #[inline]
    pub fn positions(&self) -> &[G] {
        &self.packet.positions[..self.packet.leaves]
    }

    /// The position at the root.
    #[inline]
    #[doc(hidden)]
    pub fn root_position(&self) -> &G {
        &self.tree.shared.position
    }

    /// The moves that the packet in flight has made, each before those below it. With each come the leaves that made it, what it
    /// earned, and its discount.
    #[doc(hidden)]
    pub fn moves_made(&self) -> impl Iterator<Item = (Range<usize>, G::Move, G::Rewards, f32)> {
        let pool = self.tree.pool;
        let steps = self.packet.steps[..self.packet.entered].iter();
        steps.filter(|step| step.node as usize != ROOT).filter_map(move |step| {
            let (node, mv) = (step.node as usize, pool.last_move::<G::Move>(step.node as usize));
            let gain = G::STEP_REWARDS.then(|| pool.gains::<G>().get(node));
            let (earned, discount) =
                gain.map_or((G::Rewards::all(0.0), 1.0), |gain| (gain.rewards, gain.discount));
            let is_spare = G::FAMILIES.grow() && mv.encode() == Families::MORE;
            (!is_spare).then(|| (step.leaves(), mv, earned, discount))
        })
    }

    /// Whether its tree [is full](Tree::is_full).
    #[inline]
    #[doc(hidden)]
    pub fn tree_is_full(&self) -> bool {
        self.tree.pool.cursor.is_full()
    }

    /// The most leaves in a packet; 0 if a buffer has no room at all.
    #[inline(always)]
    pub(super) fn room(&self) -> u32 {
        let room = self.packet.room(&self.tree).min(self.most_leaves as usize) as u32;
        if self.siblings.capacity() == 0 { 0 } else { room }
    }

    /// The leaves of the next packet, up to `room`, by the playouts so far.
    ///
    /// Playouts in flight are chosen without each other's results, which costs the more, the younger
    /// and the narrower the tree. So all batches together take at most a sixteenth of the playouts so
    /// far. And one packet takes at most their square root, times the moves at the root (16 or more)
    /// over 128. That does not hold blocks back, since they are for devices that need large packets.
    #[inline(always)]
    pub(super) fn packet_rule(&self, room: u32) -> impl Fn(u32) -> u32 + use<G, P, S> {
        let (shared, block) = (self.tree.shared, self.next_block);
        let batches = shared.batches.load(Ordering::Relaxed).max(1);
        // Gumbel chooses for one playout at a time.
        let room = if self.tree.policy.gumbel().is_some() { 1 } else { room };
        let breadth = f32::from(shared.width.max(16)) / 128.0;
        move |claimed| {
            let leaves = block.portion(claimed / batches, room);
            let narrow = leaves > 1 && block.playouts(1) == 1;
            if narrow { leaves.min((sqrt(claimed as f32) * breadth) as u32).max(1) } else { leaves }
        }
    }
}

impl<G: Game, P, S: Scratch> Drop for Batch<'_, G, P, S> {
    fn drop(&mut self) {
        self.cancel();
        self.tree.shared.close();
    }
}
