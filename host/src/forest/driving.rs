//! Taking a forest's groves through their rounds: one at a time for the caller's loop, or each on a thread.

use super::grove::{Course, Filled, Grove};
use super::turns::Turns;
use super::world::{Sheet, World};
use super::{Forest, ForestError};
use crate::helpers::{self, Job};
use crate::platform::Instant;
use crate::{Cause, Error, Limits, StopHandle, StopReason};

type Evaluate<'a, W> = dyn FnMut(&mut <W as World>::Sheet) -> Result<(), Cause> + Send + 'a;

impl<W: World> Forest<W> {
    /// That of a search with no stop, after which a tree rests.
    pub(super) fn plain<'a>() -> Course<'a, W> {
        Course { stop: &|| false, keeper: &|_| Ok(false), in_step: false }
    }

    /// Fills the batch of the next grove that has work, if any has.
    pub(super) fn next_sheet(
        &mut self,
        course: &Course<'_, W>,
    ) -> Result<Option<&mut W::Sheet>, Error> {
        // A batch that was not told comes again.
        self.next_grove = self.asked.take().unwrap_or(self.next_grove);
        let never = &|| false;
        self.reserve(self.wanted_slots, never)?;
        let mut done_in_a_row = 0;
        while done_in_a_row < self.groves.len() && !(course.stop)() {
            let grove = self.next_grove;
            let filled = self.with_room(never, |forest| forest.groves[grove].fill(course))?;
            self.next_grove = (grove + 1) % self.groves.len();
            if filled == Filled::Batch {
                self.asked = Some(grove);
                return Ok(Some(&mut self.groves[grove].sheet));
            }
            done_in_a_row = if filled == Filled::Done { done_in_a_row + 1 } else { 0 };
        }
        Ok(None)
    }

    /// Backs up the answers to the last batch that was [asked](Forest#method.ask) for.
    ///
    /// If some are bad, the error names the first such tree, and those rows will be asked again. All the others are kept. An
    /// answer is ignored if its tree has been limited, advanced or restarted since.
    pub fn tell(&mut self) -> Result<(), Error> {
        let grove = self
            .asked
            .take()
            .ok_or(Error::Unsuited("there is no batch to tell of: ask for one first"))?;
        self.groves[grove].tell(false)
    }

    /// Gives the trees their playouts, and has them `drive`n on a course that keeps to the other `limits`.
    pub(super) fn run_within(
        &mut self,
        limits: &Limits,
        drive: impl FnOnce(&mut Self, &Course<'_, W>) -> Result<(), Error>,
    ) -> Result<StopReason, Error> {
        let start = Instant::now();
        match limits.playouts {
            Some(playouts) => self.limit_all(playouts),
            None if self.wanted_slots == 0 || (limits.time.is_some() && self.searching() == 0) => {
                return Err(Error::Unsuited(
                    "a forest needs a limit of playouts, even if it has one of time",
                ));
            }
            None => (),
        }
        let stop = &|| limits.reached(start).is_some();
        drive(self, &Course { stop, in_step: limits.time.is_some(), ..Forest::plain() })?;
        Ok(limits.reached(start).filter(|_| self.searching() > 0).unwrap_or(StopReason::Playouts))
    }

    /// Has each grove fill, evaluate and back up on a thread, until it has no more work or is stopped.
    pub(super) fn drive(
        &mut self,
        course: &Course<'_, W>,
        evaluate: &mut Evaluate<'_, W>,
    ) -> Result<(), Error> {
        self.asked = None;
        self.reserve(self.wanted_slots, course.stop)?;
        self.with_room(course.stop, |forest| {
            let (turns, halt) = (&Turns::new(&mut *evaluate), &StopHandle::new());
            let course = &Course { stop: &|| halt.is_stopped() || (course.stop)(), ..*course };
            // A full tree may only need more room, so it must not hide another thread's error.
            let mut full = Vec::from_iter(forest.groves.iter().map(|_| Ok(())));
            let mut jobs =
                forest.groves.iter_mut().zip(&mut full).map(|(grove, full)| -> Job<'_> {
                    Box::new(move || match rounds(grove, course, turns) {
                        outcome @ Err(Error::InForest {
                            problem: ForestError::Full { .. }, ..
                        }) => {
                            halt.stop();
                            *full = outcome;
                            Ok(())
                        }
                        outcome => outcome,
                    })
                });
            helpers::at_once(halt, &mut jobs).and_then(|()| full.into_iter().collect())
        })
    }

