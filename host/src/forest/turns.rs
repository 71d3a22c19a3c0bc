//! One evaluator, which threads call in turn.
//!
//! The loom models compile this file with loom's locks, so it uses nothing else of the crate.

use crate::sync::Mutex;

/// It is empty once a call has failed.
pub struct Turns<F>(Mutex<Option<F>>);

impl<F> Turns<F> {
    pub fn new(evaluator: F) -> Self {
        Turns(Mutex::new(Some(evaluator)))
    }

    /// Waits for the evaluator, and makes the `call`. Returns false, and makes none, if an earlier one has returned an
    /// error or panicked.
    pub fn take<E>(&self, call: impl FnOnce(&mut F) -> Result<(), E>) -> Result<bool, E> {
        let mut turn = self.0.lock();
        let Some(mut evaluator) = turn.take() else { return Ok(false) };
        call(&mut evaluator)?;
        *turn = Some(evaluator);
        Ok(true)
    }
}
