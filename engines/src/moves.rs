//! A move of any of the games.

use std::fmt;

use pleach_games::{go, hex, othello, samegame};

use crate::error::Error;
use crate::kinds::GameKind;

/// A move of any of the games. It prints as its game writes it, and each game's own move turns [into](From) one.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Move {
    /// A move of Hex.
    Hex(hex::Move),
    /// A move of Othello.
    Othello(othello::Move),
    /// A move of Go.
    Go(go::Move),
    /// A move of SameGame.
    SameGame(samegame::Move),
}

impl Move {
    /// Reads a move of `game`, such as `f6`, `pass` or `3,0`.
    pub fn parse(game: GameKind, text: &str) -> Result<Move, Error> {
        match game {
            GameKind::Hex => text.parse().map(Move::Hex).map_err(Error::invalid),
            GameKind::Othello => text.parse().map(Move::Othello).map_err(Error::invalid),
            GameKind::Go => text.parse().map(Move::Go).map_err(Error::invalid),
            GameKind::SameGame => text.parse().map(Move::SameGame).map_err(Error::invalid),
        }
    }

    /// Its column and row, as its game counts them; `None` for a pass or a swap.
    pub fn cell(self) -> Option<(u8, u8)> {
        match self {
            Move::Hex(mv) => mv.cell(),
            Move::Othello(mv) => mv.square(),
            Move::Go(mv) => mv.cell(),
            Move::SameGame(block) => Some((block.column, block.row)),
        }
    }

    /// Whether it is a pass.
    pub fn is_pass(self) -> bool {
        matches!(self, Move::Othello(othello::Move::PASS) | Move::Go(go::Move::PASS))
    }
}

/// The game's own code, and above it a number for the game.
impl pleach::Move for Move {
    const WIDE: bool = true;

    fn encode(self) -> u64 {
        match self {
            Move::Hex(mv) => mv.encode(),
            Move::Othello(mv) => 1 << 16 | mv.encode(),
            Move::Go(mv) => 2 << 16 | mv.encode(),
            Move::SameGame(mv) => 3 << 16 | mv.encode(),
        }
    }

    fn decode(code: u64) -> Move {
        let own = code & 0xffff;
        match code >> 16 {
            0 => Move::Hex(hex::Move::decode(own)),
            1 => Move::Othello(othello::Move::decode(own)),
            2 => Move::Go(go::Move::decode(own)),
            _ => Move::SameGame(samegame::Move::decode(own)),
        }
    }
}

impl fmt::Display for Move {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&match self {
            Move::Hex(mv) => mv.to_string(),
            Move::Othello(mv) => mv.to_string(),
            Move::Go(mv) => mv.to_string(),
            Move::SameGame(mv) => mv.to_string(),
        })
    }
}

impl fmt::Debug for Move {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

macro_rules! conversions {
    ($($game:ident $module:ident)*) => {$(
        impl From<$module::Move> for Move {
            fn from(mv: $module::Move) -> Move {
                Move::$game(mv)
            }
        }

        impl TryFrom<Move> for $module::Move {
            type Error = Error;

            fn try_from(mv: Move) -> Result<Self, Error> {
                let foreign = || Error::Invalid(format!("{mv} is not a move of {}", GameKind::$game.title()));
                if let Move::$game(own) = mv { Ok(own) } else { Err(foreign()) }
            }
        }
    )*};
}

conversions!(Hex hex Othello othello Go go SameGame samegame);
