//! Searching what a [`Game`](crate::Game) cannot say.
//!
//! | If your problem has | Implement | Start with |
//! |---|---|---|
//! | Moves of any type, such as strings or another crate's | [`AnyGame`] | [`AnySearch::builder`] |
//! | Cards, or anything else that a player cannot see | [`AnyGame`] and [`Hidden`] | [`AnySearch::hidden`] |
//! | Continuous actions, too many to list, or chance that cannot be listed | [`Simulator`] | [`AnySearch::sampled`] |
//!
//! Each gives a [builder](AnyBuilder) with the usual options, and the search's reports have your own moves.
//!
//! ```
//! use pleach::{AnyGame, AnySearch, Limits, Turn};
//!
//! /// Players add a syllable in turn. Whoever makes the word 7 letters long or more loses.
//! #[derive(Clone, Default)]
//! struct Babble { word: String, mover: u8 }
//!
//! impl AnyGame for Babble {
//!     type Move = String;
//!     type Rewards = [f32; 2];
//!
//!     fn turn(&self) -> Turn {
//!         if self.word.len() >= 7 { Turn::Over } else { Turn::Player(self.mover) }
//!     }
//!     fn legal_moves(&self, each: impl FnMut(String)) {
//!         ["a", "ba", "bla"].map(String::from).into_iter().for_each(each)
//!     }
//!     fn play(&mut self, syllable: String) {
//!         self.word += &syllable;
//!         self.mover = 1 - self.mover;
//!     }
//!     fn rewards(&self) -> [f32; 2] {
//!         if self.mover == 0 { [1.0, 0.0] } else { [0.0, 1.0] }
//!     }
//! }
//!
//! let mut search = AnySearch::builder(Babble::default()).build()?;
//! assert_eq!(search.run(Limits::new().playouts(10_000))?.best_move().as_deref(), Some("ba"));
//! search.advance(&["ba".into(), "a".into()])?;
//! assert_eq!(search.run(Limits::new().playouts(10_000))?.best_move().as_deref(), Some("bla"));
//! # Ok::<(), pleach::Error>(())
//! ```
//!
//! The other names here are the adapters that make a `Game` of each. You need them only to write a search's type.

mod adapter;
mod any_game;
mod builder;
mod hidden;
mod listed;
mod sampled;
mod search;
mod simulator;
mod spread;

pub use adapter::{Adapter, Estimated};
pub use any_game::{AnyGame, random_outcome};
pub use builder::AnyBuilder;
pub use hidden::{Dealt, Hidden};
pub use listed::{Listed, Nth, check_any_game};
pub use sampled::Sampled;
pub use search::AnySearch;
pub use simulator::Simulator;
