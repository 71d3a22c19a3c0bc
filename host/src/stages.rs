//! Core's stages, compiled once for each instruction set. Every scheduler calls this same code, so
//! they differ only in who runs it when.

use parking_lot::Mutex;
use pleach_core::{Descent, Gathered, Stages, Stream};

use crate::run::Run;
use crate::schedulers::NodeLocks;
use crate::{Batch, Game, Heap, Pages, Policy, StopReason, Tree, TreeError};

/// [`Tree::batch`], compiled once for all schedulers.
#[inline(never)]
pub(crate) fn open<G: Game, P: Policy>(
    tree: &Tree<G, P, Pages>,
    heap: Heap,
) -> Batch<'_, G, P, Heap> {
    tree.batch(heap)
}

impl Run<'_> {
    #[inline(never)]
    pub fn descend<G: Game, P: Policy>(
        &self,
        batch: &mut Batch<'_, G, P, Heap>,
        descent: Descent,
        rng: &mut Stream,
        locks: Option<&NodeLocks>,
    ) -> Result<Gathered, TreeError> {
        if self.is_paused() && descent != Descent::Expand {
            return Ok(Gathered::Stopped(StopReason::Interrupt));
        }
        let gathered = self.set.run(
            #[inline(always)]
            || batch.descend(descent, rng, |node| locks.map(|locks| locks.lock(node))),
        );
        // One solved tree ends the search of all.
        if gathered == Ok(Gathered::Stopped(StopReason::Solved)) {
            self.pause();
        } else if batch.tree_is_full() {
            self.make_room();
        }
        gathered
    }

    #[inline(never)]
    pub fn ascend<G: Game, P: Policy>(
        &self,
        batch: &mut Batch<'_, G, P, Heap>,
        rng: &mut Stream,
        locks: Option<&NodeLocks>,
    ) -> Result<(), TreeError> {
        self.set.run(
            #[inline(always)]
            || batch.backup_visiting(rng, |node| locks.map(|locks| locks.lock(node))),
        )
    }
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

impl<G: Game, P: Policy> Stages<G, P, Heap, Stream> for Shift<'_> {
    fn stop(&mut self) -> Option<StopReason> {
        self.run.reason()
    }

    fn gather(
        &mut self,
        batch: &mut Batch<'_, G, P, Heap>,
        rng: &mut Stream,
    ) -> Result<Gathered, TreeError> {
        match self.left {
            Some(0) => return Ok(Gathered::Stopped(StopReason::Playouts)),
            Some(left) => batch.limit_packet(left.try_into().unwrap_or(u32::MAX)),
            None => (),
        }
        let _held = self.tree_lock.map(Mutex::lock);
        let gathered = self.run.descend(batch, Descent::Whole, rng, self.node_locks)?;
        if let (Some(left), Gathered::Leaves(playouts)) = (&mut self.left, gathered) {
            *left -= playouts as u64;
        }
        Ok(gathered)
    }

    fn backup(
        &mut self,
        batch: &mut Batch<'_, G, P, Heap>,
        rng: &mut Stream,
    ) -> Result<(), TreeError> {
        let _held = self.tree_lock.map(Mutex::lock);
        self.run.ascend(batch, rng, self.node_locks)
    }
}
