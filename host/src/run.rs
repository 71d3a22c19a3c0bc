//! The threads of one run: starting them, watching them, and ending them all if one fails.

use std::panic::resume_unwind;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread::{self, Scope, ScopedJoinHandle};
use std::time::{Duration, Instant};

use crate::dispatch::Available;
use crate::plan::Plan;
use crate::{Error, Limits, StopHandle, StopReason};

/// What all the threads of a run share, beside the trees. After each pause there is a new one.
pub(crate) struct Run<'a> {
    pub plan: &'a Plan,
    pub set: Available,
    pub limits: &'a Limits,
    pub start: Instant,
    /// What pruning would take, if a full tree is to be pruned.
    pruning: Option<Duration>,
    halted: StopHandle,
    paused: StopHandle,
}

impl<'a> Run<'a> {
    pub fn new(
        plan: &'a Plan,
        set: Available,
        limits: &'a Limits,
        start: Instant,
        pruning: Option<Duration>,
    ) -> Self {
        Run {
            plan,
            set,
            limits,
            start,
            pruning,
            halted: StopHandle::new(),
            paused: StopHandle::new(),
        }
    }

    /// Lets no more packets start. Those in flight are finished, however long an evaluator takes.
    pub fn pause(&self) {
        self.paused.stop();
    }

    #[inline]
    pub fn is_paused(&self) -> bool {
        self.paused.is_stopped()
    }

    /// Ends all the threads, and cancels what they have in flight.
    pub fn halt(&self) {
        self.halted.stop();
    }

    /// Hears that a tree is full, and pauses if there is time to prune it.
    #[cold]
    pub fn make_room(&self) {
        if self.pruning.is_some_and(|needed| self.limits.have_time(self.start, needed)) {
            self.pause();
        }
    }

    /// Why the threads should end now, if they should. The trees count the playouts.
    #[inline]
    pub fn reason(&self) -> Option<StopReason> {
        if self.halted.is_stopped() {
            return Some(StopReason::Interrupt);
        }
        self.limits.reached(self.start)
    }

    /// `None` without a time limit.
    pub fn time_left(&self) -> Option<Duration> {
        self.limits.time_left(self.start)
    }

    /// Runs `job`, and ends the run if it returns an error or panics.
    pub fn guard<T>(&self, job: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
        struct Guard<'a>(&'a StopHandle);
        impl Drop for Guard<'_> {
            fn drop(&mut self) {
                self.0.stop();
            }
        }
        let guard = Guard(&self.halted);
        let value = job()?;
        std::mem::forget(guard);
        Ok(value)
    }

    /// Runs `job`, and meanwhile `tick` on this thread: when the run has lasted for `due`, and then
    /// whenever the last tick said.
    pub fn watch(
        &self,
        mut due: Duration,
        tick: &mut dyn FnMut() -> Duration,
        job: Job<'_>,
    ) -> Result<(), Error> {
        if due == Duration::MAX {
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
                let wait = |due: Duration| due.saturating_sub(self.start.elapsed());
                while ended.recv_timeout(wait(due)) == Err(RecvTimeoutError::Timeout) {
                    due = tick();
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

pub(crate) type Job<'a> = Box<dyn FnOnce() -> Result<(), Error> + Send + 'a>;
type Thread<'a> = ScopedJoinHandle<'a, Result<(), Error>>;

fn join(thread: Thread<'_>) -> Result<(), Error> {
    thread.join().unwrap_or_else(|panic| resume_unwind(panic))
}
