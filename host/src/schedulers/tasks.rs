//! Grain-size control (GSCPM), from S. Ali Mirsoleimani, *Structured Parallel Programming for Monte
//! Carlo Tree Search*: the budget is cut into equal tasks, which all search one tree.

use std::ops::Range;
use std::panic::resume_unwind;
use std::sync::OnceLock;
use std::thread;

use crossbeam_utils::CachePadded;
use parking_lot::Mutex;
use rayon_core::ThreadPool;

use crate::plan::share;
use crate::run::Run;
use crate::spawn;
use crate::work::{Hand, Shift, Work};
use crate::{Error, Heap};

/// Without a playout limit, budgets of this size are searched one after another.
const ROUND: u64 = 1 << 20;

fn goes_on(run: &Run<'_>, work: &dyn Work) -> bool {
    run.reason().is_none() && !work.is_exhausted(0) && !run.is_paused()
}

/// Starting a thread for each task is what this scheduler measures, so it has no use for the helpers.
pub fn on_own_threads(
    shift: Shift<'_>,
    work: &dyn Work,
    hands: &mut [Hand<'_>],
) -> Result<(), Error> {
    let run = shift.run;
    let task = |hand: &mut Hand<'_>| {
        run.guard(|| work.open(0, Heap::RESERVED).search(hand, numbered(hand.thread, shift)))
    };
    let (own, others) = hands.split_first_mut().expect("there is a task");
    while goes_on(run, work) {
        thread::scope(|scope| {
            let mut threads = Vec::new();
            let outcome = run.guard(|| {
                // Starting thousands of threads takes longer than a stop may.
                for hand in others.iter_mut().take_while(|_| run.reason().is_none()) {
                    threads.push(spawn::scoped(scope, || task(hand)).map_err(Error::Spawn)?);
                }
                task(own)
            });
            let outcomes = threads
                .into_iter()
                .map(|thread| thread.join().unwrap_or_else(|panic| resume_unwind(panic)));
            outcomes.fold(outcome, Result::and)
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

pub fn on_pool(
    shift: Shift<'_>,
    work: &dyn Work,
    hands: &mut [Hand<'_>],
    forking: Forking,
) -> Result<(), Error> {
    let run = shift.run;
    let desk = |hand| CachePadded::new(Mutex::new((hand, work.open(0, Heap::RESERVED))));
    let desks: Vec<_> = hands.iter_mut().map(desk).collect();
    let failure = OnceLock::new();
    let take = |task| {
        // The thread's own desk is taken only if its evaluator waits for rayon, which meanwhile
        // gives it another task. That task's playouts are then left for the next round.
        let own = rayon_core::current_thread_index().and_then(|thread| desks[thread].try_lock());
        let Some(mut desk) = own else { return };
        let (hand, batch) = &mut *desk;
        if let Err(error) = run.guard(|| batch.search(hand, numbered(task, shift))) {
            failure.set(error).ok();
        }
    };
    while goes_on(run, work) {
        forking(run.plan.pool(), 0..run.plan.tasks, &take);
    }
    failure.into_inner().map_or(Ok(()), Err)
}

fn numbered(task: usize, shift: Shift<'_>) -> Shift<'_> {
    let Run { limits, plan, .. } = shift.run;
    Shift { left: Some(share(limits.playouts.unwrap_or(ROUND), plan.tasks, task)), ..shift }
}
