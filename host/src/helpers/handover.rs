//! Passing a job to a thread that sleeps between jobs, and its result back.
//!
//! ```text
//! Idle -> Offered -> Working -> Done -> Idle        Offered -> Idle: taken back        Idle -> Gone: its thread has left
//! ```
//!
//! The loom models compile this file with loom's locks, so it uses nothing else of the crate.

use std::mem::replace;
// Not those of parking_lot, whose table of sleeping threads would be wrong after a fork.
#[cfg(not(loom))]
use std::sync::{Condvar, Mutex, MutexGuard};
use std::time::Duration;

#[cfg(loom)]
use loom::sync::{Condvar, Mutex, MutexGuard};

enum Stage<J, R> {
    Idle,
    Offered(J),
    Working,
    Done(R),
    Gone,
}

/// One helper [serves](Handover::serve) it, and one lender at a time does the rest.
pub struct Handover<J, R> {
    stage: Mutex<Stage<J, R>>,
    /// Only one of the two can be waiting for the other.
    changed: Condvar,
}

/// How long a wakeful wait keeps looking before it sleeps. Waking takes about as long, which is much of a small job.
const WAKEFUL: Duration = Duration::from_micros(100);

const UNPOISONED: &str = "no job runs under the lock";

impl<J, R> Handover<J, R> {
    pub fn new() -> Self {
        Handover { stage: Mutex::new(Stage::Idle), changed: Condvar::new() }
    }

    fn lock(&self) -> MutexGuard<'_, Stage<J, R>> {
        self.stage.lock().expect(UNPOISONED)
    }

    /// Offers a job, or returns it if the helper has left.
    pub fn offer(&self, job: J) -> Result<(), J> {
        match &mut *self.lock() {
            Stage::Gone => return Err(job),
            stage => *stage = Stage::Offered(job),
        }
        self.changed.notify_all();
        Ok(())
    }

    /// The job that was offered, unless the helper has begun it.
    pub fn take_back(&self) -> Option<J> {
        let mut stage = self.lock();
        match replace(&mut *stage, Stage::Idle) {
            Stage::Offered(job) => return Some(job),
            other => *stage = other,
        }
        None
    }

    /// The result of the job that was offered, if it comes within the `patience`. A wait that `is_wakeful` does not sleep at once.
    pub fn result(&self, patience: Duration, is_wakeful: bool) -> Option<R> {
        let mut stage = self.wait(patience, is_wakeful, |stage| matches!(stage, Stage::Done(_)));
        match replace(&mut *stage, Stage::Idle) {
            Stage::Done(result) => return Some(result),
            other => *stage = other,
        }
        None
    }

    /// Lets the helper leave now. It must have no job.
    pub fn dismiss(&self) {
        *self.lock() = Stage::Gone;
        self.changed.notify_all();
    }

    /// Does the `work` on each job, until it is dismissed, or has had none within the `patience`.
    pub fn serve(&self, patience: Duration, work: impl Fn(J) -> R) {
        loop {
            let is_news = |stage: &_| matches!(stage, Stage::Offered(_) | Stage::Gone);
            let mut stage = self.wait(patience, true, is_news);
            match replace(&mut *stage, Stage::Gone) {
                Stage::Offered(job) => {
                    *stage = Stage::Working;
                    drop(stage);
                    let result = work(job);
                    *self.lock() = Stage::Done(result);
                    self.changed.notify_all();
                }
                Stage::Idle | Stage::Gone => return,
                uncollected => *stage = uncollected,
            }
        }
    }

    fn wait(
        &self,
        patience: Duration,
        is_wakeful: bool,
        until: impl Fn(&Stage<J, R>) -> bool,
    ) -> MutexGuard<'_, Stage<J, R>> {
        if is_wakeful && cfg!(not(loom)) {
            #[allow(clippy::disallowed_methods, reason = "a browser has no helpers")]
            let start = std::time::Instant::now();
            while start.elapsed() < WAKEFUL.min(patience) {
                match self.stage.try_lock() {
                    Ok(stage) if until(&stage) => return stage,
                    _ => (),
                }
                (0..16).for_each(|_| std::hint::spin_loop());
            }
        }
        let (mut stage, mut waiting) = (self.lock(), true);
        while waiting && !until(&stage) {
            let (woken, wait) = self.changed.wait_timeout(stage, patience).expect(UNPOISONED);
            (stage, waiting) = (woken, !wait.timed_out());
        }
        stage
    }
}
