//! What a match needs to know of a game beyond its rules.

use crate::defaults::LONG_GAME;
use crate::{Cause, Game, Rewards};

/// The customs of a match. Every method has a default that suits most games.
pub trait Referee<G: Game>: Send + Sync {
    /// The position that one game starts from, given the match's and a seed for that game.
    fn start(&self, usual: &G, seed: u64) -> Result<G, Cause> {
        let _ = seed;
        Ok(usual.clone())
    }

    /// The seats of the game that starts here.
    fn players(&self, start: &G) -> usize {
        let _ = start;
        G::Rewards::PLAYERS
    }

    /// Whether a random opening may have this move in `position`, where there is another.
    fn suits_an_opening(&self, position: &G, mv: G::Move) -> bool {
        let _ = (position, mv);
        true
    }

    /// Whether a player may make this move. One who makes another forfeits the game.
    fn allows(&self, position: &G, mv: G::Move) -> bool {
        let mut found = false;
        position.legal_moves(|legal| found |= legal == mv);
        found
    }

    /// A move that is made without asking the player, such as a forced pass.
    fn unasked_move(&self, position: &G) -> Option<G::Move> {
        let _ = position;
        None
    }

    /// The moves after which a game is judged as it stands: 10,000, or the game's
    /// [playout limit](Game::playout_limit) if that is more.
    fn move_limit(&self, start: &G) -> usize {
        start.playout_limit().max(LONG_GAME) as usize
    }

    /// What each player has, when the game is over or has gone on too long. More is better.
    fn judge(&self, end: &G) -> G::Rewards {
        end.rewards()
    }
}

pub(super) struct ByTheRules;

impl<G: Game> Referee<G> for ByTheRules {}
