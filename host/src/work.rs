//! A search as the schedulers see it: behind pointers, so that they are compiled once, in this crate, whatever the
//! game, the policy and the evaluator. A call for each packet costs next to nothing. `stages.rs` has the other side.

use parking_lot::Mutex;
use pleach_core::Descent;
use pleach_core::search::singles::{Terms, Trail};

use crate::dispatch::Available;
use crate::pointed::Pointed;
use crate::run::Run;
use crate::schedulers::NodeLocks;
use crate::{Error, Gathered, Heap, Stream, Total, TreeError};

/// One thread's number, which picks its evaluator, and its random stream.
pub(crate) struct Hand<'a> {
    pub thread: usize,
    pub rng: &'a mut Stream,
}

/// The trees of a search, and each thread's evaluator.
pub(crate) trait Work: Sync {
    fn trees(&self) -> usize;
    fn players(&self) -> usize;
    fn open(&self, tree: usize, heap: Heap) -> Box<dyn AnyBatch + '_>;
    /// Whether a tree can start no more playouts.
    fn is_exhausted(&self, tree: usize) -> bool;
    /// What rewards are clamped to.
    fn bounds(&self) -> (f32, f32);
    /// The trees are reported together, so any one may hold the count.
    fn count_clamped(&self, rewards: u64);

    /// Evaluates the first `count` positions that are [queued](AnyBatch::queue) for a thread, and replaces `rewards`
    /// by each player's in each. Returns false if the run was stopped before they came.
    fn evaluate_queue(
        &self,
        hand: &mut Hand<'_>,
        count: usize,
        rewards: &mut Vec<f32>,
        run: &Run<'_>,
    ) -> Result<bool, Error>;
}

/// A [`Batch`](crate::Batch), which says what most of these do.
pub(crate) trait AnyBatch: Send + Sync {
    /// Runs core's whole loop.
    fn search(&mut self, hand: &mut Hand<'_>, shift: Shift<'_>) -> Result<(), Error>;
    fn descend(
        &mut self,
        descent: Descent,
        hand: &mut Hand<'_>,
        run: &Run<'_>,
    ) -> Result<Gathered, TreeError>;
    /// Sets the rewards of the leaves. Returns false if the run was stopped before they came.
    fn evaluate(&mut self, hand: &mut Hand<'_>, run: &Run<'_>) -> Result<bool, Error>;
    fn backup(&mut self, hand: &mut Hand<'_>, run: &Run<'_>) -> Result<(), TreeError>;
    fn backup_blocks(&mut self, totals: &[Total], hand: &mut Hand<'_>) -> Result<(), TreeError>;
    fn cancel(&mut self);

    fn limit_packet(&mut self, leaves: u32);
    fn set_block_size(&mut self, playouts: u32);
    fn block_size(&self) -> u32;
    /// Copies its first leaf to these `places` in a thread's queue.
    fn queue(&self, hand: &Hand<'_>, places: std::ops::Range<usize>);
}

/// A device is given positions, so feeding one needs the game's type.
pub(crate) trait WorkOf<G>: Work {
    fn open_of(&self, tree: usize, heap: Heap) -> Box<dyn BatchOf<G> + '_>;
    fn policy(&self, set: Available) -> Pointed<'_>;
    fn trail<'t>(
        &'t self,
        tree: usize,
        policy: &'t Pointed<'t>,
        terms: Terms,
    ) -> Trail<'t, G, Pointed<'t>>;
}

pub(crate) trait BatchOf<G>: AnyBatch {
    fn positions(&self) -> &[G];
}

/// The terms on which a thread runs core's loop.
#[derive(Clone, Copy)]
pub(crate) struct Shift<'a> {
    pub run: &'a Run<'a>,
    /// A lock to hold while gathering and while backing up.
    pub tree_lock: Option<&'a Mutex<()>>,
    pub node_locks: Option<&'a NodeLocks>,
    /// The playouts that are left, if it is a task.
    pub left: Option<u64>,
}

impl<'a> Shift<'a> {
    /// With no lock, until the run ends.
    pub fn free(run: &'a Run<'a>) -> Self {
        Shift { run, tree_lock: None, node_locks: None, left: None }
    }

    pub fn task(run: &'a Run<'a>, playouts: u64) -> Self {
        Shift { left: Some(playouts), ..Shift::free(run) }
    }
}
