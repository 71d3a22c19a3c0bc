//! Whole games of a network against itself, as columns for training it.

use numpy::PyArray1;
use pleach::Temperature;
use pleach::forest::{Episode, Observations};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::columns::evaluate;
use crate::errors::{OrRaise, catching, invalid};
use crate::pulse::Pulse;
use crate::sole::Sole;
use crate::spoken::{Spoken, on_positions};
use crate::trees::Layout;

/// A row for each move of a player.
#[derive(Default)]
struct Samples {
    planes: Vec<f32>,
    legal: Vec<bool>,
    weights: Vec<f32>,
    actions: Vec<i64>,
    outcomes: Vec<f32>,
    values: Vec<f32>,
    games: Vec<i64>,
}

impl Samples {
    fn of<G: Spoken>(episodes: &[Episode<G>]) -> Samples {
        let mut all = Samples::default();
        for (game, episode) in (0..).zip(episodes) {
            for sample in &episode.samples {
                let (position, planes, legal) =
                    (&sample.position, all.planes.len(), all.legal.len());
                all.planes.resize(planes + position.shape().iter().product::<usize>(), 0.0);
                position.observe(&mut all.planes[planes..]);
                all.legal.resize(legal + position.actions(), false);
                position.legal_moves(|mv| all.legal[legal + position.action(mv)] = true);
                all.weights.extend(&sample.weights);
                all.actions.push(position.action(sample.mv) as i64);
                all.outcomes.push(sample.outcome);
                all.values.push(sample.value);
                all.games.push(game);
            }
        }
        all
    }
}

trait AnyPlay: Send {
    fn run(
        &mut self,
        py: Python<'_>,
        function: &Py<PyAny>,
        games: usize,
        pulse: Pulse,
    ) -> PyResult<()>;
    fn take<'py>(&mut self, py: Python<'py>, games: usize) -> PyResult<Bound<'py, PyDict>>;
}

struct Games<G: Spoken> {
    play: pleach::forest::SelfPlay<G>,
    /// Those that were taken, but whose columns could not be made, as after Ctrl-C in a game's own code.
    taken: Vec<Episode<G>>,
}

impl<G: Spoken> AnyPlay for Games<G> {
    fn run(
        &mut self,
        py: Python<'_>,
        function: &Py<PyAny>,
        games: usize,
        mut pulse: Pulse,
    ) -> PyResult<()> {
        let (wanted, play) = (games.saturating_sub(self.taken.len()), &mut self.play);
        play.set_stop_handle(pulse.stop.clone());
        let outcome = G::working(py, || {
            let answer = |batch: Observations<'_, G>| evaluate(function, batch);
            play.run_here(wanted, answer, |done| pulse.beat_if_due(done as u64)).or_raise()
        });
        pulse.end().and(outcome)
    }

    fn take<'py>(&mut self, py: Python<'py>, games: usize) -> PyResult<Bound<'py, PyDict>> {
        let Games { play, taken } = self;
        let all = G::working(py, || {
            taken.extend(play.take(games.saturating_sub(taken.len())));
            Samples::of(&taken[..games.min(taken.len())])
        });
        let end = |game: Episode<G>| Ok((game.number, game.end.recipe(py, &game.moves)?));
        let ends = taken.drain(..games.min(taken.len())).map(end).collect::<PyResult<Vec<_>>>()?;
        let columns = PyDict::new(py);
        columns.set_item("observations", PyArray1::from_vec(py, all.planes))?;
        columns.set_item("legal", PyArray1::from_vec(py, all.legal))?;
        columns.set_item("action_weights", PyArray1::from_vec(py, all.weights))?;
        columns.set_item("actions", PyArray1::from_vec(py, all.actions))?;
        columns.set_item("outcomes", PyArray1::from_vec(py, all.outcomes))?;
        columns.set_item("values", PyArray1::from_vec(py, all.values))?;
        columns.set_item("games", PyArray1::from_vec(py, all.games))?;
        columns.set_item("_recipes", ends)?;
        Ok(columns)
    }
}

/// The playouts of a move, the temperature and the moves that are drawn at it, and the most moves of a game.
type Terms = (u64, f32, usize, Option<usize>);

fn build<G: Spoken>(roots: Vec<G>, layout: &Layout, terms: Terms) -> PyResult<Box<dyn AnyPlay>> {
    let (playouts, temperature, drawn, max_moves) = terms;
    let play = layout.builder(roots).self_play(playouts).or_raise()?;
    let play = play.temperature(Temperature::new(temperature).map_err(invalid)?, drawn);
    let play = max_moves.into_iter().fold(play, pleach::forest::SelfPlay::max_moves);
    Ok(Box::new(Games { play, taken: Vec::new() }))
}

#[pyclass(frozen, module = "pleach._native")]
pub struct SelfPlay(Sole<Box<dyn AnyPlay>>);

#[pymethods]
impl SelfPlay {
    #[new]
    fn new(roots: Vec<Bound<'_, PyAny>>, layout: Layout, terms: Terms) -> PyResult<Self> {
        Ok(SelfPlay(Sole::new(catching(
            || on_positions!(roots, all => build(all, &layout, terms)),
        )?)))
    }

    fn run<'py>(
        &self,
        py: Python<'py>,
        function: Py<PyAny>,
        games: usize,
        listener: Py<PyAny>,
    ) -> PyResult<Bound<'py, PyDict>> {
        self.0.with(|play| {
            play.run(py, &function, games, Pulse::new(listener))?;
            play.take(py, games)
        })
    }
}
