//! One searcher's playouts in flight.

use crate::block::Block;
use crate::evaluator::Places;
use crate::pool::Pool;
use crate::reward::sealed::Sealed;
use crate::select::{SIBLING_WORDS, Step};
use crate::sync::Ordering;
use crate::tree::Shared;
use crate::{Buffer, Game, Leaves, Policy, Rewards, Scratch, Traces, TreeError};

/// Why a search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum StopReason {
    /// The playout limit was met.
    Playouts,
    /// The time was up.
    Time,
    /// The caller asked for it.
    Interrupt,
    /// The root has as many visits as a node [can hold](crate::RewardRange::with_resolution).
    VisitLimit,
    /// The game is over at the root, so there is nothing to search.
    GameOver,
    /// The best move could not be overtaken in the time that was left.
    Decided,
    /// The [solver](crate::Settings::solver) has proved the root.
    Solved,
}

/// What [`Batch::gather`] found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gathered {
    /// This many leaves await their rewards: at least one, unless they are to be
    /// [distinct](Batch::gather_distinct).
    Leaves(usize),
    /// No more playouts can start.
    Stopped(StopReason),
}

/// One thread's way into a [`Tree`](crate::Tree), holding one packet of playouts at a time.
///
/// [`search`](Batch::search) runs the whole loop. To run it yourself, call
/// [`gather`](Batch::gather), set the rewards of the [`leaves`](Batch::leaves), and call
/// [`backup`](Batch::backup) or [`cancel`](Batch::cancel). A thread may hold several batches, and a
/// batch may move between threads. Dropping one cancels its packet, so a panic leaves the counts
/// true.
pub struct Batch<'t, G: Game, P, S: Scratch> {
    pub(crate) shared: &'t Shared<G, P>,
    pub(crate) pool: Pool<'t>,
    /// While gathering, a part's position is at the index of its first playout.
    pub(crate) positions: S::Leaves<G>,
    pub(crate) rewards: S::Leaves<G::Rewards>,
    /// The running totals of the rewards.
    pub(crate) totals: S::Leaves<<G::Rewards as Sealed>::Units>,
    /// The node where each playout left the tree.
    pub(crate) nodes: S::Leaves<u32>,
    /// The nodes that the packet passed, parents before children.
    pub(crate) steps: S::Steps<Step>,
    pub(crate) siblings: S::Moves<[u64; SIBLING_WORDS]>,
    /// The words of the [`Traces`]; none unless the policy reads them.
    pub(crate) traces: S::Traces,
    /// The most leaves that the next packet may have, and the playouts that each is to stand for.
    pub(crate) wanted: (u32, Block),
    /// The leaves of the packet in flight. Their playouts are claimed from the budget.
    pub(crate) pending: usize,
    /// The playouts that each of those stands for.
    pub(crate) block: Block,
    /// The steps in use. With virtual loss, their visits are in the tree.
    pub(crate) entered: usize,
    /// The steps after those, of playouts that ended the game while distinct leaves were gathered.
    pub(crate) ended: usize,
    /// Whether the packet's leaves are distinct. It holds a claim on each that has no children.
    pub(crate) distinct: bool,
    /// The greatest depth that this batch has told the tree of.
    pub(crate) deepest: u32,
}

impl<'t, G: Game, P: Policy, S: Scratch> Batch<'t, G, P, S> {
    #[inline(always)]
    pub(crate) fn new(shared: &'t Shared<G, P>, pool: Pool<'t>, scratch: S) -> Self {
        let packet = shared.settings.packet as usize;
        // Asked first, since only dropping the batch takes the count back.
        let trace_words = Self::trace_words(shared, packet);
        shared.batches.fetch_add(1, Ordering::Relaxed);
        Batch {
            shared,
            pool,
            positions: scratch.leaves(packet),
            rewards: scratch.leaves(packet),
            totals: scratch.leaves(packet),
            nodes: scratch.leaves(packet),
            steps: scratch.steps(),
            siblings: scratch.moves(),
            traces: scratch.traces(trace_words),
            wanted: (shared.settings.packet, Block::ONE),
            pending: 0,
            block: Block::ONE,
            entered: 0,
            ended: 0,
            distinct: false,
            deepest: 0,
        }
    }

    #[inline(always)]
    fn trace_words(shared: &Shared<G, P>, playouts: usize) -> usize {
        let playouts = if P::AMAF { playouts } else { 0 };
        Traces::words(playouts, shared.position.move_numbers(), G::Rewards::PLAYERS)
    }

    /// The most playouts in a packet; 0 if a buffer has no room at all.
    #[inline(always)]
    pub(crate) fn packet(&self) -> u32 {
        if self.steps.capacity() == 0 || self.siblings.capacity() == 0 {
            return 0;
        }
        let room = self.positions.capacity().min(self.rewards.capacity());
        let room = room.min(self.totals.capacity()).min(self.nodes.capacity());
        let traced = self.traces.capacity().checked_div(Self::trace_words(self.shared, 1));
        let room = traced.map_or(room, |chunks| room.min(64 * chunks));
        room.min(self.wanted.0 as usize) as u32
    }

    /// Holds the packets that are gathered from now on to `leaves`: at least 1, and at most the
    /// tree's [packet size](crate::Settings::packet).
    #[inline]
    pub fn limit_packet(&mut self, leaves: u32) {
        self.wanted.0 = leaves.clamp(1, self.shared.settings.packet);
    }

    /// Whether its tree [is full](crate::Tree::is_full).
    #[inline]
    #[doc(hidden)]
    pub fn tree_is_full(&self) -> bool {
        self.pool.cursor.is_full()
    }

    /// The positions of the [`leaves`](Batch::leaves).
    #[inline]
    pub fn positions(&self) -> &[G] {
        &self.positions[..self.pending]
    }

    /// The leaves of the packet in flight; none if there is no such packet.
    #[inline(always)]
    pub fn leaves(&mut self) -> Leaves<'_, G> {
        let numbers = self.shared.position.move_numbers();
        Leaves {
            traces: P::AMAF.then(|| (&mut self.traces[..], numbers)),
            positions: &mut self.positions[..self.pending],
            rewards: &mut self.rewards[..self.pending],
            places: Some(Places {
                pool: self.pool,
                nodes: &self.nodes[..self.pending],
                distinct: self.distinct,
            }),
        }
    }
}

impl<G: Game, P, S: Scratch> Batch<'_, G, P, S> {
    /// Cancels the packet if `result` is an error.
    #[inline(always)]
    pub(crate) fn or_cancel<T>(&mut self, result: Result<T, TreeError>) -> Result<T, TreeError> {
        result.inspect_err(|_| self.cancel())
    }
}

impl<G: Game, P, S: Scratch> Drop for Batch<'_, G, P, S> {
    fn drop(&mut self) {
        self.cancel();
        self.shared.batches.fetch_sub(1, Ordering::Relaxed);
    }
}
