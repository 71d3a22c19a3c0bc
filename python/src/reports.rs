//! Reports and the nodes of trees, as Python's plain values.

use pleach::{Proof, Report, StopReason, Turn};
use pyo3::prelude::*;
use pyo3::types::PyDict;

pub const PROOFS: [(Proof, &str); 3] =
    [(Proof::Win, "win"), (Proof::Draw, "draw"), (Proof::Loss, "loss")];

pub fn proof_name(proof: Option<Proof>) -> Option<&'static str> {
    PROOFS.iter().find(|named| Some(named.0) == proof).map(|named| named.1)
}

/// As in the program's JSON.
pub fn reason_name(reason: StopReason) -> &'static str {
    match reason {
        StopReason::Playouts => "playouts",
        StopReason::Time => "time",
        StopReason::VisitLimit => "visit_limit",
        StopReason::GameOver => "game_over",
        StopReason::Solved => "solved",
        _ => "interrupt",
    }
}

/// The fields of the package's `Report`. `name` gives a move at the root, and `value` a reward in the game's own units.
pub fn fields<'py, M: Copy>(
    py: Python<'py>,
    report: &Report<M>,
    main_line: Vec<Py<PyAny>>,
    name: impl Fn(M) -> Py<PyAny>,
    value: impl Fn(f64) -> f64,
) -> PyResult<Bound<'py, PyDict>> {
    let moves = report.moves.iter();
    let moves =
        moves.map(|row| (name(row.mv), row.visits, row.value.map(&value), proof_name(row.proof)));
    let fields = PyDict::new(py);
    fields.set_item("best_move", report.best_move().map(&name))?;
    fields.set_item("value", report.value.map(&value))?;
    fields.set_item("proof", proof_name(report.proof))?;
    fields.set_item("moves", Vec::from_iter(moves))?;
    fields.set_item("main_line", main_line)?;
    fields.set_item("playouts", report.playouts)?;
    fields.set_item("seconds", report.elapsed.as_secs_f64())?;
    fields.set_item("nodes", report.nodes)?;
    fields.set_item("max_depth", report.max_depth)?;
    fields.set_item("memory_bytes", report.memory_bytes)?;
    fields.set_item("pool_full", report.pool_full)?;
    fields.set_item("threads", report.threads)?;
    fields.set_item("seed", report.seed)?;
    fields.set_item("stopped_by", report.stopped_by.map(reason_name))?;
    Ok(fields)
}

/// One node of a walk, which gives each before its children.
#[derive(IntoPyObject)]
pub struct Row(
    /// The moves from the root.
    pub u32,
    /// The move into it, and the player who made that.
    pub Option<Py<PyAny>>,
    pub Option<u8>,
    /// Its visits, its value, its proof and its prior.
    pub u64,
    pub Option<f64>,
    pub Option<&'static str>,
    pub Option<f32>,
);

pub fn player(turn: Turn) -> Option<u8> {
    if let Turn::Player(player) = turn { Some(player) } else { None }
}
