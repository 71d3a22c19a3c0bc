//! One side of a match.

use super::referee::Referee;
use crate::{Cause, Game, StopHandle, Turn};

/// One side of a match. It makes a [`Player`] for each game that is played at once.
pub trait Side<G: Game>: Sync {
    /// A player, who should give up thinking soon after `stop` is stopped.
    fn player<'a>(&'a self, stop: &'a StopHandle) -> Box<dyn Player<G> + 'a>;

    /// What one player takes of this machine. If that is not known, games are played one at a time.
    fn needs(&self) -> Option<Needs> {
        None
    }

    /// The referee that its game needs, for a match that is given none.
    fn referee(&self) -> Option<&dyn Referee<G>> {
        None
    }

    /// A seed of its own, from which those of its games come in place of the match's.
    fn seed(&self) -> Option<u64> {
        None
    }
}

/// What a player takes of the machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Needs {
    /// The threads that it thinks on.
    pub threads: usize,
    /// The most bytes that it holds.
    pub memory: u64,
}

impl Needs {
    /// So many `threads`, and at most so much `memory`, in bytes.
    pub const fn new(threads: usize, memory: u64) -> Needs {
        Needs { threads, memory }
    }
}

/// Plays one game after another.
pub trait Player<G: Game> {
    /// Starts a game from `start`, with a `seed` for its random choices.
    fn begin(&mut self, start: &G, seed: u64) -> Result<(), Halt>;

    /// Chooses a legal move in `position`, which will then be played.
    fn choose(&mut self, position: &G) -> Result<G::Move, Halt>;

    /// Hears of a move that it did not choose, which `mover` made, and of the position `after` it. It does not
    /// hear of the move that ends the game.
    fn hear(&mut self, mover: Turn, mv: G::Move, after: &G) -> Result<(), Halt> {
        let _ = (mover, mv, after);
        Ok(())
    }

    /// For a puzzle: all the moves from `position` to the end. By default it gives `None`, and is then asked
    /// move by move.
    fn solve(&mut self, position: &G, seed: u64) -> Result<Option<Vec<G::Move>>, Halt> {
        let _ = (position, seed);
        Ok(None)
    }
}

/// Why a player does not go on.
#[derive(Debug)]
#[non_exhaustive]
pub enum Halt {
    /// It gives the game up.
    Resigns,
    /// It has broken down or broken the rules, as this says, and loses the game.
    Forfeits(String),
    /// The match was stopped, so the game does not count.
    Interrupted,
    /// The match cannot go on.
    Fails(Cause),
}

impl<E: std::error::Error + Send + Sync + 'static> From<E> for Halt {
    fn from(error: E) -> Halt {
        Halt::Fails(error.into())
    }
}
