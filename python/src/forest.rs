//! Many searches of a game's positions, round one network.

use numpy::PyArray1;
use pleach::random_outcome;
use pleach::{Error, Stream, Streams, Turn};
use pyo3::prelude::*;

use crate::columns::{Array, Found, FoundArrays, Given, actions, evaluate};
use crate::errors::{OrRaise, catching};
use crate::reports::{Row, player};
use crate::sole::Sole;
use crate::spoken::{Spoken, on_positions};
use crate::trees::{Layout, Outcome, Run, walk};

/// The package checks the number of a tree.
trait AnyForest: Send {
    fn run(&mut self, py: Python<'_>, function: &Py<PyAny>, run: Run) -> PyResult<Outcome<Found>>;
    fn advance(&mut self, py: Python<'_>, actions: &[Option<usize>], keep: bool) -> PyResult<()>;
    fn restart(&mut self, tree: usize, root: &Bound<'_, PyAny>) -> PyResult<()>;
    fn over(&self) -> Vec<bool>;
    fn recipe(&self, py: Python<'_>, tree: usize) -> PyResult<Py<PyAny>>;
    fn walk(&self, py: Python<'_>, tree: usize, bounds: (u32, u64)) -> PyResult<Vec<Row>>;
}

struct Games<G: Spoken> {
    forest: pleach::Forest<G>,
    /// The moves of each tree since it was started.
    trails: Vec<Vec<G::Move>>,
    /// It draws the outcomes of chance at the roots.
    rng: Stream,
}

impl<G: Spoken> Games<G> {
    fn boxed(py: Python<'_>, roots: Vec<G>, layout: &Layout) -> PyResult<Box<dyn AnyForest>> {
        let (trails, builder) = (vec![Vec::new(); roots.len()], layout.builder(roots));
        let forest = G::working(py, || builder.build()).or_raise()?;
        Ok(Box::new(Games { forest, trails, rng: Streams::new(!layout.seed).take_one() }))
    }

    fn play(&mut self, actions: &[Option<usize>], keep: bool) -> Result<(), Error> {
        let Games { forest, trails, rng } = self;
        // A game may fail in a move. It then does so here, before any tree has moved.
        let next = |(tree, action): (usize, &Option<usize>)| {
            let mut position = forest.position(tree).clone();
            position.move_of((*action)?).inspect(|&mv| position.play(mv))
        };
        let moves = Vec::from_iter(actions.iter().take(trails.len()).enumerate().map(next));
        forest.advance_all(actions)?;
        for (tree, (trail, mv)) in trails.iter_mut().zip(moves).enumerate() {
            trail.extend(mv);
            while forest.position(tree).turn() == Turn::Chance {
                let outcome = random_outcome(forest.position(tree), rng)?;
                forest.advance(tree, outcome)?;
                trail.push(outcome);
            }
            if !keep {
                forest.restart(tree, forest.position(tree).clone())?;
            }
        }
        Ok(())
    }
}

impl<G: Spoken> AnyForest for Games<G> {
    fn run(&mut self, py: Python<'_>, function: &Py<PyAny>, run: Run) -> PyResult<Outcome<Found>> {
        G::working(py, || {
            run.of(&mut self.forest, |forest, limits, progress| {
                forest.run_here(limits, |batch| evaluate(function, batch), progress)
            })
        })
    }

    fn advance(&mut self, py: Python<'_>, actions: &[Option<usize>], keep: bool) -> PyResult<()> {
        G::working(py, || self.play(actions, keep)).or_raise()
    }

    fn restart(&mut self, tree: usize, root: &Bound<'_, PyAny>) -> PyResult<()> {
        self.forest.restart(tree, G::from_root(root)?).or_raise()?;
        self.trails[tree].clear();
        Ok(())
    }

    fn over(&self) -> Vec<bool> {
        (0..self.trails.len()).map(|tree| self.forest.position(tree).turn() == Turn::Over).collect()
    }

    fn recipe(&self, py: Python<'_>, tree: usize) -> PyResult<Py<PyAny>> {
        self.forest.position(tree).recipe(py, &self.trails[tree])
    }

    fn walk(&self, py: Python<'_>, tree: usize, bounds: (u32, u64)) -> PyResult<Vec<Row>> {
        let start = self.forest.position(tree).clone();
        let [least, greatest] =
            [start.reward_range().min(), start.reward_range().max()].map(f64::from);
        let follow = |position: &G, mv| {
            let mut next = position.clone();
            next.play(mv);
            Ok((next, position.name(py, mv), player(position.turn())))
        };
        let scale = |reward| 2.0 * (reward - least) / (greatest - least) - 1.0;
        walk(py, (self.forest.root(tree), start), bounds, follow, scale)
    }
}

#[pyclass(frozen, module = "pleach._native")]
pub struct Forest(Sole<Box<dyn AnyForest>>);

#[pymethods]
impl Forest {
    #[new]
    fn new(py: Python<'_>, roots: Vec<Bound<'_, PyAny>>, layout: Layout) -> PyResult<Self> {
        let games = catching(|| on_positions!(roots, all => Games::boxed(py, all, &layout)))?;
        Ok(Forest(Sole::new(games)))
    }

    fn run<'py>(
        &self,
        py: Python<'py>,
        function: Py<PyAny>,
        playouts: Option<Given<'py, u64>>,
        seconds: Option<f64>,
        listener: Py<PyAny>,
    ) -> PyResult<Outcome<FoundArrays<'py>>> {
        let run = Run::new(playouts, seconds, listener)?;
        let (found, done, reason) = self.0.with(|games| games.run(py, &function, run))?;
        Ok((found.into_arrays(py), done, reason))
    }

    fn advance(&self, py: Python<'_>, chosen: Given<'_, i64>, keep: bool) -> PyResult<()> {
        self.0.with(|games| games.advance(py, &actions(&chosen)?, keep))
    }

    fn restart(&self, tree: usize, root: &Bound<'_, PyAny>) -> PyResult<()> {
        self.0.with(|games| games.restart(tree, root))
    }

    fn over<'py>(&self, py: Python<'py>) -> PyResult<Array<'py, bool>> {
        self.0.with(|games| Ok(PyArray1::from_vec(py, games.over())))
    }

    fn recipe(&self, py: Python<'_>, tree: usize) -> PyResult<Py<PyAny>> {
        self.0.with(|games| games.recipe(py, tree))
    }

    fn walk(
        &self,
        py: Python<'_>,
        tree: usize,
        max_depth: u32,
        min_visits: u64,
    ) -> PyResult<Vec<Row>> {
        self.0.with(|games| games.walk(py, tree, (max_depth, min_visits)))
    }
}
