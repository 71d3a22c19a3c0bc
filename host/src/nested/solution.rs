//! What a search of whole games has found.

use std::time::Duration;

use super::branching::Line;
use super::leaders::{Standing, meet};
use crate::cluster::Cluster;
use crate::{Error, Move, StopReason};

/// The best whole game that a search has found. `M` is the game's move.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Solution<M> {
    /// Its moves, from the start.
    pub moves: Vec<M>,
    /// The reward at its end.
    pub reward: f32,
    /// Whether the game is over there. A playout is cut short after 10,000 moves, or the game's own
    /// [limit](crate::Game::playout_limit) if that is more.
    pub is_finished: bool,
    /// The playouts of the search.
    pub playouts: u64,
    /// How long the search has taken.
    pub elapsed: Duration,
    /// Why the search ended; `None` while it runs. It is `Solved` if every position was seen, so that no game is
    /// better.
    pub stopped_by: Option<StopReason>,
}

impl<M: Copy> Solution<M> {
    /// A finished game, from a search that has not begun.
    #[doc(hidden)]
    pub fn of(moves: Vec<M>, reward: f32) -> Self {
        let elapsed = Duration::ZERO;
        Solution { moves, reward, is_finished: true, playouts: 0, elapsed, stopped_by: None }
    }

    /// The same, with each move turned into another type.
    pub fn map_moves<N>(&self, change: impl Fn(M) -> N) -> Solution<N> {
        let Solution { reward, is_finished, playouts, elapsed, stopped_by, .. } = *self;
        Solution {
            moves: self.moves.iter().map(|&mv| change(mv)).collect(),
            reward,
            is_finished,
            playouts,
            elapsed,
            stopped_by,
        }
    }
}

impl<M: Move> Solution<M> {
    /// The best of all ranks' solutions, with the playouts of all.
    #[doc(hidden)]
    pub fn best_in(self, cluster: &mut Cluster<'_>) -> Result<Self, Error> {
        let Solution { reward, is_finished: ends, playouts, stopped_by, .. } = self;
        let mut best = Line { reward, moves: self.moves.into(), key: 0, ends };
        let own = Standing { whole: false, is_spent: false, reached: stopped_by, playouts };
        let Standing { reached, playouts, .. } = meet(cluster, own, &mut best, &mut Vec::new())?;
        let (Line { reward, moves, ends, .. }, stopped_by) = (best, reached.or(stopped_by));
        Ok(Solution {
            moves: moves.into(),
            reward,
            is_finished: ends,
            playouts,
            stopped_by,
            ..self
        })
    }
}
