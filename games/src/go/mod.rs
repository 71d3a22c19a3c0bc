//! Go, from 2x2 to 19x19, with area scoring and no suicide.
//!
//! A vertex is a column letter and a row number, with `a1` at the bottom left; `i` is skipped. Two
//! passes in a row end the game. Every stone then counts as alive, and an empty region counts for a
//! side if it touches no other.

mod bits;
mod board;
mod error;
mod handicap;
mod heavy;
mod history;
mod moves;
mod ownership;
mod playout;
#[doc(hidden)]
pub mod reference;
mod stones;

pub use board::Go;
pub use error::Error;
pub use history::KoRule;
pub use moves::Move;
pub use ownership::Ownership;

/// The least side of a board.
pub const MIN_SIZE: usize = 2;
/// The greatest side of a board.
pub const MAX_SIZE: usize = 19;
