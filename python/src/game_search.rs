//! One search of a game that is written in Python. It runs on the caller's thread, which holds the interpreter's lock.

use std::time::{Duration, Instant};

use pleach::{Branch, Game, Report, Search, Settings, StopReason, Uct};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::engine::Tuning;
use crate::errors::{OrRaise, catching};
use crate::kept::Kept;
use crate::pulse::{PERIOD, Pulse};
use crate::reports::{Row, fields, player, proof_name};
use crate::sole::Sole;

const MOST_PLAYERS: usize = 16;

/// A node may keep a Python object, which takes far more than the node does.
const USUAL_MEMORY: u64 = 64 << 20;

/// With the library's 0.5, a small game more often leaves its best move for good after a few unlucky playouts.
const USUAL_EXPLORATION: f32 = 0.7;

trait ObjectSearch: Send {
    fn run<'py>(
        &mut self,
        py: Python<'py>,
        limits: (Option<u64>, Option<f64>),
        pulse: Pulse,
    ) -> PyResult<Bound<'py, PyDict>>;
    fn advance(&mut self, moves: &[Bound<'_, PyAny>]) -> PyResult<()>;
    fn position(&self, py: Python<'_>) -> Py<PyAny>;
    fn walk(&self, py: Python<'_>, max_depth: u32, min_visits: u64) -> PyResult<Vec<Row>>;
}

fn build<const N: usize>(root: &Bound<'_, PyAny>, tuning: &Tuning) -> PyResult<Box<dyn ObjectSearch>> {
    // A playout takes far longer than a descent, so each learns from all that came before it.
    let settings = Settings::default().packet(1).expand_after(tuning.expand_after.unwrap_or(1));
    let search = Search::builder(Kept::<N>::new(root)?)
        .policy(Uct::new(tuning.exploration.unwrap_or(USUAL_EXPLORATION)))
        .settings(settings.solver(tuning.solver.unwrap_or(false)))
        .memory(tuning.memory.unwrap_or(USUAL_MEMORY))
        // Pruning would free no position, and so make room for more of them without end.
        .prune(false)
        .threads(1)
        .seed(tuning.seed);
    Ok(Box::new(search.build().or_raise()?))
}

fn fields_of<'py, const N: usize>(
    py: Python<'py>,
    root: &Kept<N>,
    report: &Report<u16>,
) -> PyResult<Bound<'py, PyDict>> {
    let (mut position, mut main_line) = (root.clone(), Vec::new());
    for (depth, &mv) in report.main_line.iter().enumerate() {
        if let Some(earlier) = depth.checked_sub(1) {
            position.play(report.main_line[earlier]);
        }
        main_line.push(position.move_object(py, mv));
    }
    fields(py, report, main_line, |mv| root.move_object(py, mv), |value| root.unscaled(value))
}

impl<const N: usize> ObjectSearch for Search<Kept<N>> {
    /// A search with progress would run on another thread, so this one is cut into short runs.
    fn run<'py>(
        &mut self,
        py: Python<'py>,
        (playouts, seconds): (Option<u64>, Option<f64>),
        mut pulse: Pulse,
    ) -> PyResult<Bound<'py, PyDict>> {
        let time = pulse.limits(None, seconds).time_limit().unwrap_or(Duration::MAX);
        let (start, mut done) = (Instant::now(), 0);
        loop {
            let limits = pulse.limits(playouts.map(|all| all - done), None);
            let stretch = PERIOD.min(time.saturating_sub(start.elapsed()));
            let mut report = Search::run(self, limits.time(stretch)).or_raise()?;
            done += report.playouts;
            (report.playouts, report.elapsed) = (done, start.elapsed());
            let root = self.tree().position();
            if report.stopped_by != Some(StopReason::Time) || report.elapsed >= time {
                return pulse.end().and_then(|()| fields_of(py, root, &report));
            }
            report.stopped_by = None;
            pulse.beat(done, |py| fields_of(py, root, &report).map(Some));
        }
    }

    fn advance(&mut self, moves: &[Bound<'_, PyAny>]) -> PyResult<()> {
        let mut position = self.tree().position().clone();
        let find = |mv| position.find(mv).inspect(|&index| position.play(index));
        Search::advance(self, &moves.iter().map(find).collect::<PyResult<Vec<_>>>()?).or_raise()
    }

    fn position(&self, py: Python<'_>) -> Py<PyAny> {
        self.tree().position().object(py)
    }

    fn walk(&self, py: Python<'_>, max_depth: u32, min_visits: u64) -> PyResult<Vec<Row>> {
        let mut path = Vec::<Kept<N>>::new();
        let row = |node: Branch<Kept<N>>| {
            py.check_signals()?;
            path.truncate(node.depth as usize);
            let last = node.last_move.zip(path.last());
            let (mover, mv) =
                last.map(|((turn, mv), parent)| (turn, parent.move_object(py, mv))).unzip();
            let value = node.value.map(|value| node.position.unscaled(value));
            path.push(node.position);
            Ok(Row(
                node.depth,
                mv,
                mover.and_then(player),
                node.visits,
                value,
                proof_name(node.proof),
                None,
            ))
        };
        Search::walk(self).max_depth(max_depth).min_visits(min_visits).map(row).collect()
    }
}

#[pyclass(frozen, module = "pleach._native")]
pub struct GameSearch(Sole<Box<dyn ObjectSearch>>);

#[pymethods]
impl GameSearch {
    #[new]
    fn new(root: &Bound<'_, PyAny>, tuning: Tuning) -> PyResult<Self> {
        let build = if tuning.solver == Some(true) { build::<2> } else { build::<MOST_PLAYERS> };
        Ok(GameSearch(Sole::new(catching(|| build(root, &tuning))?)))
    }

    fn run<'py>(
        &self,
        py: Python<'py>,
        playouts: Option<u64>,
        seconds: Option<f64>,
        listener: Py<PyAny>,
    ) -> PyResult<Bound<'py, PyDict>> {
        self.0.with(|search| search.run(py, (playouts, seconds), Pulse::new(listener)))
    }

    /// Returns the new position.
    fn advance(&self, py: Python<'_>, moves: Vec<Bound<'_, PyAny>>) -> PyResult<Py<PyAny>> {
        self.0.with(|search| search.advance(&moves).map(|()| search.position(py)))
    }

    fn walk(&self, py: Python<'_>, max_depth: u32, min_visits: u64) -> PyResult<Vec<Row>> {
        self.0.with(|search| search.walk(py, max_depth, min_visits))
    }
}
