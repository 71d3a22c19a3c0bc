//! Sides and a referee for a [`Match`](pleach::matches::Match) of any of the four games.
//!
//! ```
//! use pleach_engines::matches::Entrant;
//! use pleach_engines::pleach::matches::Match;
//! use pleach_engines::{GameKind, Limits, Options, Player, Setup};
//!
//! let side = |playouts| Entrant::new(Player::new(Options::new().threads(1)), Limits::new().playouts(playouts));
//! let start = Setup::new().start(GameKind::Hex, 5)?;
//! let score = Match::new(start).games(10).opening(2).play(&side(500), &side(5))?;
//! println!("{score:?}");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod connection;
mod entrant;
mod processes;
mod program;
mod set_up;
mod umpire;

pub use entrant::Entrant;
#[doc(hidden)]
pub use processes::{LAUNCHER_VARIABLES, end_programs_and_exit};
pub use program::Program;
pub use umpire::{Umpire, record};
