//! Looking in on Python during a run: for Ctrl-C, for a call of `stop`, and to show progress.

use std::time::{Duration, Instant};

use pleach::{Limits, StopHandle};
use pyo3::prelude::*;
use pyo3::types::PyDict;

pub const PERIOD: Duration = Duration::from_millis(20);

/// It must beat on the caller's thread, since Python handles signals only on its main one.
pub struct Pulse {
    /// It is given how much is done, and any report so far. It returns whether to stop.
    listener: Py<PyAny>,
    pub stop: StopHandle,
    last: Instant,
    outcome: PyResult<()>,
}

impl Pulse {
    pub fn new(listener: Py<PyAny>) -> Pulse {
        Pulse { listener, stop: StopHandle::new(), last: Instant::now(), outcome: Ok(()) }
    }

    /// Limits that it can end. Too many `seconds` to count are no limit.
    pub fn limits(&self, playouts: Option<u64>, seconds: Option<f64>) -> Limits {
        let limits = Limits::new().stop_handle(self.stop.clone());
        let time = seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
        time.into_iter().fold(playouts.into_iter().fold(limits, Limits::playouts), Limits::time)
    }

    pub fn beat_if_due(&mut self, done: u64) {
        if self.last.elapsed() >= PERIOD {
            self.beat(done, |_| Ok(None));
        }
    }

    /// An exception stops the run, and is kept for its [end](Pulse::end).
    pub fn beat(
        &mut self,
        done: u64,
        report: impl FnOnce(Python<'_>) -> PyResult<Option<Bound<'_, PyDict>>>,
    ) {
        if self.stop.is_stopped() {
            return;
        }
        let stops = Python::attach(|py| {
            py.check_signals()?;
            self.listener.bind(py).call1((done, report(py)?))?.is_truthy()
        });
        if !matches!(stops, Ok(false)) {
            self.stop.stop();
        }
        (self.outcome, self.last) = (stops.map(drop), Instant::now());
    }

    pub fn end(self) -> PyResult<()> {
        self.outcome
    }
}
