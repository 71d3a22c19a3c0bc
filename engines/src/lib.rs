//! The tuned players of Hex, Othello, Go and SameGame: the same that the `pleach` program uses.
//!
//! ```no_run
//! use pleach_engines::{Engine, GameKind, Limits, Position};
//!
//! let position = Position::from_file(GameKind::Go, "game.sgf")?;
//! let report = Engine::new(position)?.run(Limits::new().playouts(10_000))?;
//! println!("{}", report.best_move().ok_or("the game is over")?);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | Name | Is |
//! |---|---|
//! | [`Position`], [`Move`], [`GameKind`] | A position and a move of any of the four games, and which game that is |
//! | [`Engine`] | A search, with the policy, playouts and numbers that are best for the game |
//! | [`Options`] | Threads, memory, a seed, and anything else that is to differ from those |
//! | [`Player`], [`Line`] | Plays whole games: it keeps its tree, passes and resigns as people expect |
//! | [`solve`] | The best whole game of SameGame that the limits allow |
//! | [`picture`] | The board and the moves that a search favours, as SVG |
//! | [`gtp`] | An engine for GUIs and servers |
//! | [`matches`](mod@matches) | Matches between engines and other programs |
//!
//! None of these is generic, so the searches are compiled once, in this crate. It passes on the crates that
//! it builds on, as [`pleach`], [`games`] and [`records`], so it is the only one that you need to add.

#![forbid(unsafe_code)]

mod annealing;
mod any_policy;
mod backend;
mod board;
mod budget;
mod drawing;
mod engine;
mod equality;
mod error;
mod evaluators;
pub mod gpus;
pub mod gtp;
mod kinds;
mod line;
mod manners;
pub mod matches;
mod moves;
mod options;
mod picture;
mod player;
mod position;
#[cfg(feature = "probes")]
#[doc(hidden)]
pub mod probes;
mod reading;
mod search;
mod setters;
mod setup;
mod solve;
mod text;
mod tuning;

pub use engine::Engine;
pub use error::Error;
pub use kinds::{GameKind, Method, PlayoutKind, PolicyKind};
pub use line::Line;
pub use moves::Move;
pub use options::Options;
pub use picture::picture;
pub use player::{Choice, Player};
#[doc(no_inline)]
pub use pleach::{self, Game, Limits, Report};
pub use position::Position;
pub use setup::Setup;
pub use solve::{solve, solve_in, solving_method};
#[doc(hidden)]
pub use {
    backend::{Backend, Progress, Source},
    picture::{Mark, marked_picture},
    text::{colour_name, tame},
    tuning::Tuning,
};
#[doc(no_inline)]
pub use {pleach_games as games, pleach_records as records};
