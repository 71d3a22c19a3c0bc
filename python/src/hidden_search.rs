//! One search of a game that is written in Python and has hidden information.

use pleach::problems::Dealt;
use pleach::{AnySearch, Game, Limits, Report};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::errors::{OrRaise, invalid};
use crate::kept::{Guessed, Numbered};
use crate::object_search::{ObjectSearch, in_stretches};
use crate::pulse::Pulse;
use crate::reports::{Row, fields, player};

type Search = AnySearch<Dealt<Guessed>>;

fn fields_of<'py>(
    py: Python<'py>,
    search: &Search,
    report: &Report<Numbered>,
) -> PyResult<Bound<'py, PyDict>> {
    let Guessed(root) = search.position();
    let name = |mv: Numbered| root.move_object(py, mv.index);
    fields(py, report, report.main_line.iter().copied().map(name).collect(), name, |value| {
        root.unscaled(value)
    })
}

impl ObjectSearch for Search {
    fn run<'py>(
        &mut self,
        py: Python<'py>,
        limits: (Option<u64>, Option<f64>),
        pulse: Pulse,
    ) -> PyResult<Bound<'py, PyDict>> {
        let report = in_stretches(self, limits, pulse, Search::run_here, fields_of)?;
        fields_of(py, self, &report)
    }

    fn advance(&mut self, _: &[Bound<'_, PyAny>]) -> PyResult<()> {
        Err(invalid(
            "a search with hidden information cannot keep its tree, which holds what one player knew: make a Search of the new position",
        ))
    }

    fn position(&self, py: Python<'_>) -> Py<PyAny> {
        Search::position(self).0.object(py)
    }

    /// The root and its children. What lies below those depends on the deal.
    fn walk(&mut self, py: Python<'_>, max_depth: u32, min_visits: u64) -> PyResult<Vec<Row>> {
        let moves = self.run_here(Limits::new().playouts(0)).or_raise()?.moves;
        let Guessed(root) = Search::position(self);
        let visits = moves.iter().map(|row| row.visits).sum();
        let sum: f64 = moves.iter().map(|row| row.value.unwrap_or(0.0) * row.visits as f64).sum();
        let value = (visits > 0).then(|| root.unscaled(sum / visits as f64));
        let children =
            moves.iter().filter(|row| max_depth > 0 && row.visits >= min_visits).map(|row| {
                let (mv, value) =
                    (root.move_object(py, row.mv.index), row.value.map(|own| root.unscaled(own)));
                Row(1, Some(mv), player(root.turn()), row.visits, value, None, None)
            });
        Ok([Row(0, None, None, visits, value, None, None)].into_iter().chain(children).collect())
    }
}
