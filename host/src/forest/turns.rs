//! One evaluator, which answers the batches of all threads in turn.
//!
//! To wake a thread takes a twentieth of a millisecond, in which an evaluator that was handed over would be idle. So a thread
//! that has it goes on to the batches that wait, and their threads take on those that it has answered.
//!
//! The loom models compile this file with loom's locks, so it uses nothing else of the crate.

use std::collections::VecDeque;

use crate::sync::{Condvar, Mutex};

pub struct Turns<F, B> {
    line: Mutex<Line<F, B>>,
    changed: Condvar,
}

/// One thread waits for each batch that is here.
struct Line<F, B> {
    /// `None` while it is in use, and once it has failed.
    evaluator: Option<F>,
    has_failed: bool,
    filled: VecDeque<B>,
    answered: VecDeque<B>,
}

/// Wakes all who wait, if a call returns an error or panics.
struct Failure<'a, F, B>(&'a Turns<F, B>);

impl<F, B> Drop for Failure<'_, F, B> {
    fn drop(&mut self) {
        self.0.line.lock().has_failed = true;
        self.0.changed.notify_all();
    }
}

impl<F, B> Turns<F, B> {
    pub fn new(evaluator: F) -> Self {
        let (filled, answered) = (VecDeque::new(), VecDeque::new());
        let line = Line { evaluator: Some(evaluator), has_failed: false, filled, answered };
        Turns { line: Mutex::new(line), changed: Condvar::new() }
    }

    /// Takes a `batch`, and returns one on which some thread has made its `call`. After a call that returns an error or
    /// panics there is no other, and those who are left without a batch get `None`.
    pub fn exchange<E>(
        &self,
        mut batch: B,
        mut call: impl FnMut(&mut F, &mut B) -> Result<(), E>,
    ) -> Result<Option<B>, E> {
        #[cfg(not(any(loom, target_family = "wasm")))]
        self.linger();
        let mut line = self.line.lock();
        let Some(mut evaluator) = line.evaluator.take() else {
            line.filled.push_back(batch);
            while line.answered.is_empty() && !line.has_failed {
                self.changed.wait(&mut line);
            }
            return Ok(line.answered.pop_front());
        };
        drop(line);
        loop {
            let failure = Failure(self);
            call(&mut evaluator, &mut batch)?;
            std::mem::forget(failure);

            let mut line = self.line.lock();
            let Some(next) = line.filled.pop_front() else {
                line.evaluator = Some(evaluator);
                return Ok(Some(batch));
            };
            line.answered.push_back(std::mem::replace(&mut batch, next));
            drop(line);
            self.changed.notify_one();
        }
    }

    /// Gives a quick evaluator the time to end, so that this thread need not sleep, and keeps the trees that are in its cache.
    #[cfg(not(any(loom, target_family = "wasm")))]
    fn linger(&self) {
        let start = std::time::Instant::now();
        while self.line.lock().evaluator.is_none() && start.elapsed().as_micros() < 30 {
            (0..16).for_each(|_| std::hint::spin_loop());
        }
    }
}
