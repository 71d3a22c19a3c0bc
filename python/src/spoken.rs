//! How Python speaks of the moves and positions of a game.

use std::fmt::Display;

use pleach::Observe;
use pleach_engines::games::go::Go;
use pleach_engines::games::hex::Hex;
use pleach_engines::games::othello::Othello;
use pleach_engines::games::samegame::SameGame;
use pyo3::prelude::*;
use pyo3::types::{PyList, PyString};

use crate::board::Board;
use crate::errors::OrRaise;

pub trait Spoken: Observe<Move: Send + Sync> + Send + Sync + 'static {
    /// The position that a tree is to start from: a `Board`, or a Python position and its terms.
    fn from_root(root: &Bound<'_, PyAny>) -> PyResult<Self>;

    fn name(&self, py: Python<'_>, mv: Self::Move) -> Py<PyAny>;

    /// What the package makes this position from, which these `moves` have led to from its root.
    fn recipe(&self, py: Python<'_>, moves: &[Self::Move]) -> PyResult<Py<PyAny>>;

    /// Does some `work` on such positions, without the interpreter's lock unless they need it.
    fn working<T: Send>(py: Python<'_>, work: impl FnOnce() -> T + Send) -> T {
        py.detach(work)
    }
}

pub fn text(py: Python<'_>, mv: impl Display) -> Py<PyAny> {
    PyString::new(py, &mv.to_string()).into_any().unbind()
}

macro_rules! spoken_as_text {
    ($($game:ty)*) => {$(
        impl Spoken for $game {
            fn from_root(root: &Bound<'_, PyAny>) -> PyResult<Self> {
                Self::try_from(root.cast::<Board>()?.get().position().clone()).or_raise()
            }

            fn name(&self, py: Python<'_>, mv: Self::Move) -> Py<PyAny> {
                text(py, mv)
            }

            fn recipe(&self, py: Python<'_>, moves: &[Self::Move]) -> PyResult<Py<PyAny>> {
                Ok(PyList::new(py, moves.iter().map(|mv| text(py, mv)))?.into_any().unbind())
            }
        }
    )*};
}

spoken_as_text!(Hex Othello Go SameGame);

/// Evaluates an expression with `$positions` bound to the positions of some `$roots`, in the type of the first one's game.
macro_rules! on_positions {
    ($roots:expr, $positions:ident => $body:expr) => {
        match $roots.first().and_then(|first| first.cast::<crate::board::Board>().ok()) {
            Some(first) => crate::board::on_board!(first.get().position(), like => {
                let $positions = crate::spoken::positions(Some(like), &$roots)?;
                $body
            }),
            None => {
                let $positions = crate::spoken::positions(None::<&crate::kept::Kept<2>>, &$roots)?;
                $body
            }
        }
    };
}

pub(crate) use on_positions;

pub fn positions<G: Spoken>(_like: Option<&G>, roots: &[Bound<'_, PyAny>]) -> PyResult<Vec<G>> {
    roots.iter().map(G::from_root).collect()
}
