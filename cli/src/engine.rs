//! A search of one game under any policy.

use std::time::Duration;

use pleach::{Error, Limits, Policy, Report, Search};

use crate::games::Board;

pub trait Engine<B: Board> {
    fn run_with_progress(
        &mut self,
        limits: Limits,
        period: Duration,
        progress: &mut dyn FnMut(&Report<B::Move>),
    ) -> Result<Report<B::Move>, Error>;

    fn restart(&mut self, position: B) -> Result<(), Error>;

    fn advance(&mut self, moves: &[B::Move]) -> Result<(), Error>;

    fn advance_time(&self) -> Duration;

    /// The moves of the best whole game of a puzzle that any playout found.
    fn solution(&self, seed: u64) -> Vec<B::Move>;

    fn run(&mut self, limits: Limits) -> Result<Report<B::Move>, Error> {
        self.run_with_progress(limits, Duration::MAX, &mut |_| ())
    }
}

impl<B: Board, P: Policy + Sync> Engine<B> for Search<B, P, B::Playouts> {
    fn run_with_progress(
        &mut self,
        limits: Limits,
        period: Duration,
        progress: &mut dyn FnMut(&Report<B::Move>),
    ) -> Result<Report<B::Move>, Error> {
        Search::run_with_progress(self, limits, period, progress)
    }

    fn restart(&mut self, position: B) -> Result<(), Error> {
        Search::restart(self, position)
    }

    fn advance(&mut self, moves: &[B::Move]) -> Result<(), Error> {
        Search::advance(self, moves)
    }

    fn advance_time(&self) -> Duration {
        Search::advance_time(self)
    }

    fn solution(&self, seed: u64) -> Vec<B::Move> {
        let (keepers, ends): (Vec<_>, Vec<_>) =
            (self.evaluators().collect(), self.best_games().collect());
        self.tree().position().solution(&keepers, &ends, seed)
    }
}
