//! The locked baselines, after Guillaume Chaslot, Mark Winands and Jaap van den Herik, *Parallel
//! Monte-Carlo Tree Search*.
//!
//! They run the same stages as the lock-free search, packets included, and hold no lock during a
//! playout. A lock spins for a moment before it sleeps.

use std::fmt;

use crossbeam_utils::CachePadded;
use parking_lot::{Mutex, MutexGuard};

use crate::run::Run;
use crate::work::Shift;

/// What guards a shared tree. None is needed: the locks are there to compare with.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Lock {
    /// No lock.
    #[default]
    None,
    /// One lock, held while gathering and while backing up.
    Coarse,
    /// A lock held for each visit to a node.
    Fine,
}

impl Lock {
    /// All of them.
    pub const ALL: &[Lock] = &[Lock::None, Lock::Coarse, Lock::Fine];

    /// Its name, such as `coarse`.
    pub const fn name(self) -> &'static str {
        match self {
            Lock::None => "none",
            Lock::Coarse => "coarse",
            Lock::Fine => "fine",
        }
    }
}

impl fmt::Display for Lock {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// The locks that the threads of one run share.
pub(super) struct Locks {
    tree: Option<CachePadded<Mutex<()>>>,
    nodes: Option<NodeLocks>,
}

impl Locks {
    pub fn new(kind: Lock) -> Locks {
        let tree = (kind == Lock::Coarse).then(CachePadded::default);
        Locks { tree, nodes: (kind == Lock::Fine).then(NodeLocks::new) }
    }

    /// A shift under these locks, until the `run` ends.
    pub fn shift<'a>(&'a self, run: &'a Run<'a>) -> Shift<'a> {
        Shift { run, tree_lock: self.tree.as_deref(), node_locks: self.nodes.as_ref(), left: None }
    }
}

/// A lock for any node. Nodes share 4,096 locks, which stay in the cache as one for each node would
/// not. Two threads seldom meet by chance, and each holds one lock at a time, so none can deadlock.
pub(crate) struct NodeLocks(Box<[CachePadded<Mutex<()>>]>);

impl NodeLocks {
    const BITS: u32 = 12;

    fn new() -> Self {
        NodeLocks((0..1 << Self::BITS).map(|_| CachePadded::default()).collect())
    }

    #[inline]
    pub fn lock(&self, node: u32) -> MutexGuard<'_, ()> {
        self.0[(node.wrapping_mul(0x9e37_79b9) >> (32 - Self::BITS)) as usize].lock()
    }
}
