//! Why a board or a move was refused.

use core::fmt;

use super::{MAX_SIZE, MIN_SIZE, Move};
use crate::Colour;

/// Why a board or a move was refused. The message does not repeat the move.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// No board has this size.
    Size(usize),
    /// The komi is NaN or infinite.
    Komi,
    /// There is no fixed handicap of that many stones on this board, or the board is not empty.
    Handicap {
        /// The greatest handicap of this size of board; 0 if it has none.
        most: usize,
    },
    /// The text is not a move.
    Spelling,
    /// The vertex is outside a board of this size.
    OffBoard {
        /// The board's side.
        size: usize,
    },
    /// The vertex holds a stone of this colour.
    Occupied(Colour),
    /// The stone would have no liberty.
    Suicide,
    /// The move takes a ko back at once.
    Ko,
    /// The move repeats an earlier position.
    Superko,
    /// Both sides have passed.
    GameOver,
    /// The text names no rules.
    Rules,
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Error::Size(size) => {
                write!(f, "a Go board's size must be {MIN_SIZE} to {MAX_SIZE}, not {size}")
            }
            Error::Komi => f.write_str("komi must be a finite number"),
            Error::Rules => {
                f.write_str("the rules are chinese, japanese, aga, new-zealand or tromp-taylor")
            }
            Error::Handicap { most: 0 } => f.write_str("a board under 7x7 has no fixed handicap"),
            Error::Handicap { most } => {
                write!(
                    f,
                    "a handicap on this board is 2 to {most} stones, and the board must be empty"
                )
            }
            Error::Spelling => f.write_str(
                "a move is a column letter other than i and a row number, as in d4, or pass",
            ),
            Error::OffBoard { size } => {
                let last = Move::at(size as u8 - 1, size as u8 - 1);
                write!(f, "it is off the board, which runs from a1 to {last}")
            }
            Error::Occupied(colour) => write!(f, "{colour} already has a stone there"),
            Error::Suicide => f.write_str("it would be suicide"),
            Error::Ko => f.write_str("it takes a ko back at once"),
            Error::Superko => f.write_str("it repeats an earlier position"),
            Error::GameOver => f.write_str("the game is over: both sides have passed"),
        }
    }
}

impl core::error::Error for Error {}
