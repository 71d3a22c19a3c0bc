//! Carrying reusable tokens through a serial stage, a parallel one, and a serial one in order.
//!
//! A thread takes its own token through the stages. If that comes out of turn to the last, it is
//! parked there and the thread starts on another; whoever brings the missing token finishes both.
//!
//! The loom models compile this file with loom's locks, so it uses nothing else of the crate.

use crate::sync::{Condvar, Mutex};

pub struct Conveyor<T> {
    /// The place in the order of the next token to enter. Places go round.
    entrance: Mutex<usize>,
    exit: Mutex<Exit<T>>,
    /// The tokens that are not in flight; `None` once no more may enter.
    free: Mutex<Option<Vec<T>>>,
    /// Only the thread at the entrance waits for this.
    freed: Condvar,
    tokens: usize,
}

struct Exit<T> {
    parked: Vec<Option<T>>,
    /// The place whose turn it is.
    next: usize,
}

/// However a thread leaves, no more tokens enter, and nobody waits for one that it lost.
struct Closing<'a, T>(&'a Conveyor<T>);

impl<T> Drop for Closing<'_, T> {
    fn drop(&mut self) {
        *self.0.free.lock() = None;
        self.0.freed.notify_one();
    }
}

impl<T> Conveyor<T> {
    pub fn new(tokens: Vec<T>) -> Self {
        Conveyor {
            entrance: Mutex::new(0),
            exit: Mutex::new(Exit { parked: tokens.iter().map(|_| None).collect(), next: 0 }),
            tokens: tokens.len(),
            free: Mutex::new(Some(tokens)),
            freed: Condvar::new(),
        }
    }

    /// Carries tokens until `first` returns false on any thread, or a stage fails. Without a
    /// failure, every token that entered has passed `last` by the time that all threads return.
    pub fn carry<W, E>(
        &self,
        worker: &mut W,
        first: impl Fn(&mut W, &mut T) -> Result<bool, E>,
        middle: impl Fn(&mut W, &mut T) -> Result<(), E>,
        last: impl Fn(&mut W, &mut T) -> Result<(), E>,
    ) -> Result<(), E> {
        let _closing = Closing(self);
        loop {
            let mut entrance = self.entrance.lock();
            let Some(mut token) = self.take() else { return Ok(()) };
            if !first(worker, &mut token)? {
                return Ok(());
            }
            let place = *entrance;
            *entrance = (place + 1) % self.tokens;
            drop(entrance);

            middle(worker, &mut token)?;

            let mut exit = self.exit.lock();
            let Exit { parked, next } = &mut *exit;
            parked[place] = Some(token);
            while let Some(mut token) = parked[*next].take() {
                last(worker, &mut token)?;
                *next = (*next + 1) % self.tokens;
                self.give_back(token);
            }
        }
    }

    fn take(&self) -> Option<T> {
        let mut free = self.free.lock();
        loop {
            if let Some(token) = free.as_mut()?.pop() {
                return Some(token);
            }
            self.freed.wait(&mut free);
        }
    }

    fn give_back(&self, token: T) {
        if let Some(free) = &mut *self.free.lock() {
            free.push(token);
        }
        self.freed.notify_one();
    }
}
