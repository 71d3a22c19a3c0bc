//! Columns on their way to and from NumPy. Each is copied whole, so no array shares memory with a search.

use numpy::{Element, PyArray1, PyReadonlyArrayDyn};
use pleach::Cause;
use pleach::forest::{Decision, Observations};
use pyo3::prelude::*;

use crate::errors::invalid;

pub type Array<'py, T> = Bound<'py, PyArray1<T>>;
pub type Given<'py, T> = PyReadonlyArrayDyn<'py, T>;

/// The package has checked the shape, and made the array contiguous.
pub fn copy<T: Element + Copy>(given: &Given<'_, T>, own: &mut [T]) -> PyResult<()> {
    let given = given.as_slice()?;
    if given.len() != own.len() {
        return Err(invalid(format!("an array has {} numbers, not {}", given.len(), own.len())));
    }
    own.copy_from_slice(given);
    Ok(())
}

pub fn signed<'py>(py: Python<'py>, numbers: &[usize]) -> Array<'py, i64> {
    PyArray1::from_iter(py, numbers.iter().map(|&number| number as i64))
}

/// Has a Python function answer a batch.
pub fn evaluate<G>(function: &Py<PyAny>, batch: Observations<'_, G>) -> Result<(), Cause> {
    let (planes, legal) = (batch.planes.to_vec(), batch.legal.to_vec());
    Ok(Python::attach(|py| {
        let arrays = (PyArray1::from_vec(py, planes), PyArray1::from_vec(py, legal));
        let (logits, values) = function.bind(py).call1(arrays)?.extract()?;
        copy(&logits, batch.logits).and(copy(&values, batch.values))
    })?)
}

/// What all the trees have found, row after row.
#[derive(Default)]
pub struct Found {
    actions: Vec<i64>,
    weights: Vec<f32>,
    visits: Vec<i64>,
    values: Vec<f32>,
    action_values: Vec<f32>,
}

pub type FoundArrays<'py> =
    (Array<'py, i64>, Array<'py, f32>, Array<'py, i64>, Array<'py, f32>, Array<'py, f32>);

impl Found {
    pub fn of(decisions: Vec<Decision>) -> Found {
        let mut all = Found::default();
        let cells = decisions.iter().map(|decision| decision.visits.len()).sum();
        all.weights.reserve(cells);
        all.visits.reserve(cells);
        all.action_values.reserve(cells);
        for Decision { action, value, weights, visits, action_values, .. } in decisions {
            all.actions.push(action.map_or(-1, |action| action as i64));
            all.values.push(value.unwrap_or(0.0));
            all.weights.extend(weights);
            all.visits.extend(visits.into_iter().map(i64::from));
            all.action_values.extend(action_values);
        }
        all
    }

    pub fn into_arrays(self, py: Python<'_>) -> FoundArrays<'_> {
        let Found { actions, weights, visits, values, action_values } = self;
        let [actions, visits] = [actions, visits].map(|column| PyArray1::from_vec(py, column));
        let [weights, values, action_values] =
            [weights, values, action_values].map(|column| PyArray1::from_vec(py, column));
        (actions, weights, visits, values, action_values)
    }
}

/// An action for each tree, or -1 for none.
pub fn actions(given: &Given<'_, i64>) -> PyResult<Vec<Option<usize>>> {
    Ok(given.as_slice()?.iter().map(|&action| action.try_into().ok()).collect())
}
