//! Threads that outlive a run, so that the next one, of any search, need not start its own.
//!
//! A small search can be over before a helper has woken. So a job that no helper has begun is taken back and run by
//! its lender, who never waits for a thread that the system has yet to schedule.

mod handover;

use std::marker::PhantomData;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Arc, Mutex};
use std::time::Duration;
use std::{process, thread};

use handover::Handover;

use crate::{Error, StopHandle, available_threads, spawn};

/// How long a helper waits for another job before it ends.
const PATIENCE: Duration = Duration::from_secs(5);

pub(crate) type Job<'a> = Box<dyn FnOnce() -> Result<(), Error> + Send + 'a>;
type Outcome = thread::Result<Result<(), Error>>;
type Helper = Arc<Handover<Job<'static>, Outcome>>;

fn with_idle<T>(action: impl FnOnce(&mut Vec<Helper>) -> T) -> T {
    static IDLE: Mutex<(u32, Vec<Helper>)> = Mutex::new((0, Vec::new()));
    // After a fork, the lock may be held by a thread that is no more. Helpers are then not kept, and end by themselves.
    let attempt = |_| IDLE.try_lock().inspect_err(|_| thread::yield_now()).ok();
    let Some(mut held) = (0..16).find_map(attempt) else { return action(&mut Vec::new()) };
    let (owner, idle) = &mut *held;
    // A forked process has none of its parent's threads.
    if *owner != process::id() {
        *owner = process::id();
        idle.clear();
    }
    action(idle)
}

/// A job that has been offered to a helper. Dropping this takes it back, or waits for its end.
struct Lent<'j> {
    helper: Helper,
    is_out: bool,
    borrows: PhantomData<Job<'j>>,
}

impl<'j> Lent<'j> {
    fn new(job: Job<'j>) -> Result<Self, Error> {
        // SAFETY: only the lifetime changes. The job is gone once its `Lent` is dropped, which is within `'j`, since
        // this file leaks none.
        let mut job = unsafe { std::mem::transmute::<Job<'j>, Job<'static>>(job) };
        loop {
            let helper = with_idle(Vec::pop).map_or_else(new_helper, Ok)?;
            match helper.offer(job) {
                Ok(()) => return Ok(Lent { helper, is_out: true, borrows: PhantomData }),
                Err(refused) => job = refused,
            }
        }
    }

    fn take_back(&mut self) -> Option<Job<'j>> {
        self.helper.take_back().inspect(|_| self.is_out = false)
    }

    fn outcome(&mut self, patience: Duration, is_wakeful: bool) -> Option<Outcome> {
        self.helper.result(patience, is_wakeful).inspect(|_| self.is_out = false)
    }

    /// Waits for the job if it is out, and passes its panic on.
    fn join(&mut self) -> Result<(), Error> {
        while self.is_out {
            if let Some(outcome) = self.outcome(PATIENCE, true) {
                return outcome.unwrap_or_else(|panic| resume_unwind(panic));
            }
        }
        Ok(())
    }
}

impl Drop for Lent<'_> {
    fn drop(&mut self) {
        // What comes back is dropped only once the job is no longer out, in case that panics.
        while self.is_out && self.take_back().is_none() {
            self.outcome(PATIENCE, true);
        }
        let most = available_threads();
        with_idle(|idle| {
            if idle.len() < most { idle.push(self.helper.clone()) } else { self.helper.dismiss() }
        });
    }
}

fn new_helper() -> Result<Helper, Error> {
    let helper = Helper::new(Handover::new());
    let own = helper.clone();
    let serve = move || own.serve(PATIENCE, |job| catch_unwind(AssertUnwindSafe(job)));
    spawn::detached(serve).map_err(Error::Spawn)?;
    Ok(helper)
}

/// Runs `job`, and stops `halt` if it returns an error or panics.
pub(crate) fn guard<T>(
    halt: &StopHandle,
    job: impl FnOnce() -> Result<T, Error>,
) -> Result<T, Error> {
    struct Guard<'a>(&'a StopHandle);
    impl Drop for Guard<'_> {
        fn drop(&mut self) {
            self.0.stop();
        }
    }
    let guard = Guard(halt);
    let value = job()?;
    std::mem::forget(guard);
    Ok(value)
}

/// Runs the first of the `jobs` on this thread, and offers each of the others to a helper. So none may wait for
/// another to begin. If one fails, `halt` is stopped, and the first error or panic is passed on once all have ended.
pub(crate) fn at_once<'j>(
    halt: &StopHandle,
    jobs: &mut dyn Iterator<Item = Job<'j>>,
) -> Result<(), Error> {
    jobs.next().map_or(Ok(()), |own| along_with(halt, jobs, own))
}

/// The same, where this thread's `own` job could not be sent to another. If a helper cannot be had, that job is dropped
/// before the others are waited for.
pub(crate) fn along_with<'j>(
    halt: &StopHandle,
    jobs: &mut dyn Iterator<Item = Job<'j>>,
    own: Box<dyn FnOnce() -> Result<(), Error> + '_>,
) -> Result<(), Error> {
    let mut lent = Vec::new();
    let outcome = guard(halt, || {
        for job in jobs {
            lent.push(Lent::new(Box::new(move || guard(halt, job)))?);
        }
        own()?;
        lent.iter_mut().filter_map(Lent::take_back).try_for_each(|job| job())
    });
    lent.iter_mut().map(Lent::join).fold(outcome, Result::and)
}

/// Runs `job` on a helper. Meanwhile this thread waits as long as `tick` says, again and again. It has no core of its own, so it
/// stays awake only at first, and only if the job `may_be_small`.
pub(crate) fn beside<'j>(
    halt: &'j StopHandle,
    job: Job<'j>,
    first_wait: Duration,
    may_be_small: bool,
    tick: &mut dyn FnMut() -> Duration,
) -> Result<(), Error> {
    let mut lent = Lent::new(Box::new(move || guard(halt, job)))?;
    guard(halt, || {
        let mut outcome = lent.outcome(first_wait, may_be_small);
        loop {
            match outcome {
                Some(outcome) => return outcome.unwrap_or_else(|panic| resume_unwind(panic)),
                None => outcome = lent.outcome(tick(), false),
            }
        }
    })
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;
    use std::sync::{Barrier, Mutex};

    use super::{Job, StopHandle, at_once, thread};

    /// No other test of this program lends a job, so the idle threads are all its own.
    #[test]
    fn one_helper_serves_run_after_run() {
        let (together, threads) = (Barrier::new(2), Mutex::new(HashSet::new()));
        for _ in 0..100 {
            let meet = || {
                together.wait();
                threads.lock().unwrap().insert(thread::current().id());
                Ok(())
            };
            at_once(&StopHandle::new(), &mut (0..2).map(|_| Box::new(meet) as Job<'_>)).unwrap();
        }
        assert_eq!(threads.lock().unwrap().len(), 2);
    }
}
