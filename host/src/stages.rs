//! Core's stages, compiled once for each instruction set. Every scheduler calls this same code, so
//! they differ only in who runs it when. This is all of a scheduler's work that is compiled for each game, policy and
//! evaluator.

use std::ops::Range;

use crossbeam_utils::CachePadded;
use parking_lot::Mutex;
use pleach_core::search::singles::{Terms, Trail};
use pleach_core::{Descent, Stages};

use crate::dispatch::Available;
use crate::pointed::Pointed;
use crate::run::Run;
use crate::schedulers::NodeLocks;
use crate::work::{AnyBatch, BatchOf, Hand, Shift, Work, WorkOf};
use crate::worker::{OnSet, Worker};
use crate::{
    Batch, Error, Evaluator, Game, Gathered, Heap, Leaves, Pages, Policy, Rewards, SearchError,
    StopReason, Stream, ThreadEvaluator, Total, Tree, TreeError,
};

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
        self.heed(gathered == Ok(Gathered::Stopped(StopReason::Solved)), batch.tree_is_full());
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

pub(crate) struct Typed<'a, G: Game, P, E> {
    trees: &'a [Tree<G, P, Pages>],
    /// One for each thread. Only that thread takes its lock.
    desks: Vec<CachePadded<Mutex<Desk<'a, G, E>>>>,
}

/// An evaluator, and the positions that are queued for it.
struct Desk<'a, G: Game, E> {
    evaluator: &'a mut OnSet<E>,
    positions: Vec<G>,
    rewards: Vec<G::Rewards>,
}

impl<'a, G: Game, P, E> Typed<'a, G, P, E> {
    pub fn new(
        trees: &'a [Tree<G, P, Pages>],
        workers: &'a mut [Worker<E>],
    ) -> (Self, Vec<Hand<'a>>) {
        let (mut desks, mut hands) =
            (Vec::with_capacity(workers.len()), Vec::with_capacity(workers.len()));
        for (thread, Worker { rng, evaluator }) in workers.iter_mut().enumerate() {
            desks.push(CachePadded::new(Mutex::new(Desk {
                evaluator,
                positions: Vec::new(),
                rewards: Vec::new(),
            })));
            hands.push(Hand { thread, rng });
        }
        (Typed { trees, desks }, hands)
    }
}

impl<G: Game + Send + Sync, P: Policy + Sync, E: ThreadEvaluator<G>> Work for Typed<'_, G, P, E> {
    fn trees(&self) -> usize {
        self.trees.len()
    }

    fn players(&self) -> usize {
        G::Rewards::PLAYERS
    }

    fn open(&self, tree: usize, heap: Heap) -> Box<dyn AnyBatch + '_> {
        self.open_of(tree, heap)
    }

    fn is_exhausted(&self, tree: usize) -> bool {
        self.trees[tree].exhausted().is_some()
    }

    fn bounds(&self) -> (f32, f32) {
        let (tree, range) = (&self.trees[0], self.trees[0].position().reward_range());
        if tree.columns().moments {
            (f32::NEG_INFINITY, f32::INFINITY)
        } else {
            (range.min(), range.max())
        }
    }

    fn count_clamped(&self, rewards: u64) {
        self.trees[0].count_clamped(rewards);
    }

    fn evaluate_queue(
        &self,
        hand: &mut Hand<'_>,
        count: usize,
        all: &mut Vec<f32>,
        run: &Run<'_>,
    ) -> Result<bool, Error> {
        let Desk { evaluator, positions, rewards } = &mut *self.desks[hand.thread].lock();
        rewards.resize(count, G::Rewards::all(0.0));
        let leaves = Leaves::new(&mut positions[..count], rewards);
        let stopped = leaves.evaluate(*evaluator, hand.rng, || run.reason())?;
        all.clear();
        rewards.iter().for_each(|each| all.extend_from_slice(each.as_ref()));
        if stopped.is_none() {
            TreeError::require_numbers(all)?;
        }
        Ok(stopped.is_none())
    }
}

impl<G: Game + Send + Sync, P: Policy + Sync, E: ThreadEvaluator<G>> WorkOf<G>
    for Typed<'_, G, P, E>
{
    #[inline(never)]
    fn open_of(&self, tree: usize, heap: Heap) -> Box<dyn BatchOf<G> + '_> {
        Box::new(Opened { batch: self.trees[tree].batch(heap), work: self })
    }

    fn policy(&self, set: Available) -> Pointed<'_> {
        Pointed::to(self.trees[0].policy(), set)
    }

    fn trail<'t>(
        &'t self,
        tree: usize,
        policy: &'t Pointed<'t>,
        terms: Terms,
    ) -> Trail<'t, G, Pointed<'t>> {
        self.trees[tree].trail(policy, terms)
    }
}

/// Each is written at every step, so it has cache lines of its own.
#[repr(align(128))]
struct Opened<'w, 'a, G: Game, P, E> {
    batch: Batch<'w, G, P, Heap>,
    work: &'w Typed<'a, G, P, E>,
}

impl<G: Game + Send + Sync, P: Policy + Sync, E: ThreadEvaluator<G>> AnyBatch
    for Opened<'_, '_, G, P, E>
{
    fn search(&mut self, hand: &mut Hand<'_>, shift: Shift<'_>) -> Result<(), Error> {
        match self.batch.search(self.work.desks[hand.thread].lock().evaluator, hand.rng, shift) {
            Ok(_) => Ok(()),
            Err(SearchError::Tree(error)) => Err(error.into()),
            Err(SearchError::Evaluator(error)) => Err(error),
        }
    }

    fn descend(
        &mut self,
        descent: Descent,
        hand: &mut Hand<'_>,
        run: &Run<'_>,
    ) -> Result<Gathered, TreeError> {
        run.descend(&mut self.batch, descent, hand.rng, None)
    }

    fn evaluate(&mut self, hand: &mut Hand<'_>, run: &Run<'_>) -> Result<bool, Error> {
        let mut desk = self.work.desks[hand.thread].lock();
        desk.evaluator.examine(self.batch.waypoints());
        Ok(self.batch.leaves().evaluate(desk.evaluator, hand.rng, || run.reason())?.is_none())
    }

    fn backup(&mut self, hand: &mut Hand<'_>, run: &Run<'_>) -> Result<(), TreeError> {
        run.ascend(&mut self.batch, hand.rng, None)
    }

    fn backup_blocks(&mut self, totals: &[Total], hand: &mut Hand<'_>) -> Result<(), TreeError> {
        self.batch.backup_blocks(totals, hand.rng)
    }

    fn cancel(&mut self) {
        self.batch.cancel();
    }

    fn limit_packet(&mut self, leaves: u32) {
        self.batch.limit_packet(leaves);
    }

    fn set_block_size(&mut self, playouts: u32) {
        self.batch.set_block_size(playouts);
    }

    fn block_size(&self) -> u32 {
        self.batch.block_size()
    }

    fn queue(&self, hand: &Hand<'_>, places: Range<usize>) {
        let (leaf, positions) =
            (&self.batch.positions()[0], &mut self.work.desks[hand.thread].lock().positions);
        for place in places {
            match positions.get_mut(place) {
                Some(old) => old.clone_from(leaf),
                None => positions.push(leaf.clone()),
            }
        }
    }
}

impl<G: Game + Send + Sync, P: Policy + Sync, E: ThreadEvaluator<G>> BatchOf<G>
    for Opened<'_, '_, G, P, E>
{
    fn positions(&self) -> &[G] {
        self.batch.positions()
    }
}
