//! Work that each rank does by itself, while its main thread keeps in touch with the others.

use std::panic::resume_unwind;
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::thread;
use std::time::Duration;

use super::news::{News, State};
use super::{Cluster, Gains, Sharing, terms};
use crate::{Error, Limits, StopHandle, StopReason, spawn};

/// The time between exchanges. A rank whose work is done starts the next at once.
const BEAT: Duration = Duration::from_millis(50);

impl Cluster<'_> {
    /// Begins a run that has no tree: returns this rank's share of rank 0's `limits`. All must have the same hash of the `position`.
    #[doc(hidden)]
    pub fn deal(&mut self, limits: Limits, position: u64) -> Result<Limits, Error> {
        Ok(terms::agree(self, limits, Sharing::REDUCE, Some(position))?.0)
    }

    /// Does the `work` on another thread, and returns once every rank's is done. However long that takes, a rank that falls silent is
    /// noticed within the timeout. The work's limits are stopped once any rank's are, or any rank has failed.
    #[doc(hidden)]
    pub fn apart<T: Send, E: From<Error> + Send>(
        &mut self,
        limits: &Limits,
        work: impl FnOnce(&Limits) -> Result<T, E> + Send,
    ) -> Result<T, E> {
        let (stop, (tell, ending)) = (StopHandle::new(), channel());
        let own = limits.clone().stop_handle(stop.clone());
        thread::scope(|scope| {
            let worker = spawn::scoped(scope, move || work(&own).inspect(|_| _ = tell.send(())));
            let others = self.keep_in_touch(limits, &stop, &ending);
            stop.stop();
            let outcome = worker
                .map_err(Error::Spawn)?
                .join()
                .unwrap_or_else(|panic| resume_unwind(panic))?;
            Ok(others.map(|()| outcome)?)
        })
    }

    /// The work has succeeded if something comes from `ending`, and has failed if that is closed with nothing.
    fn keep_in_touch(
        &mut self,
        limits: &Limits,
        stop: &StopHandle,
        ending: &Receiver<()>,
    ) -> Result<(), Error> {
        let (mut state, interrupted) = (State::SEARCHING, State::done(StopReason::Interrupt));
        loop {
            if state == State::SEARCHING {
                state = match ending.recv_timeout(BEAT) {
                    Ok(()) => State::done(StopReason::Playouts),
                    Err(RecvTimeoutError::Timeout) => state,
                    Err(RecvTimeoutError::Disconnected) => State::FAILED,
                };
            }
            let mut own = News::of(self.rank(), state, 0, Gains::default());
            if limits.is_stopped() {
                own.states.1 = state.max(interrupted);
            }
            let job = News::read(0, &self.exchange(own.write(), &mut News::sum)?);
            if job.states.0 != State::SEARCHING {
                return job.failure().map_or(Ok(()), Err);
            } else if job.states.1 >= interrupted {
                stop.stop();
            }
        }
    }
}
