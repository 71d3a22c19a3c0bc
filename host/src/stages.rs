//! Core's stages, compiled once for each instruction set. Every scheduler calls this same code, so
//! they differ only in who runs it when. This is all of a scheduler's work that is compiled for each game, policy and
//! evaluator.

use std::ops::Range;
use std::sync::Arc;

use crossbeam_utils::CachePadded;
use parking_lot::Mutex;
use pleach_core::Descent;
use pleach_core::search::singles::{Terms, Trail};

use crate::dispatch::Available;
use crate::duty::{Duty, search_error};
use crate::pointed::Pointed;
use crate::run::Run;
use crate::schedulers::NodeLocks;
use crate::scout::{self, Earnings, Scout};
use crate::work::{AnyBatch, BatchOf, Hand, Shift, Work, WorkOf};
use crate::worker::{OnSet, Worker};
use crate::{
    Batch, Error, Evaluator, Game, Gathered, Heap, Leaves, Pages, Policy, Rewards, StopReason,
    Stream, ThreadEvaluator, Total, Tree, TreeError, lookahead,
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
        if descent != Descent::Select {
            self.look_ahead(batch);
        }
        gathered
    }

    /// Lets the solver look ahead from the nodes that a packet has passed.
    #[inline(always)]
    pub fn look_ahead<G: Game, P: Policy>(&self, batch: &Batch<'_, G, P, Heap>) {
        if const { G::Rewards::PLAYERS == 2 && !G::FAMILIES.grow() }
            && self.plan.looks_ahead
            && batch.waypoints().wants_proofs()
        {
            let stop = || self.is_stopped() || self.limits.is_out_of_time(self.start);
            lookahead::examine(batch.waypoints(), &stop);
        }
    }

    /// Has the `evaluator` examine a packet and set its rewards, under the eye of the `scout`.
    #[inline(always)]
    pub fn evaluate<G: Game, P: Policy, E: Evaluator<G>>(
        &self,
        batch: &mut Batch<'_, G, P, Heap>,
        (evaluator, scout): (&mut E, &mut Scout),
        rng: &mut Stream,
    ) -> Result<Option<StopReason>, E::Error> {
        evaluator.examine(batch.waypoints());
        if batch.root_position().has_best_sequence() {
            scout.prepare(batch.positions(), rng);
        }
        let stopped = batch.leaves().evaluate(evaluator, rng, || self.reason())?;
        if batch.root_position().has_best_sequence() && stopped.is_none() {
            scout::earnings(batch, &mut scout.earnings);
            while let Some(found) = scout.find::<G>(batch.leaves().into_parts().1, self.best) {
                let paths = (batch.root_position(), &(|leaf| scout::path(batch, leaf)) as _);
                if scout.repeat(found, paths, evaluator, self.best) {
                    break;
                }
            }
        }
        Ok(stopped)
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
    scout: Scout,
    /// In a game for one: how each of the positions was reached.
    origins: Vec<(Arc<[u64]>, Earnings)>,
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
                scout: Scout::new(),
                origins: Vec::new(),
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
        let Desk { evaluator, positions, rewards, scout, origins } =
            &mut *self.desks[hand.thread].lock();
        let root = self.trees[0].position();
        if root.has_best_sequence() {
            scout.prepare(&positions[..count], hand.rng);
        }
        rewards.resize(count, G::Rewards::all(0.0));
        let leaves = Leaves::new(&mut positions[..count], rewards);
        let stopped = leaves.evaluate(*evaluator, hand.rng, || run.reason())?;
        all.clear();
        rewards.iter().for_each(|each| all.extend_from_slice(each.as_ref()));
        if stopped.is_some() {
            return Ok(false);
        }
        TreeError::require_numbers(all)?;
        if root.has_best_sequence() {
            scout.earnings.clear();
            scout.earnings.extend(origins[..count].iter().map(|origin| origin.1));
            let paths = (root, &(|leaf: usize| origins[leaf].0.to_vec()) as _);
            while let Some(found) = scout.find::<G>(rewards, run.best)
                && !scout.repeat(found, paths, *evaluator, run.best)
            {}
        }
        Ok(true)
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
        let Desk { evaluator, scout, .. } = &mut *self.work.desks[hand.thread].lock();
        let duty = Duty { shift, scout, look_up: None };
        self.batch.search(*evaluator, hand.rng, duty).map(drop).map_err(search_error)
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
        let Desk { evaluator, scout, .. } = &mut *self.work.desks[hand.thread].lock();
        Ok(run.evaluate(&mut self.batch, (*evaluator, scout), hand.rng)?.is_none())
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
        let Desk { positions, scout, origins, .. } = &mut *self.work.desks[hand.thread].lock();
        if self.batch.root_position().has_best_sequence() {
            scout::earnings(&self.batch, &mut scout.earnings);
            origins.truncate(places.start);
            origins.resize(places.end, (scout::path(&self.batch, 0).into(), scout.earnings[0]));
        }
        let leaf = &self.batch.positions()[0];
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
