//! When a search ends.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use crate::StopReason;
use crate::platform::Instant;

/// The limits of one run. The first that is reached ends it.
///
/// With none, it runs until the tree can count no more visits.
#[derive(Clone, Debug, Default)]
pub struct Limits {
    pub(crate) playouts: Option<u64>,
    pub(crate) time: Option<Duration>,
    /// The time limit of a whole search, of which this run is a part.
    whole_time: Option<Duration>,
    pub(crate) until_decided: bool,
    pub(crate) without_pruning: bool,
    stop: Option<StopHandle>,
}

impl Limits {
    /// No limits yet.
    pub fn new() -> Self {
        Limits::default()
    }

    /// Ends the run after exactly this many playouts, over all threads.
    #[must_use]
    pub fn playouts(mut self, playouts: u64) -> Self {
        self.playouts = Some(playouts);
        self
    }

    /// Ends the run after this long. Each thread first finishes or cancels its packet.
    #[must_use]
    pub fn time(mut self, time: Duration) -> Self {
        self.time = Some(time);
        self
    }

    /// Ends the run once the move is [decided](StopReason::Decided): at once if only one is legal,
    /// and when the most visited cannot be overtaken within the [time](Limits::time) at the speed so
    /// far. The latter needs [`FinalMove::Visits`](crate::FinalMove::Visits), and no other ranks.
    #[must_use]
    pub fn until_decided(mut self) -> Self {
        self.until_decided = true;
        self
    }

    /// Leaves a full tree as it is in this run. A stop has to wait for a [pruning](crate::Builder::prune),
    /// which takes about 0.3 s for each GiB.
    #[must_use]
    pub fn without_pruning(mut self) -> Self {
        self.without_pruning = true;
        self
    }

    /// Ends the run when `handle` is stopped, or at once if it already is.
    #[must_use]
    pub fn stop_handle(mut self, handle: StopHandle) -> Self {
        self.stop = Some(handle);
        self
    }

    /// Makes the run a `part` of its time limit, for a caller that runs again at once. The solver's look ahead, which would not
    /// be taken up again, may use the whole.
    #[must_use]
    #[doc(hidden)]
    pub fn in_parts(mut self, part: Duration) -> Self {
        let whole = self.time.unwrap_or(Duration::MAX);
        (self.time, self.whole_time) = (Some(whole.min(part)), Some(whole));
        self
    }

    /// Whether the whole search has had its time, where this run began at `start`.
    pub(crate) fn is_out_of_time(&self, start: Instant) -> bool {
        self.whole_time.or(self.time).is_some_and(|time| start.elapsed() >= time)
    }

    /// The limit that [`playouts`](Limits::playouts) has set.
    pub fn max_playouts(&self) -> Option<u64> {
        self.playouts
    }

    /// The limit that [`time`](Limits::time) has set.
    pub fn max_time(&self) -> Option<Duration> {
        self.time
    }

    #[inline]
    pub(crate) fn is_stopped(&self) -> bool {
        self.stop.as_ref().is_some_and(StopHandle::is_stopped)
    }

    /// What is left of a run that began at `start`; `None` without a time limit.
    pub(crate) fn time_left(&self, start: Instant) -> Option<Duration> {
        self.time.map(|time| time.saturating_sub(start.elapsed()))
    }

    pub(crate) fn have_time(&self, start: Instant, needed: Duration) -> bool {
        self.time_left(start).is_none_or(|left| left > needed)
    }

    /// Why a run that began at `start` should end now, if it should. The tree counts the playouts.
    #[inline]
    #[doc(hidden)]
    pub fn reached(&self, start: Instant) -> Option<StopReason> {
        if self.is_stopped() {
            Some(StopReason::Interrupt)
        } else {
            self.time.is_some_and(|time| start.elapsed() >= time).then_some(StopReason::Time)
        }
    }
}

/// Ends a run from another thread, or from its progress callback. Clones share one flag, which
/// stays set.
#[derive(Clone, Debug, Default)]
pub struct StopHandle(Arc<AtomicBool>);

impl StopHandle {
    /// A handle that is not stopped.
    pub fn new() -> Self {
        StopHandle::default()
    }

    /// Asks every run that has this handle to end.
    pub fn stop(&self) {
        // Relaxed: the flag publishes nothing but itself.
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`stop`](StopHandle::stop) has been called.
    #[inline]
    pub fn is_stopped(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}
