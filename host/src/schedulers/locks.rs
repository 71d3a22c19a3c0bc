//! The locked baselines, after Guillaume Chaslot, Mark Winands and Jaap van den Herik, *Parallel
//! Monte-Carlo Tree Search*.
//!
//! They run the same stages as the lock-free search, packets included, and hold no lock during a
//! playout. A lock spins for a moment before it sleeps.

use crossbeam_utils::CachePadded;
use parking_lot::{Mutex, MutexGuard};

/// A lock for any node. Nodes share 4,096 locks, which stay in the cache as one for each node would
/// not. Two threads seldom meet by chance, and each holds one lock at a time, so none can deadlock.
pub(crate) struct NodeLocks(Box<[CachePadded<Mutex<()>>]>);

impl NodeLocks {
    const BITS: u32 = 12;

    pub fn new() -> Self {
        NodeLocks((0..1 << Self::BITS).map(|_| CachePadded::default()).collect())
    }

    #[inline]
    pub fn lock(&self, node: u32) -> MutexGuard<'_, ()> {
        self.0[(node.wrapping_mul(0x9e37_79b9) >> (32 - Self::BITS)) as usize].lock()
    }
}
