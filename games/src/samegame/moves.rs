//! A move, its notation, and why a grid or a move can be refused.

use core::fmt;
use core::str::FromStr;

use super::{MAX_COLOURS, MAX_SIZE};

/// A block, which stands for its group. Legal moves name the lowest block of a group's leftmost
/// column, and any block may be played.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Move {
    /// Counted from 0 at the left.
    pub column: u8,
    /// Counted from 0 at the bottom.
    pub row: u8,
}

impl pleach_core::Move for Move {
    #[inline(always)]
    fn encode(self) -> u64 {
        u16::from_le_bytes([self.row, self.column]).into()
    }

    #[inline(always)]
    fn decode(code: u64) -> Move {
        Move { column: (code >> 8) as u8, row: code as u8 }
    }
}

impl fmt::Display for Move {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{},{}", self.column, self.row)
    }
}

impl fmt::Debug for Move {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl FromStr for Move {
    type Err = Error;

    fn from_str(text: &str) -> Result<Move, Error> {
        let read = |(column, row): (&str, &str)| {
            Some(Move { column: column.parse().ok()?, row: row.parse().ok()? })
        };
        text.split_once(',').and_then(read).ok_or(Error::Spelling)
    }
}

/// Why a grid or a move was refused. The message does not repeat the move.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// No grid has this size.
    Size {
        /// The columns asked for.
        width: usize,
        /// The rows asked for.
        height: usize,
    },
    /// This colour, or this number of colours, is out of range.
    Colours(u8),
    /// This block has a gap below it, or an empty column to its left.
    Unsettled(Move),
    /// The text is not a move.
    Spelling,
    /// There is no block there.
    NoBlock,
    /// The block touches no other of its colour.
    Alone,
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::Size { width, height } => {
                write!(
                    f,
                    "a SameGame grid has 1 to {MAX_SIZE} columns and rows, not {width}x{height}"
                )
            }
            Error::Colours(colours) => {
                write!(f, "SameGame has 1 to {MAX_COLOURS} colours, not {colours}")
            }
            Error::Unsettled(block) => {
                write!(f, "the block at {block} has a gap below it or an empty column to its left")
            }
            Error::Spelling => {
                f.write_str("a move is column,row from 0,0 at the bottom left, as in 3,0")
            }
            Error::NoBlock => f.write_str("there is no block there"),
            Error::Alone => f.write_str("that block touches no other of its colour"),
        }
    }
}

impl core::error::Error for Error {}
