//! What the threads of one run share: its limits, and the flags that pause it or end it.

use std::time::Duration;

use crate::dispatch::Available;
use crate::helpers::{self, Job};
use crate::plan::Plan;
use crate::platform::{HAS_THREADS, Instant};
use crate::sequence::Best;
use crate::{Error, Limits, StopHandle, StopReason};

/// What all the threads of a run share, beside the trees. After each pause there is a new one.
pub(crate) struct Run<'a> {
    pub plan: &'a Plan,
    pub set: Available,
    pub best: &'a Best,
    pub limits: &'a Limits,
    pub start: Instant,
    /// What pruning would take, if a full tree is to be pruned.
    pruning: Option<Duration>,
    /// When it is first to be [watched](Run::watch), as a time from the start.
    pub due: Duration,
    halted: StopHandle,
    paused: StopHandle,
}

impl<'a> Run<'a> {
    pub fn new(
        plan: &'a Plan,
        set: Available,
        best: &'a Best,
        limits: &'a Limits,
        start: Instant,
        pruning: Option<Duration>,
        due: Duration,
    ) -> Self {
        // A run that must pause to be watched gets some work done first.
        let due =
            if HAS_THREADS { due } else { due.max(start.elapsed() + Duration::from_millis(1)) };
        Run {
            plan,
            set,
            best,
            limits,
            start,
            pruning,
            due,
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
        let is_due = || self.due != Duration::MAX && self.start.elapsed() >= self.due;
        self.paused.is_stopped() || (!HAS_THREADS && is_due())
    }

    /// Ends all the threads, and cancels what they have in flight.
    pub fn halt(&self) {
        self.halted.stop();
    }

    /// Hears what a gathering saw of a tree. One solved tree ends the search of all.
    #[inline]
    pub fn heed(&self, is_solved: bool, is_full: bool) {
        if is_solved {
            self.pause();
        } else if is_full {
            self.make_room();
        }
    }

    /// Pauses if there is time to prune.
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

    /// Whether there is a [reason](Run::reason) other than the time.
    #[inline]
    pub fn is_stopped(&self) -> bool {
        self.halted.is_stopped() || self.limits.is_stopped()
    }

    /// Runs `job`, and ends the run if it returns an error or panics.
    pub fn guard<T>(&self, job: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
        helpers::guard(&self.halted, job)
    }

    /// Runs `job`, and meanwhile `tick` on this thread: when that is [due](Run::due), and then
    /// whenever the last tick said. Where there is only one thread, the run pauses for it.
    pub fn watch(&self, tick: &mut dyn FnMut() -> Duration, job: Job<'_>) -> Result<(), Error> {
        if self.due == Duration::MAX {
            return job();
        } else if !HAS_THREADS {
            return job().inspect(|()| _ = tick());
        }
        let wait = |due: Duration| due.saturating_sub(self.start.elapsed());
        let is_young = self.start.elapsed() < Duration::from_millis(1);
        helpers::beside(&self.halted, job, wait(self.due), is_young, &mut || wait(tick()))
    }

    /// Runs `work` on each of the `items` [at once](helpers::at_once).
    pub fn on_threads<T: Send>(
        &self,
        items: impl IntoIterator<Item = T>,
        work: impl Fn(T) -> Result<(), Error> + Sync,
    ) -> Result<(), Error> {
        let work = &work;
        // Starting thousands of threads takes longer than a stop may.
        let items = items.into_iter().take_while(|_| self.reason().is_none());
        helpers::at_once(
            &self.halted,
            &mut items.map(|item| Box::new(move || work(item)) as Job<'_>),
        )
    }
}
