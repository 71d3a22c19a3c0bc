//! Reading positions from the files that people have, and writing games. docs/records.md describes the formats.

mod go;
mod grid;
mod hex;
mod othello;
mod sgf;
mod sgf_replay;
mod text;
mod transcript;
mod writing;

use std::fmt::Display;

use pleach_games::go::Go;
use pleach_games::hex::Hex;
use pleach_games::othello::Othello;
use pleach_games::samegame::SameGame;

pub use othello::play_written;
pub use transcript::moves_in;
pub use writing::{Ending, Played, points, tag};

/// The largest file that is read.
pub const MAX_BYTES: usize = 64 << 20;

/// Which position of a file is meant.
#[derive(Clone, Copy, Debug, Default)]
pub struct Selection {
    /// The game of a collection, from 1. `None` is the first.
    pub game: Option<u32>,
    /// Stop before this move, counted from 1. `None` is the end.
    pub before_move: Option<u32>,
}

/// A position, and how many moves led to it.
#[derive(Clone, Debug)]
pub struct Position<B> {
    /// The position.
    pub board: B,
    /// The moves as they were written, so without passes that were left out.
    pub moves_played: u32,
    /// Black's name, or the one player's, and White's, where the record has them.
    pub names: [Option<String>; 2],
}

/// A game whose records can be read and written.
pub trait Recorded: pleach::Game {
    /// Its name in a sentence.
    const TITLE: &'static str;

    /// Replays the game that `replay` asks for, as far as it asks.
    fn replay(text: &str, replay: &mut Replay) -> Result<Self, Problem>;

    /// How the name of a record that [`write`](Recorded::write) made should end.
    const EXTENSION: &'static str;

    /// A record of `game`, which [`read`] reads back.
    fn write(game: &Played<Self>) -> String;

    /// The position that these legal moves lead to.
    #[must_use]
    fn after(&self, moves: &[Self::Move]) -> Self {
        let mut position = self.clone();
        moves.iter().for_each(|&mv| position.play(mv));
        position
    }
}

/// Reads a position of game `B`. An error names the place and the cause.
pub fn read<B: Recorded>(bytes: &[u8], selection: Selection) -> Result<Position<B>, String> {
    if bytes.len() > MAX_BYTES {
        return Err(format!("it is larger than the limit of {} MiB", MAX_BYTES >> 20));
    }
    let mut readings = text::readings(bytes);
    let likeliest = readings.next().unwrap_or_default();
    let problem = match replay(&likeliest, selection) {
        Ok(position) => return Ok(position),
        Err(problem) => problem,
    };
    // A wrong guess at the encoding can hide a bracket, but cannot change a move.
    if problem.syntax
        && let Some(position) = readings.find_map(|text| replay(&text, selection).ok())
    {
        return Ok(position);
    }
    Err(match game_of(&likeliest).filter(|&title| title != B::TITLE) {
        Some(title) => format!("it is a record of {title}, not of {}", B::TITLE),
        None => problem.describe(&likeliest),
    })
}

fn replay<B: Recorded>(text: &str, selection: Selection) -> Result<Position<B>, Problem> {
    if text.trim().is_empty() {
        return Err(Problem::new("it is empty"));
    }
    let mut replay = Replay { selection, played: 0, names: [None, None] };
    let board = B::replay(text, &mut replay)?;
    match selection.before_move {
        Some(wanted) if wanted > replay.played + 1 => Err(Problem::new(format!(
            "the game has {} moves, so --move-number must be 1 to {}, not {wanted}",
            replay.played,
            replay.played + 1
        ))),
        _ => Ok(Position { board, moves_played: replay.played, names: replay.names }),
    }
}

/// The game that `text` is a good record of, if any.
fn game_of(text: &str) -> Option<&'static str> {
    fn title<B: Recorded>(text: &str) -> Option<&'static str> {
        replay::<B>(text, Selection::default()).ok().map(|_| B::TITLE)
    }
    [title::<Hex>, title::<Othello>, title::<Go>, title::<SameGame>]
        .iter()
        .find_map(|title| title(text))
}

/// Counts the moves of a record as they are played.
pub struct Replay {
    selection: Selection,
    played: u32,
    names: [Option<String>; 2],
}

impl Replay {
    /// Picks the wanted game from all those of a file, reading no further than that.
    fn pick<T>(&self, games: impl IntoIterator<Item = Result<T, Problem>>) -> Result<T, Problem> {
        let (wanted, mut count) = (self.selection.game.unwrap_or(1), 0);
        for game in games {
            let game = game?;
            count += 1;
            if count == wanted {
                return Ok(game);
            }
        }
        Err(Problem::new(match count {
            0 => "it holds no game".into(),
            1 => format!("it holds one game, so --game-number must be 1, not {wanted}"),
            _ => format!(
                "it holds {count} games, so --game-number must be 1 to {count}, not {wanted}"
            ),
        }))
    }

    /// Whether the next move is the one to stop before.
    fn is_done(&self) -> bool {
        self.selection.before_move == Some(self.played + 1)
    }

    /// Counts the move written as `text` at `offset`, whose playing had this outcome.
    fn count(
        &mut self,
        offset: usize,
        text: &str,
        outcome: Result<(), impl Display>,
    ) -> Result<(), Problem> {
        self.played += 1;
        outcome.map_err(|cause| {
            Problem::at(
                offset,
                format!("cannot play '{}', move {}: {cause}", excerpt(text), self.played),
            )
        })
    }
}

/// What is wrong with a record, and where.
pub struct Problem {
    /// A byte offset into the text.
    offset: Option<usize>,
    cause: String,
    /// Whether brackets are amiss, which another encoding might mend.
    syntax: bool,
}

impl Problem {
    fn new(cause: impl Display) -> Problem {
        Problem { offset: None, cause: cause.to_string(), syntax: false }
    }

    fn at(offset: usize, cause: impl Display) -> Problem {
        Problem { offset: Some(offset), ..Problem::new(cause) }
    }

    fn describe(self, text: &str) -> String {
        let Some(before) = self.offset.map(|offset| &text[..offset]) else { return self.cause };
        let column = before.chars().rev().take_while(|&c| c != '\n').count() + 1;
        format!("line {}, column {column}: {}", before.matches('\n').count() + 1, self.cause)
    }
}

/// The start of some of the user's text, short enough for a message.
pub fn excerpt(text: &str) -> String {
    match text.char_indices().nth(24) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.into(),
    }
}
