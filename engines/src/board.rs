//! A game's own position, as code that is written for all four sees it.

use pleach::Game;

use crate::error::Error;
use crate::moves::Move;
use crate::position::Position;

pub trait Board:
    Game<Move: Into<Move> + TryFrom<Move, Error = Error>>
    + Into<Position>
    + TryFrom<Position, Error = Error>
    + Send
    + Sync
    + 'static
{
    /// The position after a legal move.
    fn after(&self, mv: Self::Move) -> Self {
        let mut after = self.clone();
        after.play(mv);
        after
    }
}

impl Board for pleach_games::hex::Hex {}
impl Board for pleach_games::othello::Othello {}
impl Board for pleach_games::go::Go {}
impl Board for pleach_games::samegame::SameGame {}
