//! A search of one game under any policy.

use std::time::Duration;

use pleach::cluster::{Cluster, Gains, Sharing};
use pleach::{Limits, Policy, Report, Search, Walk};

use crate::failure::Failure;
use crate::games::Board;

/// What to do with a search's reports while it runs, and how often.
pub type Progress<'a, M> = (Duration, &'a mut dyn FnMut(&Report<M>));

/// A search in this process, or on all ranks of a job.
pub trait Engine<B: Board> {
    fn run_with_progress(
        &mut self,
        limits: Limits,
        progress: Progress<'_, B::Move>,
    ) -> Result<Report<B::Move>, Failure>;

    fn restart(&mut self, position: B) -> Result<(), Failure>;

    fn advance(&mut self, moves: &[B::Move]) -> Result<(), Failure>;

    fn advance_time(&self) -> Duration;

    /// The tree of this process.
    fn walk(&self) -> Walk<'_, B>;

    /// The moves of the best whole game of a puzzle that any playout found.
    fn solution(&self, seed: u64) -> Result<Vec<B::Move>, Failure>;

    fn run(&mut self, limits: Limits) -> Result<Report<B::Move>, Failure> {
        self.run_with_progress(limits, (Duration::MAX, &mut |_| ()))
    }
}

/// A search in this process, which can be one rank of many.
#[cfg_attr(not(feature = "mpi"), expect(dead_code, reason = "only a job runs in a cluster"))]
pub trait Rank<B: Board>: Engine<B> {
    fn position(&self) -> &B;

    fn run_in(
        &mut self,
        cluster: &mut Cluster<'_>,
        sharing: Sharing,
        limits: Limits,
        progress: Progress<'_, B::Move>,
    ) -> Result<Report<B::Move>, pleach::Error>;

    fn gains(&mut self, sharing: Sharing) -> Gains;

    fn absorb(&mut self, all: &Gains, sharing: Sharing);
}

/// Of several ranks' solutions from `start`, the one that scores the most.
pub fn best_solution<B: Board>(
    start: &B,
    solutions: impl IntoIterator<Item = Vec<B::Move>>,
) -> Vec<B::Move> {
    let score = |moves: &Vec<B::Move>| start.after(moves).points().unwrap_or_default() as i64;
    solutions.into_iter().max_by_key(score).unwrap_or_default()
}

impl<B: Board, P: Policy + Sync> Engine<B> for Search<B, P, B::Playouts> {
    fn run_with_progress(
        &mut self,
        limits: Limits,
        (period, progress): Progress<'_, B::Move>,
    ) -> Result<Report<B::Move>, Failure> {
        Ok(Search::run_with_progress(self, limits, period, progress)?)
    }

    fn restart(&mut self, position: B) -> Result<(), Failure> {
        Ok(Search::restart(self, position.for_search())?)
    }

    fn advance(&mut self, moves: &[B::Move]) -> Result<(), Failure> {
        Ok(Search::advance(self, moves)?)
    }

    fn advance_time(&self) -> Duration {
        Search::advance_time(self)
    }

    fn walk(&self) -> Walk<'_, B> {
        Search::walk(self)
    }

    fn solution(&self, seed: u64) -> Result<Vec<B::Move>, Failure> {
        let (keepers, ends): (Vec<_>, Vec<_>) =
            (self.evaluators().collect(), self.best_games().collect());
        Ok(self.tree().position().solution(&keepers, &ends, seed))
    }
}

impl<B: Board, P: Policy + Sync> Rank<B> for Search<B, P, B::Playouts> {
    fn position(&self) -> &B {
        self.tree().position()
    }

    fn run_in(
        &mut self,
        cluster: &mut Cluster<'_>,
        sharing: Sharing,
        limits: Limits,
        (period, progress): Progress<'_, B::Move>,
    ) -> Result<Report<B::Move>, pleach::Error> {
        cluster.run_with_progress(self, sharing, limits, period, progress)
    }

    fn gains(&mut self, sharing: Sharing) -> Gains {
        Search::gains(self, sharing)
    }

    fn absorb(&mut self, all: &Gains, sharing: Sharing) {
        Search::absorb(self, all, sharing);
    }
}
