//! A search that one call at a time may use.

use std::sync::{Mutex, TryLockError};

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use crate::errors::catching;

/// A second caller gets an error and never waits, since it may be the first one's own callback, or in a forked
/// process that has lost the first one's thread.
pub struct Sole<T>(Mutex<T>);

impl<T> Sole<T> {
    pub fn new(search: T) -> Self {
        Sole(Mutex::new(search))
    }

    pub fn with<R>(&self, work: impl FnOnce(&mut T) -> PyResult<R>) -> PyResult<R> {
        let mut held = match self.0.try_lock() {
            Ok(held) => held,
            Err(TryLockError::Poisoned(held)) => held.into_inner(),
            Err(TryLockError::WouldBlock) => {
                return Err(PyRuntimeError::new_err(
                    "this search is running, so it cannot be used from a callback or another thread",
                ));
            }
        };
        catching(|| work(&mut held))
    }
}
