//! Many searches of a model, whose states the package keeps by their numbers.

use numpy::PyArray1;
use pleach::forest::{Root, Steps, World};
use pleach::{Cause, Error, Forest};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;

use crate::columns::{Array, FoundArrays, Given, actions, copy, signed};
use crate::errors::OrRaise;
use crate::reports::Row;
use crate::sole::Sole;
use crate::trees::{Layout, Outcome, Run, walk};

/// The logits, the values and the legal actions. NumPy lets a bool hold any byte, so those come as bytes.
type Roots<'py> = (Given<'py, f32>, Given<'py, f32>, Given<'py, u8>);

fn roots_of((logits, values, legal): &Roots<'_>) -> PyResult<Vec<Root>> {
    let (logits, values) = (logits.as_slice()?, values.as_slice()?);
    let legal = Vec::from_iter(legal.as_slice()?.iter().map(|&byte| byte != 0));
    let width = (logits.len() / values.len().max(1)).max(1);
    let rows = logits.chunks(width).zip(values).zip(legal.chunks(width));
    Ok(rows.map(|((logits, &value), legal)| Root::new(logits, value).legal(legal)).collect())
}

/// Has a Python function answer a batch.
fn step(function: &Py<PyAny>, steps: Steps<'_>) -> Result<(), Cause> {
    Ok(Python::attach(|py| {
        let [parents, actions, children] =
            [steps.parents, steps.actions, steps.children].map(|column| signed(py, column));
        let answer = function.bind(py).call1((parents, actions, children, steps.states))?;
        let (rewards, discounts, logits, values, legal) = answer.extract()?;
        if let Some::<Given<'_, u8>>(legal) = legal {
            steps.legal.iter_mut().zip(legal.as_slice()?).for_each(|(own, &byte)| *own = byte != 0);
        }
        copy(&rewards, steps.rewards)?;
        copy(&discounts, steps.discounts)?;
        copy(&logits, steps.logits)?;
        copy(&values, steps.values)
    })?)
}

/// The package checks the number of a tree.
#[pyclass(frozen, module = "pleach._native")]
pub struct Planner(Sole<Forest<Root>>);

#[pymethods]
impl Planner {
    #[new]
    fn new(py: Python<'_>, roots: Roots<'_>, layout: Layout) -> PyResult<Self> {
        let builder = layout.builder(roots_of(&roots)?);
        Ok(Planner(Sole::new(py.detach(move || builder.build()).or_raise()?)))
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
        let (found, done, reason) = self.0.with(|forest| {
            py.detach(|| {
                run.of(forest, |forest, limits, progress| {
                    forest.run_here(limits, |steps| step(&function, steps), progress)
                })
            })
        })?;
        Ok((found.into_arrays(py), done, reason))
    }

    /// For each tree, whether the step to its root has ended the game.
    fn over<'py>(&self, py: Python<'py>) -> PyResult<Array<'py, bool>> {
        self.0.with(|forest| {
            let has_ended =
                |tree| forest.root_state(tree).is_some() && forest.root(tree).children().len() == 0;
            Ok(PyArray1::from_iter(py, (0..forest.trees()).map(has_ended)))
        })
    }

    fn root_state(&self, tree: usize) -> PyResult<Option<usize>> {
        self.0.with(|forest| Ok(forest.root_state(tree)))
    }

    fn advance(&self, py: Python<'_>, chosen: Given<'_, i64>) -> PyResult<()> {
        let actions = actions(&chosen)?;
        self.0.with(|forest| py.detach(|| forest.advance_all(&actions)).or_raise())
    }

    /// If a root is bad, nothing has changed.
    fn restart(&self, trees: Vec<usize>, roots: Roots<'_>) -> PyResult<()> {
        let roots = roots_of(&roots)?;
        self.0.with(|forest| {
            for (&tree, root) in trees.iter().zip(&roots) {
                root.root_position()
                    .map_err(|problem| Error::InForest { tree, problem })
                    .or_raise()?;
            }
            trees
                .into_iter()
                .zip(roots)
                .try_for_each(|(tree, root)| forest.restart(tree, root))
                .or_raise()
        })
    }

    fn walk(
        &self,
        py: Python<'_>,
        tree: usize,
        max_depth: u32,
        min_visits: u64,
    ) -> PyResult<Vec<Row>> {
        let follow = |(): &(), action: u16| Ok(((), action.into_py_any(py)?, None));
        self.0.with(|forest| {
            walk(py, (forest.root(tree), ()), (max_depth, min_visits), follow, |value| value)
        })
    }
}
