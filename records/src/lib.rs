//! Reads positions from the files that people have, and writes games.
//!
//! ```
//! use pleach_games::go::Go;
//! use pleach_records::{Selection, read};
//!
//! let record = read::<Go>(b"(;GM[1]SZ[9]KM[7]PB[Black];B[ee];W[cc])", Selection::default())?;
//! assert_eq!((record.moves_played, record.board.komi()), (2, 7.0));
//! # Ok::<(), pleach_records::Error>(())
//! ```
//!
//! | Game | Read | Written |
//! |---|---|---|
//! | Go | SGF, GIB, NGF | SGF |
//! | Hex | SGF, with Little Golem's | SGF |
//! | Othello | Transcripts, PGN, GGF, OBF, SGF | GGF |
//! | SameGame | Grids, with or without moves | A grid and its moves |
//!
//! [`read`] and [`read_file`] find the format and the encoding by themselves. What they had to guess is in
//! [`Record::note`]: show that to your user. To write a game, pass a [`Played`] to [`Recorded::write`].

#![forbid(unsafe_code)]

mod error;
mod files;
mod go;
mod grid;
mod hex;
mod notes;
mod obf;
mod othello;
mod pgn;
mod reading;
mod replay;
mod sgf;
mod sgf_replay;
mod text;
mod transcript;
mod writing;

pub use error::Error;
use error::Problem;
pub use go::GoGame;
pub use reading::{MAX_BYTES, Record, Recorded, read, read_file, read_go_game};
use replay::Replay;
pub use replay::Selection;
pub use writing::{Ending, Played};
#[doc(hidden)]
pub use {
    error::excerpt,
    files::{create, load, replace},
    othello::play_written,
    reading::read_for,
    replay::Names,
    transcript::moves_in,
    writing::{points, tag},
};
