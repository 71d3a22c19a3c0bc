//! Reading positions from the files that people have, and writing games. docs/records.md describes the formats.

mod go;
mod grid;
mod hex;
mod notes;
mod obf;
mod othello;
mod pgn;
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

pub use go::GoGame;
use notes::Notes;
pub use othello::play_written;
pub use transcript::moves_in;
pub use writing::{Ending, Played, points, tag};

/// The largest file that is read.
pub const MAX_BYTES: usize = 64 << 20;

/// The longest game that is read.
const MAX_MOVES: u32 = 100_000;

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
    /// Whether the record says under which rules it was played.
    pub names_rules: bool,
    /// What the reader has guessed or skipped, on one line.
    pub note: Option<String>,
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
    read_by(B::replay, B::TITLE, bytes, selection)
}

/// Reads a game of Go with its moves.
pub fn read_go_game(bytes: &[u8], selection: Selection) -> Result<GoGame, String> {
    read_by(GoGame::replay, Go::TITLE, bytes, selection).map(|position| position.board)
}

type Reader<B> = fn(&str, &mut Replay) -> Result<B, Problem>;

fn read_by<B>(
    reader: Reader<B>,
    title: &str,
    bytes: &[u8],
    selection: Selection,
) -> Result<Position<B>, String> {
    if bytes.len() > MAX_BYTES {
        return Err(format!("it is larger than the limit of {} MiB", MAX_BYTES >> 20));
    }
    let mut first_error = None;
    // Only one reading is in memory at a time.
    for text in text::readings(bytes) {
        let text = text.map_err(|_| "there is not enough memory for its text")?;
        let problem = match replay(reader, &text, selection) {
            Ok(position) => return Ok(position),
            Err(problem) => problem,
        };
        if first_error.is_none() {
            // A wrong guess at the encoding can hide a bracket, but cannot change a move.
            let is_final = !problem.syntax;
            first_error = Some(match game_of(&text).filter(|&other| other != title) {
                Some(other) => format!("it is a record of {other}, not of {title}"),
                None => problem.describe(&text),
            });
            if is_final {
                break;
            }
        }
    }
    Err(first_error.unwrap_or_default())
}

fn replay<B>(reader: Reader<B>, text: &str, selection: Selection) -> Result<Position<B>, Problem> {
    if text.trim().is_empty() {
        return Err(Problem::new("it is empty"));
    }
    let mut replay = Replay {
        selection,
        played: 0,
        has_stopped: false,
        names: [None, None],
        names_rules: false,
        is_ours: false,
        notes: Notes::default(),
    };
    let board = reader(text, &mut replay)?;
    let Replay { played, names, names_rules, notes, .. } = replay;
    match selection.before_move {
        Some(wanted) if wanted > played + 1 => Err(Problem::new(format!(
            "the game has {played} moves, so --move-number must be 1 to {}, not {wanted}",
            played + 1
        ))),
        _ => Ok(Position {
            board,
            moves_played: played,
            names,
            names_rules,
            note: notes.describe(text),
        }),
    }
}

/// The game that `text` is a good record of, if any.
fn game_of(text: &str) -> Option<&'static str> {
    fn title<B: Recorded>(text: &str) -> Option<&'static str> {
        replay(B::replay, text, Selection::default()).ok().map(|_| B::TITLE)
    }
    [title::<Hex>, title::<Othello>, title::<Go>, title::<SameGame>]
        .iter()
        .find_map(|title| title(text))
}

/// Counts the moves of a record as they are played, and gathers what else is learnt of it.
pub struct Replay {
    selection: Selection,
    played: u32,
    /// Whether the move to stop before has been seen.
    has_stopped: bool,
    names: [Option<String>; 2],
    names_rules: bool,
    /// Whether we wrote the record, and so took each move from a player who knew the rules.
    is_ours: bool,
    notes: Notes,
}

impl Replay {
    /// Picks the wanted game from all those of a file, reading no further than the one after it.
    fn pick<T>(
        &mut self,
        games: impl IntoIterator<Item = Result<T, Problem>>,
    ) -> Result<T, Problem> {
        let (wanted, mut count) = (self.selection.game.unwrap_or(1), 0);
        let mut games = games.into_iter();
        while let Some(game) = games.next() {
            let game = game?;
            count += 1;
            if count == wanted {
                if self.selection.game.is_none() && games.next().is_some() {
                    self.note_on_all(
                        "only the first game is read, and --game-number picks another",
                    );
                }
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

    /// Tells the user of a guess about the text at `offset`.
    fn note(&mut self, offset: usize, guess: impl Display) {
        self.notes.add(Problem::at(offset, guess));
    }

    /// Tells the user of a guess about the whole record.
    fn note_on_all(&mut self, guess: impl Display) {
        self.notes.add(Problem::new(guess));
    }

    /// Tells the user that the `text` at `offset` is not read.
    fn skip(&mut self, offset: usize, text: &str) {
        self.notes.add(Problem::skipped(offset, text));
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
        if self.played == MAX_MOVES {
            return Err(Problem::at(
                offset,
                format!("the game is longer than the limit of {MAX_MOVES} moves"),
            ));
        }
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

    fn skipped(offset: usize, text: &str) -> Problem {
        Problem::at(offset, format!("skipped '{}'", excerpt(text.lines().next().unwrap_or(text))))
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
