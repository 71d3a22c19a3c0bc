//! Go, from 2x2 to 19x19, under five sets of [`Rules`].
//!
//! A vertex is a column letter and a row number, with `a1` at the bottom left; `i` is skipped. Two
//! passes in a row end the game. Its rewards then count every stone as alive, and an empty region for a
//! side if it touches no other. [`Go::count`] takes the dead stones off first, as players do.

mod area;
mod bans;
mod bits;
mod board;
mod count;
mod error;
mod fates;
mod handicap;
mod heavy;
mod history;
mod legality;
mod moves;
mod ownership;
mod planes;
mod playout;
#[doc(hidden)]
pub mod reference;
mod rules;
mod scoring;
mod stones;
mod tally;

pub use board::Go;
pub use count::{Count, Status};
pub use error::Error;
#[cfg(feature = "learned")]
#[doc(hidden)]
pub use heavy::learned;
#[cfg(feature = "learned")]
pub use heavy::learned::Expert;
pub use history::KoRule;
pub use moves::Move;
pub use ownership::Ownership;
pub use rules::Rules;

/// The least side of a board.
pub const MIN_SIZE: usize = 2;
/// The greatest side of a board.
pub const MAX_SIZE: usize = 19;
