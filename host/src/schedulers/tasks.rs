//! Grain-size control (GSCPM), from S. Ali Mirsoleimani, *Structured Parallel Programming for Monte
//! Carlo Tree Search*: the budget is cut into equal tasks, which all search one tree.

use std::ops::Range;
use std::sync::OnceLock;

use crossbeam_utils::CachePadded;
use parking_lot::Mutex;
use pleach_core::{Gathered, Stages, Stream};
use rayon::ThreadPool;

use crate::plan::share;
use crate::run::Run;
use crate::stages::Token;
use crate::worker::Worker;
use crate::{Error, Game, Heap, Pages, Policy, StopReason, ThreadEvaluator, Tree, TreeError};

/// Without a playout limit, budgets of this size are searched one after another.
const ROUND: u64 = 1 << 20;

pub fn on_own_threads<G: Game + Sync, P: Policy + Sync, E: ThreadEvaluator<G>>(
    run: &Run<'_>,
    tree: &Tree<G, P, Pages>,
    workers: &mut [Worker<E>],
) -> Result<(), Error> {
    while run.reason().or(tree.exhausted()).is_none() && !run.is_paused() {
        run.on_threads(workers.iter_mut().enumerate(), |(task, worker)| {
            worker.search(&mut tree.batch(Heap::RESERVED), Task::numbered(task, run))
        })?;
    }
    Ok(())
}

/// Runs each of the numbered tasks on a pool, and waits for them all.
type Forking = fn(&ThreadPool, Range<usize>, &(dyn Fn(usize) + Sync));

/// Tasks that come from outside a pool all go through its one shared queue.
pub fn fifo(pool: &ThreadPool, tasks: Range<usize>, work: &(dyn Fn(usize) + Sync)) {
    pool.in_place_scope(|scope| tasks.for_each(|task| scope.spawn(move |_| work(task))));
}

/// Tasks that one of its threads makes go on that thread's own deque.
pub fn stealing(pool: &ThreadPool, tasks: Range<usize>, work: &(dyn Fn(usize) + Sync)) {
    pool.scope(|scope| tasks.for_each(|task| scope.spawn(move |_| work(task))));
}

pub fn split(pool: &ThreadPool, tasks: Range<usize>, work: &(dyn Fn(usize) + Sync)) {
    let middle = tasks.start.midpoint(tasks.end);
    if tasks.len() == 1 {
        pool.install(|| work(middle));
    } else {
        pool.join(
            || split(pool, tasks.start..middle, work),
            || split(pool, middle..tasks.end, work),
        );
    }
}

pub fn on_pool<G: Game + Send + Sync, P: Policy + Sync, E: ThreadEvaluator<G>>(
    run: &Run<'_>,
    tree: &Tree<G, P, Pages>,
    workers: &mut [Worker<E>],
    forking: Forking,
) -> Result<(), Error> {
    let desk = |worker| CachePadded::new(Mutex::new((worker, tree.batch(Heap::RESERVED))));
    let desks: Vec<_> = workers.iter_mut().map(desk).collect();
    let failure = OnceLock::new();
    let work = |task| {
        // The thread's own desk is taken only if its evaluator waits for rayon, which meanwhile
        // gives it another task. That task's playouts are then left for the next round.
        let own = rayon::current_thread_index().and_then(|thread| desks[thread].try_lock());
        let Some(mut desk) = own else { return };
        let (worker, token): &mut (&mut Worker<E>, _) = &mut desk;
        if let Err(error) = run.guard(|| worker.search(token, Task::numbered(task, run))) {
            failure.set(error).ok();
        }
    };
    while run.reason().or(tree.exhausted()).is_none() && !run.is_paused() {
        forking(run.plan.pool(), 0..run.plan.tasks, &work);
    }
    failure.into_inner().map_or(Ok(()), Err)
}

/// The stages, for so many playouts.
pub struct Task<'a> {
    pub run: &'a Run<'a>,
    pub left: u64,
}

impl<'a> Task<'a> {
    fn numbered(task: usize, run: &'a Run<'a>) -> Self {
        Task { run, left: share(run.limits.playouts.unwrap_or(ROUND), run.plan.tasks, task) }
    }
}

impl<G: Game, P: Policy> Stages<G, P, Heap, Stream> for Task<'_> {
    fn stop(&mut self) -> Option<StopReason> {
        self.run.reason()
    }

    fn gather(
        &mut self,
        token: &mut Token<'_, G, P>,
        rng: &mut Stream,
    ) -> Result<Gathered, TreeError> {
        if self.left == 0 {
            return Ok(Gathered::Stopped(StopReason::Playouts));
        }
        token.limit_packet(self.left.try_into().unwrap_or(u32::MAX));
        let gathered = self.run.gather(token, rng)?;
        if let Gathered::Leaves(playouts) = gathered {
            self.left -= playouts as u64;
        }
        Ok(gathered)
    }

    fn backup(&mut self, token: &mut Token<'_, G, P>, rng: &mut Stream) -> Result<(), TreeError> {
        self.run.backup(token, rng)
    }
}
