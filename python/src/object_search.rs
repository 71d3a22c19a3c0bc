//! What all searches of a Python object have in common. They run on the caller's thread, which holds the interpreter's lock.

use std::time::{Duration, Instant};

use pleach::{Error, Limits, Report, StopReason};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::errors::OrRaise;
use crate::pulse::{PERIOD, Pulse};
use crate::reports::Row;

pub trait ObjectSearch: Send {
    fn run<'py>(
        &mut self,
        py: Python<'py>,
        limits: (Option<u64>, Option<f64>),
        pulse: Pulse,
    ) -> PyResult<Bound<'py, PyDict>>;
    fn advance(&mut self, moves: &[Bound<'_, PyAny>]) -> PyResult<()>;
    fn position(&self, py: Python<'_>) -> Py<PyAny>;
    fn walk(&mut self, py: Python<'_>, max_depth: u32, min_visits: u64) -> PyResult<Vec<Row>>;
}

/// Has a `search` make short runs, with a beat of the `pulse` after each, until its limits are met.
pub fn in_stretches<S, M>(
    search: &mut S,
    (playouts, seconds): (Option<u64>, Option<f64>),
    mut pulse: Pulse,
    run: impl Fn(&mut S, Limits) -> Result<Report<M>, Error>,
    fields: impl for<'py> Fn(Python<'py>, &S, &Report<M>) -> PyResult<Bound<'py, PyDict>>,
) -> PyResult<Report<M>> {
    let time = pulse.limits(None, seconds).max_time().unwrap_or(Duration::MAX);
    let (start, mut done) = (Instant::now(), 0);
    loop {
        let limits = pulse.limits(playouts.map(|all| all - done), None);
        let limits = limits.time(time.saturating_sub(start.elapsed())).in_parts(PERIOD);
        let mut report = run(search, limits).or_raise()?;
        done += report.playouts;
        (report.playouts, report.elapsed) = (done, start.elapsed());
        if report.stopped_by != Some(StopReason::Time) || report.elapsed >= time {
            return pulse.end().map(|()| report);
        }
        report.stopped_by = None;
        pulse.beat(done, |py| fields(py, search, &report).map(Some));
    }
}
