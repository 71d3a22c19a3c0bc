//! From bytes to a position.

use std::fs::File;
use std::path::Path;

use pleach_games::go::Go;
use pleach_games::hex::Hex;
use pleach_games::othello::Othello;
use pleach_games::samegame::SameGame;

use crate::{Error, GoGame, Names, Played, Problem, Replay, Selection, load, text};

/// The largest file that is read.
pub const MAX_BYTES: usize = 64 << 20;

/// A position that was read, and what else its record tells.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Record<B> {
    /// The position.
    pub board: B,
    /// The moves as they were written, so without passes that were left out.
    pub moves_played: u32,
    /// Black's name, or the one player's, and White's, where the record has them.
    pub names: [Option<String>; 2],
    /// Whether the record says under which rules it was played.
    pub has_rules: bool,
    /// What the reader has guessed or skipped, on one line.
    pub note: Option<String>,
}

impl<B> Record<B> {
    /// The same record, with its position changed or wrapped.
    pub fn map<C>(self, change: impl FnOnce(B) -> C) -> Record<C> {
        let Record { board, moves_played, names, has_rules, note } = self;
        Record { board: change(board), moves_played, names, has_rules, note }
    }
}

/// A position that no record has led to.
impl<B> From<B> for Record<B> {
    fn from(board: B) -> Self {
        Record { board, moves_played: 0, names: [None, None], has_rules: false, note: None }
    }
}

/// A game whose records can be read and written: Go, Hex, Othello and SameGame.
pub trait Recorded: pleach_core::Game {
    /// Its name in a sentence.
    const TITLE: &'static str;

    /// Replays the game that `replay` asks for, as far as it asks.
    #[doc(hidden)]
    fn replay(text: &str, replay: &mut Replay) -> Result<Self, Problem>;

    /// How the name of a record that [`write`](Recorded::write) made should end.
    const EXTENSION: &'static str;

    /// A record of `game`, which [`read`] reads back. Its moves are not checked.
    fn write(game: &Played<Self>) -> String;
}

/// Reads a position of game `B`.
pub fn read<B: Recorded>(bytes: &[u8], selection: Selection) -> Result<Record<B>, Error> {
    read_for(bytes, selection, Names::default())
}

/// [Reads](read) a file. An error names it.
pub fn read_file<B: Recorded>(
    path: impl AsRef<Path>,
    selection: Selection,
) -> Result<Record<B>, Error> {
    let bytes = File::open(&path).and_then(load).map_err(|error| Error(error.to_string()));
    let record = bytes.and_then(|bytes| read(&bytes, selection));
    record.map_err(|cause| Error(format!("cannot read {}: {cause}", path.as_ref().display())))
}

/// [`read`] for a program that has its own `names` for what is selected.
pub fn read_for<B: Recorded>(
    bytes: &[u8],
    selection: Selection,
    names: Names,
) -> Result<Record<B>, Error> {
    read_by(B::replay, B::TITLE, bytes, selection, names).map_err(Error)
}

/// Reads a game of Go with its moves.
pub fn read_go_game(bytes: &[u8], selection: Selection) -> Result<Record<GoGame>, Error> {
    read_by(GoGame::replay, Go::TITLE, bytes, selection, Names::default()).map_err(Error)
}

type Reader<B> = fn(&str, &mut Replay) -> Result<B, Problem>;

fn read_by<B>(
    reader: Reader<B>,
    title: &str,
    bytes: &[u8],
    selection: Selection,
    names: Names,
) -> Result<Record<B>, String> {
    if bytes.len() > MAX_BYTES {
        return Err(format!("it is larger than the limit of {} MiB", MAX_BYTES >> 20));
    }
    let mut first_error = None;
    // Only one reading is in memory at a time.
    for text in text::readings(bytes) {
        let text = text.map_err(|_| "there is not enough memory for its text")?;
        let problem = match replay(reader, &text, Replay::new(selection, names)) {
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

fn replay<B>(reader: Reader<B>, text: &str, mut replay: Replay) -> Result<Record<B>, Problem> {
    if text.trim().is_empty() {
        return Err(Problem::new("it is empty"));
    }
    let board = reader(text, &mut replay)?;
    let Replay { selection, called, played, names, has_rules, notes, .. } = replay;
    match selection.before_move {
        Some(wanted) if wanted == 0 || wanted > played + 1 => Err(Problem::new(format!(
            "the game has {played} moves, so {} must be 1 to {}, not {wanted}",
            called.before_move,
            played + 1
        ))),
        _ => {
            Ok(Record { board, moves_played: played, names, has_rules, note: notes.describe(text) })
        }
    }
}

/// The game that `text` is a good record of, if any.
fn game_of(text: &str) -> Option<&'static str> {
    fn title<B: Recorded>(text: &str) -> Option<&'static str> {
        replay(B::replay, text, Replay::new(Selection::default(), Names::default()))
            .ok()
            .map(|_| B::TITLE)
    }
    [title::<Hex>, title::<Othello>, title::<Go>, title::<SameGame>]
        .iter()
        .find_map(|title| title(text))
}
