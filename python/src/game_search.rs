//! One search of a game that is written in Python.

use pleach::{AnySearch, Branch, Game, Report, Search, Settings, Uct};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::engine::Tuning;
use crate::errors::{OrRaise, catching};
use crate::kept::{Guessed, Kept, MOST_PLAYERS};
use crate::object_search::{ObjectSearch, in_stretches};
use crate::pulse::Pulse;
use crate::reports::{Row, fields, player, proof_name};
use crate::sole::Sole;

/// A node may keep a Python object, which takes far more than the node does.
const USUAL_MEMORY: u64 = 64 << 20;

/// With the library's 0.5, a small game more often leaves its best move for good after a few unlucky playouts.
const USUAL_EXPLORATION: f32 = 0.7;

/// The same options for a `Builder` or an `AnyBuilder`.
macro_rules! built {
    ($builder:expr, $tuning:expr) => {{
        // A playout takes far longer than a descent, so each learns from all that came before it.
        let settings =
            Settings::default().packet(1).expand_after($tuning.expand_after.unwrap_or(1));
        let builder = $builder
            .policy(Uct::new($tuning.exploration.unwrap_or(USUAL_EXPLORATION)))
            .settings(settings.solver($tuning.solver.unwrap_or(false)))
            .memory($tuning.memory.unwrap_or(USUAL_MEMORY))
            // Pruning would free no position, and so make room for more of them without end.
            .prune(false)
            .threads(1)
            .seed($tuning.seed);
        Ok(Box::new(builder.build().or_raise()?))
    }};
}

fn build(
    root: &Bound<'_, PyAny>,
    tuning: &Tuning,
    lookahead: bool,
) -> PyResult<Box<dyn ObjectSearch>> {
    let position = Kept::<MOST_PLAYERS>::new(root)?;
    if position.is_hidden() {
        built!(AnySearch::hidden(Guessed(position)), tuning)
    } else if tuning.solver == Some(true) {
        built!(Search::builder(Kept::<2>::new(root)?).lookahead(lookahead), tuning)
    } else {
        built!(Search::builder(position), tuning)
    }
}

fn fields_of<'py, const N: usize>(
    py: Python<'py>,
    search: &Search<Kept<N>>,
    report: &Report<u16>,
) -> PyResult<Bound<'py, PyDict>> {
    let root = search.tree().position();
    let main_line = root.clone().follow(py, &report.main_line);
    fields(py, report, main_line, |mv| root.move_object(py, mv), |value| root.unscaled(value))
}

impl<const N: usize> ObjectSearch for Search<Kept<N>> {
    fn run<'py>(
        &mut self,
        py: Python<'py>,
        limits: (Option<u64>, Option<f64>),
        pulse: Pulse,
    ) -> PyResult<Bound<'py, PyDict>> {
        let report = in_stretches(self, limits, pulse, Search::run, fields_of)?;
        let fields = fields_of(py, self, &report)?;
        if let Some(best) = report.best_sequence {
            let mut end = self.tree().position().clone();
            end.leave_the_tree();
            let moves = end.follow(py, &best.moves);
            // The tree's reward has been scaled and rounded.
            let reward = end.object(py).bind(py).call_method0("rewards")?.get_item(0)?;
            fields
                .set_item("best_sequence", (moves, reward.extract::<f64>()?, best.is_finished))?;
        }
        Ok(fields)
    }

    fn advance(&mut self, moves: &[Bound<'_, PyAny>]) -> PyResult<()> {
        let mut position = self.tree().position().clone();
        let find = |mv| position.find(mv).inspect(|&index| position.play(index));
        Search::advance(self, &moves.iter().map(find).collect::<PyResult<Vec<_>>>()?).or_raise()
    }

    fn position(&self, py: Python<'_>) -> Py<PyAny> {
        self.tree().position().object(py)
    }

    fn walk(&mut self, py: Python<'_>, max_depth: u32, min_visits: u64) -> PyResult<Vec<Row>> {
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
    fn new(root: &Bound<'_, PyAny>, tuning: Tuning, lookahead: bool) -> PyResult<Self> {
        Ok(GameSearch(Sole::new(catching(|| build(root, &tuning, lookahead))?)))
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
