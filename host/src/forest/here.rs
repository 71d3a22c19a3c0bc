//! A run whose evaluator stays on the calling thread, while helpers gather for it.

use std::cell::RefCell;
use std::mem::take;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};

use super::desk::{Desk, Task};
use super::driving::failure;
use super::grove::{Course, Filled, Grove};
use super::world::{Sheet, World};
use super::{Forest, ForestError};
use crate::helpers::{self, Job};
use crate::{Cause, Error, StopHandle};

/// A grove, and whether its batch has been answered and is yet to be told.
type Round<'g, W> = (&'g mut Grove<W>, bool);

impl<W: World> Forest<W> {
    /// Like [`drive`](Forest::drive). After each of its own tasks, this thread tells `progress` the playouts so far.
    pub(super) fn drive_here(
        &mut self,
        course: &Course<'_, W>,
        evaluate: &mut dyn FnMut(&mut W::Sheet) -> Result<(), Cause>,
        progress: &mut dyn FnMut(u64),
    ) -> Result<(), Error> {
        self.asked = None;
        // Relaxed: it is only shown.
        let (playouts, progress) = (&AtomicU64::new(0), RefCell::new(progress));
        let show = || progress.borrow_mut()(playouts.load(Ordering::Relaxed));
        let between_trees = &|| {
            show();
            (course.stop)()
        };
        self.reserve(self.wanted_slots, between_trees)?;
        self.with_room(between_trees, |forest| {
            // A full tree may only need more room, so it must not hide another thread's error.
            let (full, halt) = (OnceLock::new(), &StopHandle::new());
            let stop = || halt.is_stopped() || (course.stop)();
            let fill = &|(grove, is_answered): &mut Round<'_, W>| {
                let before = grove.totals.playouts;
                if take(is_answered) {
                    grove.tell(course.in_step)?;
                }
                let filled = if stop() { Ok(Filled::Done) } else { grove.fill(course) };
                playouts.fetch_add(grove.totals.playouts - before, Ordering::Relaxed);
                match filled {
                    Ok(Filled::Batch) => Ok(Some(Task::Answer)),
                    Ok(Filled::NotYet) => Ok(Some(Task::Fill)),
                    Ok(Filled::Done) => Ok(None),
                    Err(error @ Error::InForest { problem: ForestError::Full { .. }, .. }) => {
                        halt.stop();
                        full.get_or_init(|| error);
                        Ok(None)
                    }
                    Err(error) => Err(error),
                }
            };
            let mut perform = |round: &mut Round<'_, W>, task| {
                let next = match task {
                    Task::Fill => fill(round)?,
                    Task::Answer if stop() => None,
                    Task::Answer => {
                        let sheet = &mut round.0.sheet;
                        evaluate(sheet).map_err(|cause| failure(sheet.trees(), cause))?;
                        round.1 = true;
                        Some(Task::Fill)
                    }
                };
                show();
                Ok(next)
            };

            let mut rounds = Vec::from_iter(forest.groves.iter_mut().map(|grove| (grove, false)));
            let (others, desk) = (1..rounds.len(), Desk::new(rounds.iter_mut()));
            let helper = |_| Box::new(|| desk.seat(false).work(|round, _| fill(round))) as Job<'_>;
            let seat = desk.seat(true);
            let own = || seat.work(|round, task| perform(round, task));
            let outcome = helpers::along_with(halt, &mut others.map(helper), Box::new(own));
            // No answer that was given is asked for again.
            let untold = rounds.into_iter().filter(|&(_, is_answered)| is_answered);
            let outcome =
                untold.map(|(grove, _)| grove.tell(course.in_step)).fold(outcome, Result::and);
            outcome.and(full.into_inner().map_or(Ok(()), Err))
        })
    }
}
