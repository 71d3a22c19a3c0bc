//! An evaluator that stays on one thread, and the batches that any thread may fill for it.
//!
//! ```text
//! to fill  ->  any thread backs up and gathers  ->  to answer  ->  the evaluator's thread answers  ->  to fill
//! ```
//!
//! The evaluator's thread fills a batch only when none waits for it. So it can do all the work alone, and waits only
//! for a thread that has a batch in hand.
//!
//! The loom models compile this file with loom's locks, so it uses nothing else of the crate.

use std::collections::VecDeque;
// Not those of parking_lot, whose table of sleeping threads would be wrong after a fork.
#[cfg(not(loom))]
use std::sync::{Condvar, Mutex, MutexGuard};

#[cfg(loom)]
use loom::sync::{Condvar, Mutex, MutexGuard};

/// What a batch needs next.
#[derive(Clone, Copy, PartialEq)]
pub enum Task {
    Fill,
    Answer,
}

pub struct Desk<B> {
    trays: Mutex<Trays<B>>,
    changed: Condvar,
}

struct Trays<B> {
    to_fill: VecDeque<B>,
    to_answer: VecDeque<B>,
    /// Those, and the batches that threads have in hand. It is 0 once any thread has left.
    unfinished: usize,
}

/// One thread's place at a desk. Dropping it, even unused, ends the work of all.
pub struct Seat<'a, B> {
    desk: &'a Desk<B>,
    answers: bool,
}

const UNPOISONED: &str = "no task runs under the lock";

impl<B> Desk<B> {
    pub fn new(batches: impl Iterator<Item = B>) -> Self {
        let to_fill = VecDeque::from_iter(batches);
        let trays = Trays { unfinished: to_fill.len(), to_fill, to_answer: VecDeque::new() };
        Desk { trays: Mutex::new(trays), changed: Condvar::new() }
    }

    /// A place for a thread that only fills, or for the one that `answers` too.
    pub fn seat(&self, answers: bool) -> Seat<'_, B> {
        Seat { desk: self, answers }
    }

    fn lock(&self) -> MutexGuard<'_, Trays<B>> {
        self.trays.lock().expect(UNPOISONED)
    }
}

impl<B> Seat<'_, B> {
    /// Does one task after another by `perform`, which says what that batch needs next. It returns once none needs
    /// more, or a task of any thread has failed or panicked.
    pub fn work<E>(
        self,
        mut perform: impl FnMut(&mut B, Task) -> Result<Option<Task>, E>,
    ) -> Result<(), E> {
        let mut trays = self.desk.lock();
        while trays.unfinished > 0 {
            let to_answer = trays.to_answer.pop_front_if(|_| self.answers);
            let task = if to_answer.is_some() { Task::Answer } else { Task::Fill };
            let batch = to_answer.or_else(|| trays.to_fill.pop_front());
            let is_more_to_fill = !trays.to_fill.is_empty();
            let Some(mut batch) = batch else {
                trays = self.desk.changed.wait(trays).expect(UNPOISONED);
                continue;
            };
            drop(trays);
            if is_more_to_fill {
                self.desk.changed.notify_all();
            }
            let next = perform(&mut batch, task)?;
            trays = self.desk.lock();
            match next {
                Some(Task::Fill) => trays.to_fill.push_back(batch),
                Some(Task::Answer) => trays.to_answer.push_back(batch),
                None => trays.unfinished = trays.unfinished.saturating_sub(1),
            }
            if next == Some(Task::Answer) && !self.answers {
                self.desk.changed.notify_all();
            }
        }
        Ok(())
    }
}

impl<B> Drop for Seat<'_, B> {
    fn drop(&mut self) {
        self.desk.lock().unfinished = 0;
        self.desk.changed.notify_all();
    }
}
