//! The tuned searches of the four games.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::thread;

use pleach::Report;
use pleach_engines::{Move, Options, PlayoutKind, PolicyKind};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::board::{Board, named};
use crate::errors::OrRaise;
use crate::pulse::{PERIOD, Pulse};
use crate::reports::{Row, fields, player, proof_name};
use crate::sole::Sole;
use crate::spoken::text;

/// The package's `Tuning`. `None` asks for the game's default.
#[derive(FromPyObject)]
pub struct Tuning {
    threads: Option<usize>,
    pub seed: u64,
    pub memory: Option<u64>,
    policy: Option<String>,
    playout: Option<String>,
    pub exploration: Option<f32>,
    pub solver: Option<bool>,
    pub expand_after: Option<u32>,
}

impl Tuning {
    fn options(&self) -> PyResult<Options> {
        let policy = |name| named("policy", name, PolicyKind::ALL, PolicyKind::name);
        let playout = |name| named("playout", name, PlayoutKind::ALL, PlayoutKind::name);
        Ok(Options::new()
            .threads(self.threads)
            .seed(self.seed)
            .memory(self.memory)
            .policy(self.policy.as_deref().map(policy).transpose()?)
            .playout(self.playout.as_deref().map(playout).transpose()?)
            .exploration(self.exploration)
            .solver(self.solver)
            .expand_after(self.expand_after))
    }
}

fn fields_of<'py>(py: Python<'py>, report: &Report<Move>) -> PyResult<Bound<'py, PyDict>> {
    let main_line = report.main_line.iter().map(|mv| text(py, mv)).collect();
    let fields = fields(py, report, main_line, |mv| text(py, mv), |value| value)?;
    if let Some(best) = &report.best_sequence {
        let moves = Vec::from_iter(best.moves.iter().map(|mv| text(py, mv)));
        fields.set_item("best_sequence", (moves, best.reward, best.is_finished))?;
    }
    Ok(fields)
}

fn beat(pulse: &mut Pulse) -> impl FnMut(&Report<Move>) + Send {
    |report| pulse.beat(report.playouts, |py| fields_of(py, report).map(Some))
}

#[pyclass(frozen, module = "pleach._native")]
pub struct Engine(Sole<pleach_engines::Engine>);

#[pymethods]
impl Engine {
    #[new]
    fn new(py: Python<'_>, board: &Board, tuning: Tuning) -> PyResult<Self> {
        let (position, options) = (board.position().clone(), tuning.options()?);
        let built = py.detach(|| pleach_engines::Engine::with_options(position, &options));
        Ok(Engine(Sole::new(built.or_raise()?)))
    }

    fn run<'py>(
        &self,
        py: Python<'py>,
        playouts: Option<u64>,
        seconds: Option<f64>,
        listener: Py<PyAny>,
    ) -> PyResult<Bound<'py, PyDict>> {
        let mut pulse = Pulse::new(listener);
        let limits = pulse.limits(playouts, seconds);
        let report = self.0.with(|engine| {
            py.detach(|| engine.run_with_progress(limits, PERIOD, beat(&mut pulse))).or_raise()
        });
        fields_of(py, &pulse.end().and(report)?)
    }

    /// Goes on to a `later` position, of which the last so many `moves` are new.
    fn advance(&self, py: Python<'_>, later: &Board, moves: usize) -> PyResult<()> {
        let all = later.line.moves();
        let new = &all[all.len().saturating_sub(moves)..];
        self.0.with(|engine| py.detach(|| engine.advance(new)).or_raise())
    }

    fn walk(&self, py: Python<'_>, max_depth: u32, min_visits: u64) -> PyResult<Vec<Row>> {
        self.0.with(|engine| {
            let row = |node: pleach::Branch<pleach_engines::Position>| {
                py.check_signals()?;
                let (mover, mv) = node.last_move.map(|(turn, mv)| (turn, text(py, mv))).unzip();
                let (mover, proof) = (mover.and_then(player), proof_name(node.proof));
                Ok(Row(node.depth, mv, mover, node.visits, node.value, proof, node.prior))
            };
            engine.walk(max_depth, min_visits).map(row).collect()
        })
    }
}

#[pyclass(frozen, module = "pleach._native")]
pub struct Player(Sole<pleach_engines::Player>);

#[pymethods]
impl Player {
    #[new]
    fn new(tuning: Tuning) -> PyResult<Self> {
        Ok(Player(Sole::new(pleach_engines::Player::new(tuning.options()?))))
    }

    /// The move, and whether the player would rather resign.
    fn choose(
        &self,
        py: Python<'_>,
        board: &Board,
        playouts: Option<u64>,
        seconds: Option<f64>,
        listener: Py<PyAny>,
    ) -> PyResult<(String, bool)> {
        let mut pulse = Pulse::new(listener);
        let limits = pulse.limits(playouts, seconds);
        let chosen = self.0.with(|player| {
            let progress = |report: &Report<Move>| pulse.beat(report.playouts, |_| Ok(None));
            py.detach(|| player.choose_with_progress(&board.line, limits, PERIOD, progress))
                .or_raise()
        });
        pulse.end().and(chosen).map(|decision| (decision.mv.to_string(), decision.resigns))
    }
}

/// The moves of the best whole game that was found, the playouts, and why the search ended.
#[pyfunction]
pub fn solve(
    py: Python<'_>,
    board: &Board,
    tuning: Tuning,
    playouts: Option<u64>,
    seconds: Option<f64>,
    listener: Py<PyAny>,
) -> PyResult<(Vec<String>, u64, Option<&'static str>)> {
    let mut pulse = Pulse::new(listener);
    let (limits, options) = (pulse.limits(playouts, seconds), tuning.options()?);
    // A nested search reports only between its moves, so it needs a thread of its own.
    let watch = || {
        thread::scope(|scope| {
            let ((sender, news), mut done) = (channel(), 0);
            let progress =
                move |best: &pleach::nested::Solution<Move>| _ = sender.send(best.playouts);
            let work = || pleach_engines::solve(board.position(), &options, limits, progress);
            let solver =
                thread::Builder::new().spawn_scoped(scope, work).map_err(pleach::Error::Spawn)?;
            loop {
                match news.recv_timeout(PERIOD) {
                    Ok(playouts) => done = playouts,
                    Err(RecvTimeoutError::Timeout) => (),
                    Err(RecvTimeoutError::Disconnected) => break,
                }
                pulse.beat_if_due(done);
            }
            solver.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        })
    };
    let best = py.detach(watch).or_raise();
    let best = pulse.end().and(best)?;
    Ok((
        best.moves.iter().map(Move::to_string).collect(),
        best.playouts,
        best.stopped_by.map(crate::reports::reason_name),
    ))
}
