//! Grain-size control (GSCPM), from S. Ali Mirsoleimani, *Structured Parallel Programming for Monte
//! Carlo Tree Search*: the budget is cut into equal tasks, which all search one tree.

use std::ops::Range;
use std::sync::OnceLock;

use crossbeam_utils::CachePadded;
use parking_lot::Mutex;
use rayon::ThreadPool;

use crate::plan::share;
use crate::run::Run;
use crate::stages::{Shift, open};
use crate::worker::Worker;
use crate::{Error, Game, Heap, Pages, Policy, ThreadEvaluator, Tree};

/// Without a playout limit, budgets of this size are searched one after another.
const ROUND: u64 = 1 << 20;

pub fn on_own_threads<G: Game + Sync, P: Policy + Sync, E: ThreadEvaluator<G>>(
    run: &Run<'_>,
    tree: &Tree<G, P, Pages>,
    workers: &mut [Worker<E>],
) -> Result<(), Error> {
    while run.reason().or(tree.exhausted()).is_none() && !run.is_paused() {
        run.on_threads(workers.iter_mut().enumerate(), |(task, worker)| {
            worker.search(&mut open(tree, Heap::RESERVED), numbered(task, run))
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
    let desk = |worker| CachePadded::new(Mutex::new((worker, open(tree, Heap::RESERVED))));
    let desks: Vec<_> = workers.iter_mut().map(desk).collect();
    let failure = OnceLock::new();
    let work = |task| {
        // The thread's own desk is taken only if its evaluator waits for rayon, which meanwhile
        // gives it another task. That task's playouts are then left for the next round.
        let own = rayon::current_thread_index().and_then(|thread| desks[thread].try_lock());
        let Some(mut desk) = own else { return };
        let (worker, batch): &mut (&mut Worker<E>, _) = &mut desk;
        if let Err(error) = run.guard(|| worker.search(batch, numbered(task, run))) {
            failure.set(error).ok();
        }
    };
    while run.reason().or(tree.exhausted()).is_none() && !run.is_paused() {
        forking(run.plan.pool(), 0..run.plan.tasks, &work);
    }
    failure.into_inner().map_or(Ok(()), Err)
}

fn numbered<'a>(task: usize, run: &'a Run<'a>) -> Shift<'a> {
    Shift::task(run, share(run.limits.playouts.unwrap_or(ROUND), run.plan.tasks, task))
}
