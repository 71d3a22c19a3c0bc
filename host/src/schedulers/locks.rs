//! The locked baselines, after Guillaume Chaslot, Mark Winands and Jaap van den Herik, *Parallel
//! Monte-Carlo Tree Search*.
//!
//! They run the same stages as the lock-free search, packets included, and hold no lock during a
//! playout. A lock spins for a moment before it sleeps.

use crossbeam_utils::CachePadded;
use parking_lot::{Mutex, MutexGuard};
use pleach_core::{Descent, Gathered, Stages, Stream};

use crate::run::Run;
use crate::stages::Token;
use crate::worker::Worker;
use crate::{Error, Game, Heap, Pages, Policy, StopReason, ThreadEvaluator, Tree, TreeError};

pub fn coarse<G: Game + Sync, P: Policy + Sync, E: ThreadEvaluator<G>>(
    run: &Run<'_>,
    tree: &Tree<G, P, Pages>,
    workers: &mut [Worker<E>],
) -> Result<(), Error> {
    Locked { run, whole: Some(&CachePadded::default()), nodes: None }.search(tree, workers)
}

pub fn fine<G: Game + Sync, P: Policy + Sync, E: ThreadEvaluator<G>>(
    run: &Run<'_>,
    tree: &Tree<G, P, Pages>,
    workers: &mut [Worker<E>],
) -> Result<(), Error> {
    let locks = NodeLocks((0..1 << NodeLocks::BITS).map(|_| CachePadded::default()).collect());
    Locked { run, whole: None, nodes: Some(&locks) }.search(tree, workers)
}

/// A lock for any node. Nodes share 4,096 locks, which stay in the cache as one for each node would
/// not. Two threads seldom meet by chance, and each holds one lock at a time, so none can deadlock.
pub(crate) struct NodeLocks(Box<[CachePadded<Mutex<()>>]>);

impl NodeLocks {
    const BITS: u32 = 12;

    #[inline]
    pub fn lock(&self, node: u32) -> MutexGuard<'_, ()> {
        self.0[(node.wrapping_mul(0x9e37_79b9) >> (32 - Self::BITS)) as usize].lock()
    }
}

#[derive(Clone, Copy)]
struct Locked<'a> {
    run: &'a Run<'a>,
    whole: Option<&'a CachePadded<Mutex<()>>>,
    nodes: Option<&'a NodeLocks>,
}

impl Locked<'_> {
    fn search<G: Game + Sync, P: Policy + Sync, E: ThreadEvaluator<G>>(
        self,
        tree: &Tree<G, P, Pages>,
        workers: &mut [Worker<E>],
    ) -> Result<(), Error> {
        self.run.on_threads(workers, |worker| worker.search(&mut tree.batch(Heap::RESERVED), self))
    }
}

impl<G: Game, P: Policy> Stages<G, P, Heap, Stream> for Locked<'_> {
    fn stop(&mut self) -> Option<StopReason> {
        self.run.reason()
    }

    fn gather(
        &mut self,
        token: &mut Token<'_, G, P>,
        rng: &mut Stream,
    ) -> Result<Gathered, TreeError> {
        let _held = self.whole.map(|lock| lock.lock());
        self.run.descend(token, Descent::Whole, rng, self.nodes)
    }

    fn backup(&mut self, token: &mut Token<'_, G, P>, rng: &mut Stream) -> Result<(), TreeError> {
        let _held = self.whole.map(|lock| lock.lock());
        self.run.ascend(token, rng, self.nodes)
    }
}
