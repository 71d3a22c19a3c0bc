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
//!
//! The `learned` feature adds learned priors and values, and each game's `Expert`. The `serde` feature is only for sending positions between
//! processes of one version: its layout may change in any release, and what it reads is not checked. To store a position, write a record
//! with `pleach-records`.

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
