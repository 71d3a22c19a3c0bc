//! The games that come with Pleach: rules, notation and fast playouts, with neither `std` nor an
//! allocator.
//!
//! ```
//! use pleach_games::{Colour, hex::Hex};
//!
//! let mut board = Hex::new(2)?;
//! for text in ["a1", "b1", "a2"] {
//!     board.try_play(text.parse()?)?;
//! }
//! assert_eq!(board.winner(), Some(Colour::Black));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![no_std]

mod colour;
mod coordinates;
pub mod go;
pub mod hex;
mod in_lanes;
mod keys;
mod lanes;
#[cfg(feature = "learned")]
mod memo;
mod observing;
pub mod othello;
mod perft;
pub mod samegame;
mod tuned;
#[cfg(feature = "learned")]
#[doc(hidden)]
pub mod weights;

pub use colour::Colour;
pub use perft::perft;
pub use tuned::{TunedGame, TunedPlayouts};