    /// Does the `work` on each grove and its one of the `parts`, on the grove's thread.
    pub(super) fn on_each_grove<T: Send>(
        &mut self,
        parts: &mut [T],
        work: &(impl Fn(&mut Grove<W>, &mut T) -> Result<(), Error> + Sync),
    ) -> Result<(), Error> {
        let pairs = self.groves.iter_mut().zip(parts);
        let mut jobs = pairs.map(|(grove, part)| Box::new(move || work(grove, part)) as Job<'_>);
        helpers::at_once(&StopHandle::new(), &mut jobs)
    }

    /// Tries `work` again whenever a tree has filled up and can be given more room. A tree that cannot go on is stopped.
    /// Once `stop` holds, the work must fill no tree.
    pub(super) fn with_room<T>(
        &mut self,
        stop: &dyn Fn() -> bool,
        mut work: impl FnMut(&mut Self) -> Result<T, Error>,
    ) -> Result<T, Error> {
        loop {
            let outcome = work(self);
            let Err(Error::InForest { tree, problem }) = outcome else { return outcome };
            if matches!(problem, ForestError::Full { .. })
                && self.reserve(self.ground.slots + 1, stop)?
            {
                continue;
            } else if problem.ends_the_search() {
                let plot = self.plot_mut(tree);
                plot.stop();
                plot.has_failed = true;
            }
            return outcome;
        }
    }

    /// Moves the trees to larger shares, if they have fewer `slots` and may have more. Returns whether there are new shares.
    ///
    /// A large forest takes long to move, so `stop` is asked after each tree. The next call moves the rest.
    pub(super) fn reserve(&mut self, slots: usize, stop: &dyn Fn() -> bool) -> Result<bool, Error> {
        let before = self.ground.slots;
        if let Some(shares) = self.ground.enlarge(slots)? {
            self.waiting_shares = shares.collect();
        }
        while let Some(share) = self.waiting_shares.pop() {
            self.plot_mut(self.waiting_shares.len()).tree.move_to(share);
            if stop() {
                break;
            }
        }
        Ok(self.ground.slots > before)
    }
}

/// One thread's part of a run. It begins with this `grove`, and may be left with another after each batch.
fn rounds<'g, W: World>(
    mut grove: &'g mut Grove<W>,
    course: &Course<'_, W>,
    turns: &Turns<&mut Evaluate<'_, W>, &'g mut Grove<W>>,
) -> Result<(), Error> {
    while !(course.stop)() {
        match grove.fill(course)? {
            Filled::Batch => (),
            Filled::NotYet => continue,
            Filled::Done => break,
        }
        let answered = turns.exchange(grove, |evaluate, Grove { sheet, .. }| {
            // The wait for a turn may be long, so the stop is looked at again.
            if (course.stop)() {
                return Err(None);
            }
            evaluate(sheet).map_err(|cause| Some(failure(sheet.trees(), cause)))
        });
        grove = match answered {
            Ok(Some(grove)) => grove,
            Ok(None) | Err(None) => break,
            Err(Some(error)) => return Err(error),
        };
        grove.tell(course.in_step)?;
    }
    Ok(())
}

/// The error of a run whose evaluator has failed on a batch for these `trees`.
pub(super) fn failure(trees: &[usize], cause: Cause) -> Error {
    // An answer of the wrong length has named its tree already.
    match cause.downcast::<Error>() {
        Ok(own) if matches!(*own, Error::InForest { problem: ForestError::Length { .. }, .. }) => {
            *own
        }
        Ok(other) => Error::InBatch { trees: trees.to_vec(), cause: other },
        Err(cause) => Error::InBatch { trees: trees.to_vec(), cause },
    }
}
