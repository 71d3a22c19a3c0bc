//! The libraries' errors as Python's exceptions, and Python's exceptions on their way through a search.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use pleach::forest::ForestError;
use pyo3::exceptions::{PyMemoryError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;

pub trait OrRaise<T> {
    fn or_raise(self) -> PyResult<T>;
}

impl<T> OrRaise<T> for Result<T, pleach::Error> {
    fn or_raise(self) -> PyResult<T> {
        use pleach::Error::{Allocation, InBatch, InForest, Spawn};
        self.map_err(|error| match error {
            InBatch { cause, .. } if cause.is::<PyErr>() => *cause.downcast().expect("it is one"),
            Allocation { .. } | InForest { problem: ForestError::Full { .. }, .. } => {
                PyMemoryError::new_err(error.to_string())
            }
            Spawn(_) => PyRuntimeError::new_err(error.to_string()),
            _ => invalid(error),
        })
    }
}

impl<T> OrRaise<T> for Result<T, pleach_engines::Error> {
    fn or_raise(self) -> PyResult<T> {
        self.or_else(|error| match error {
            pleach_engines::Error::Search(error) => Err(error).or_raise(),
            _ => Err(invalid(error)),
        })
    }
}

pub fn invalid(cause: impl ToString) -> PyErr {
    PyValueError::new_err(cause.to_string())
}

/// Runs Python code for a method of a game, which cannot return an error. An exception unwinds to [`catching`], and the
/// libraries leave every tree true on the way.
pub fn or_unwind<T>(call: impl FnOnce(Python<'_>) -> PyResult<T>) -> T {
    Python::attach(call).unwrap_or_else(|exception| resume_unwind(Box::new(exception)))
}

pub fn catching<T>(work: impl FnOnce() -> PyResult<T>) -> PyResult<T> {
    catch_unwind(AssertUnwindSafe(work))
        .unwrap_or_else(|panic| Err(*panic.downcast().unwrap_or_else(|other| resume_unwind(other))))
}
