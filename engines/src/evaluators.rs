//! What values the leaves of each game's search.

use std::cell::RefCell;
use std::convert::Infallible;
use std::sync::Arc;
use std::task::Poll;

use pleach::{Evaluator, Game, Leaves, Pages, Rng, Waypoints, default_memory};
use pleach_games::samegame::SameGame;
use pleach_games::{TunedGame, TunedPlayouts};

use crate::error::Error;
use crate::kinds::PlayoutKind;
use crate::options::Options;
use crate::tuning::Tuning;

/// Playouts alone, or a game's expert, which also examines the tree.
#[derive(Clone)]
pub enum Judge<E> {
    Playouts(TunedPlayouts),
    Expert(E),
}

impl<E> Judge<E> {
    /// The one that the `tuning` asks for.
    pub fn of(tuning: &Tuning, expert: impl FnOnce() -> Result<E, Error>) -> Result<Self, Error> {
        match tuning.playout {
            PlayoutKind::Learned => expert().map(Judge::Expert),
            _ => Ok(Judge::Playouts(tuning.playouts)),
        }
    }
}

/// An expert's table: a sixteenth of the memory, and at `most` so many bytes.
pub fn table(options: &Options, most: u64) -> Result<Arc<Pages>, Error> {
    let bytes = (options.memory.unwrap_or_else(default_memory) / 16).clamp(4 << 10, most);
    Ok(Arc::new(Pages::new(bytes)?))
}

impl<G: TunedGame, E: Evaluator<G, Error = Infallible>> Evaluator<G> for Judge<E> {
    type Error = Infallible;

    #[inline]
    fn submit(
        &mut self,
        leaves: Leaves<'_, G>,
        rng: &mut impl Rng,
    ) -> Result<Poll<()>, Infallible> {
        match self {
            Judge::Playouts(playouts) => playouts.submit(leaves, rng),
            Judge::Expert(expert) => expert.submit(leaves, rng),
        }
    }

    #[inline]
    fn examine(&mut self, waypoints: Waypoints<'_, G>) {
        if let Judge::Expert(expert) = self {
            expert.examine(waypoints);
        }
    }
}

/// Playouts that keep the best whole game of their thread.
#[derive(Clone)]
pub struct Keeper {
    pub playouts: TunedPlayouts,
    pub best: RefCell<Option<SameGame>>,
}

impl Keeper {
    pub fn new(playouts: TunedPlayouts) -> Keeper {
        Keeper { playouts, best: RefCell::new(None) }
    }
}

impl Evaluator<SameGame> for Keeper {
    type Error = Infallible;

    fn submit(
        &mut self,
        leaves: Leaves<'_, SameGame>,
        rng: &mut impl Rng,
    ) -> Result<Poll<()>, Infallible> {
        let (positions, rewards) = leaves.into_parts();
        self.playouts.run(positions, rewards, None, rng);
        let best = self.best.get_mut();
        let mut record = best.as_ref().map_or(f32::MIN, |best| best.rewards()[0]);
        for (end, &[score]) in positions.iter().zip(&*rewards) {
            if score > record {
                (record, *best) = (score, Some(end.clone()));
            }
        }
        Ok(Poll::Ready(()))
    }
}
