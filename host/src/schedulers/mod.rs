//! The ways in which threads share a search. None holds any logic of the tree: each only decides
//! which thread runs which of core's stages on which tree.

mod block;
mod conveyor;
mod feed;
mod fork;
mod hybrid;
mod interleaved;
mod leaf;
mod locks;
mod pace;
mod pipeline;
mod requests;
mod tasks;

use std::fmt;

pub(crate) use feed::{Feed, Feeding, feed_devices};
pub use locks::Lock;
use locks::Locks;
pub(crate) use locks::NodeLocks;
pub(crate) use requests::{Answerer, BatchEvaluator, Terms as BatchTerms};

use crate::run::Run;
use crate::work::{Hand, Work};
use crate::{Error, Heap};

/// How threads share a search. Each meets a playout limit exactly.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scheduler {
    /// Every thread searches one tree, with no lock.
    #[default]
    Tree,
    /// `Tree` under [`Lock::Coarse`]. With [tasks](crate::Builder::tasks), it is `TaskFifo` under that lock.
    CoarseLock,
    /// The same for [`Lock::Fine`].
    FineLock,
    /// A tree for each thread. Reports merge them by move.
    Root,
    /// One descent at a time. The threads share [blocks](crate::Builder::blocks) of playouts from
    /// its leaf.
    Leaf,
    /// [Several trees](crate::Builder::blocks), each with a [block](crate::Builder::block_size) of
    /// playouts for each leaf. Reports merge them by move.
    Block,
    /// Selecting and backing up are serial and in order; expanding and evaluating are parallel.
    /// [Tokens](crate::Builder::tokens) bound the packets in flight.
    Pipeline,
    /// The budget is cut into [tasks](crate::Builder::tasks), and each gets a thread of its own.
    TaskThreads,
    /// The tasks wait in one queue for a pool of threads.
    TaskFifo,
    /// One thread of a pool makes the tasks, and the others steal them.
    TaskStealing,
    /// The tasks are halved again and again, and idle threads steal halves.
    TaskSplit,
    /// Keeps a packet pending for each [token](crate::Builder::tokens), and finishes them in turn.
    /// On one thread it searches as that many threads would, and repeatably.
    Interleaved,
}

impl Scheduler {
    /// All of them.
    pub const ALL: &[Scheduler] = {
        use Scheduler::*;
        &[
            Tree,
            CoarseLock,
            FineLock,
            Root,
            Leaf,
            Block,
            Pipeline,
            TaskThreads,
            TaskFifo,
            TaskStealing,
            TaskSplit,
            Interleaved,
        ]
    };

    /// Those that cut their budget into [tasks](crate::Builder::tasks).
    pub const WITH_TASKS: &[Scheduler] = {
        use Scheduler::*;
        &[TaskThreads, TaskFifo, TaskStealing, TaskSplit]
    };

    /// Those that take any [lock](crate::Builder::lock).
    pub const WITH_LOCKS: &[Scheduler] = {
        use Scheduler::*;
        &[Tree, TaskThreads, TaskFifo, TaskStealing, TaskSplit]
    };

    /// Those that take [tokens](crate::Builder::tokens).
    pub const WITH_TOKENS: &[Scheduler] = &[Scheduler::Pipeline, Scheduler::Interleaved];

    /// Those that can feed a [device](crate::Builder::device).
    pub const ON_DEVICES: &[Scheduler] =
        &[Scheduler::Tree, Scheduler::Root, Scheduler::Leaf, Scheduler::Block];

    /// Those that take [blocks](crate::Builder::blocks) without a device.
    pub const WITH_BLOCKS: &[Scheduler] = &[Scheduler::Leaf, Scheduler::Block];

    /// Its name, such as `coarse-lock`.
    pub const fn name(self) -> &'static str {
        match self {
            Scheduler::Tree => "tree",
            Scheduler::CoarseLock => "coarse-lock",
            Scheduler::FineLock => "fine-lock",
            Scheduler::Root => "root",
            Scheduler::Leaf => "leaf",
            Scheduler::Block => "block",
            Scheduler::Pipeline => "pipeline",
            Scheduler::TaskThreads => "task-threads",
            Scheduler::TaskFifo => "task-fifo",
            Scheduler::TaskStealing => "task-stealing",
            Scheduler::TaskSplit => "task-split",
            Scheduler::Interleaved => "interleaved",
        }
    }
}

impl fmt::Display for Scheduler {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// Searches with no device, until the limits of the trees are met or the run is stopped.
pub(crate) fn search(run: &Run<'_>, work: &dyn Work, hands: &mut [Hand<'_>]) -> Result<(), Error> {
    let locks = Locks::new(run.plan.lock);
    let shift = locks.shift(run);
    match run.plan.scheduler {
        Scheduler::Tree | Scheduler::Root | Scheduler::CoarseLock | Scheduler::FineLock => {
            // There is one tree for all, or one for each.
            run.on_threads(hands, |hand| {
                work.open(hand.thread % work.trees(), Heap::RESERVED).search(hand, shift)
            })
        }
        Scheduler::Leaf => leaf::search(run, work, hands),
        Scheduler::Block => block::search(run, work, hands),
        Scheduler::Pipeline => pipeline::search(run, work, hands),
        Scheduler::TaskThreads => tasks::on_own_threads(shift, work, hands),
        Scheduler::TaskFifo => tasks::on_pool(shift, work, hands, tasks::fifo),
        Scheduler::TaskStealing => tasks::on_pool(shift, work, hands, tasks::stealing),
        Scheduler::TaskSplit => tasks::on_pool(shift, work, hands, tasks::split),
        Scheduler::Interleaved => interleaved::search(run, work, hands),
    }
}
