//! An engine that speaks the Go Text Protocol, for Go, Hex and Othello. docs/engines.md lists its commands.
//!
//! ```
//! use pleach_engines::games::go::Go;
//! use pleach_engines::gtp::Server;
//! use pleach_engines::{Limits, Options, Player};
//!
//! let server = Server::new(Go::new(9)?, Player::new(Options::new())).limits(Limits::new().playouts(200));
//! let mut answers = Vec::new();
//! // A real engine has `BufReader::new(stdin())` and `stdout()`.
//! server.serve(&b"name\nplay black e5\ngenmove white\nquit\n"[..], &mut answers)?;
//! assert!(answers.starts_with(b"= Pleach"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod analysis;
#[doc(hidden)]
pub mod answer;
mod clocks;
mod dialect;
mod go;
mod handicap;
mod input;
mod output;
mod reading;
mod server;
mod session;
mod table;
mod thinking;

#[doc(hidden)]
pub use reading::read_line;
pub use server::Server;
