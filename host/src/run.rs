//! The threads of one run: starting them, watching them, and ending them all if one fails.

use std::panic::resume_unwind;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread::{self, Scope, ScopedJoinHandle};
use std::time::{Duration, Instant};

use crate::plan::Plan;
use crate::{Error, InstructionSet, Limits, StopHandle, StopReason};

/// What all the threads of a run share, beside the trees.
pub(crate) struct Run<'a> {
    pub plan: &'a Plan,
    pub set: InstructionSet,
    pub limits: &'a Limits,
    pub start: Instant,
    failed: StopHandle,
}

impl<'a> Run<'a> {
    pub fn new(plan: &'a Plan, set: InstructionSet, limits: &'a Limits) -> Self {
        Run { plan, set, limits, start: Instant::now(), failed: StopHandle::new() }
    }

    /// Why the threads should end now, if they should. The trees count the playouts.
    #[inline]
    pub fn reason(&self) -> Option<StopReason> {
        if self.failed.is_stopped() {
            return Some(StopReason::Interrupt);
        }
        self.limits.reached(self.start)
    }

    /// `None` without a time limit.
    pub fn time_left(&self) -> Option<Duration> {
        self.limits.time.map(|time| time.saturating_sub(self.start.elapsed()))
    }

    /// Runs `job`, and ends the run if it returns an error or panics.
    pub fn guard<T>(&self, job: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
        struct Guard<'a>(&'a StopHandle);
        impl Drop for Guard<'_> {
            fn drop(&mut self) {
                self.0.stop();
            }
        }
        let guard = Guard(&self.failed);
        let value = job()?;
        std::mem::forget(guard);
        Ok(value)
    }

    /// Runs `job`, and meanwhile `tick` on this thread each `period`.
    pub fn watch(
        &self,
        period: Duration,
        tick: &mut dyn FnMut(),
        job: Job<'_>,
    ) -> Result<(), Error> {
        if period == Duration::MAX {
            return job();
        }
        thread::scope(|scope| {
            // Nothing is sent: the channel closes when the job has ended.
            let (running, ended) = mpsc::channel::<()>();
            let job = Box::new(move || {
                let _running = running;
                job()
            });
            let thread = self.spawn(scope, job)?;
            self.guard(|| {
                while ended.recv_timeout(period) == Err(RecvTimeoutError::Timeout) {
                    tick();
                }
                Ok(())
            })?;
            join(thread)
        })
    }

    /// Runs `work` on a thread for each of the `items`. This thread is one of them.
    pub fn on_threads<T: Send>(
        &self,
        items: impl IntoIterator<Item = T>,
        work: impl Fn(T) -> Result<(), Error> + Sync,
    ) -> Result<(), Error> {
        let work = &work;
        self.at_once(&mut items.into_iter().map(|item| Box::new(move || work(item)) as Job<'_>))
    }

    /// Not generic, so that it is compiled once.
    fn at_once<'j>(&self, jobs: &mut dyn Iterator<Item = Job<'j>>) -> Result<(), Error> {
        let Some(own) = jobs.next() else { return Ok(()) };
        thread::scope(|scope| {
            let mut threads = Vec::new();
            let outcome = self.guard(|| {
                // Starting thousands of threads takes longer than a stop may.
                for job in jobs.take_while(|_| self.reason().is_none()) {
                    threads.push(self.spawn(scope, job)?);
                }
                own()
            });
            let outcomes: Vec<_> = threads.into_iter().map(join).collect();
            outcome.and(outcomes.into_iter().collect())
        })
    }

    fn spawn<'s>(&'s self, scope: &'s Scope<'s, '_>, job: Job<'s>) -> Result<Thread<'s>, Error> {
        let builder = thread::Builder::new().name(THREAD_NAME.into());
        builder.spawn_scoped(scope, || self.guard(job)).map_err(Error::Spawn)
    }
}

pub(crate) const THREAD_NAME: &str = "pleach";

type Job<'a> = Box<dyn FnOnce() -> Result<(), Error> + Send + 'a>;
type Thread<'a> = ScopedJoinHandle<'a, Result<(), Error>>;

fn join(thread: Thread<'_>) -> Result<(), Error> {
    thread.join().unwrap_or_else(|panic| resume_unwind(panic))
}
