//! Going through a record as far as was asked.

use std::fmt::Display;

use crate::error::{Problem, excerpt};
use crate::notes::Notes;

/// The longest game that is read.
const MAX_MOVES: u32 = 100_000;

/// Which position of a file is meant. The default is the end of its first game.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Selection {
    /// The game of a collection, from 1. `None` is the first.
    pub game: Option<u32>,
    /// Stop before this move, counted from 1. `None` is the end.
    pub before_move: Option<u32>,
}

impl Selection {
    /// The same position of this `game` of a collection.
    #[must_use]
    pub fn game(self, game: impl Into<Option<u32>>) -> Selection {
        Selection { game: game.into(), ..self }
    }

    /// The position before the move with this `number`.
    #[must_use]
    pub fn before_move(self, number: impl Into<Option<u32>>) -> Selection {
        Selection { before_move: number.into(), ..self }
    }
}

/// What the user calls the two numbers of a [`Selection`], for messages.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct Names {
    pub game: &'static str,
    pub before_move: &'static str,
}

impl Default for Names {
    fn default() -> Self {
        Names { game: "the game number", before_move: "the move number" }
    }
}

/// Counts the moves of a record as they are played, and gathers what else is learnt of it.
pub struct Replay {
    pub(crate) selection: Selection,
    pub(crate) called: Names,
    pub(crate) played: u32,
    /// Whether the move to stop before has been seen.
    pub(crate) has_stopped: bool,
    pub(crate) names: [Option<String>; 2],
    pub(crate) has_rules: bool,
    /// Whether we wrote the record, and so took each move from a player who knew the rules.
    pub(crate) is_ours: bool,
    pub(crate) notes: Notes,
}

impl Replay {
    pub(crate) fn new(selection: Selection, called: Names) -> Replay {
        Replay {
            selection,
            called,
            played: 0,
            has_stopped: false,
            names: [None, None],
            has_rules: false,
            is_ours: false,
            notes: Notes::default(),
        }
    }

    /// Picks the wanted game from all those of a file, reading no further than the one after it.
    pub(crate) fn pick<T>(
        &mut self,
        games: impl IntoIterator<Item = Result<T, Problem>>,
    ) -> Result<T, Problem> {
        let (wanted, mut count) = (self.selection.game.unwrap_or(1), 0);
        let (mut games, number) = (games.into_iter(), self.called.game);
        while let Some(game) = games.next() {
            let game = game?;
            count += 1;
            if count == wanted {
                if self.selection.game.is_none() && games.next().is_some() {
                    self.note_on_all(format!(
                        "only the first game is read, and {number} picks another"
                    ));
                }
                return Ok(game);
            }
        }
        Err(Problem::new(match count {
            0 => "it holds no game".into(),
            1 => format!("it holds one game, so {number} must be 1, not {wanted}"),
            _ => format!("it holds {count} games, so {number} must be 1 to {count}, not {wanted}"),
        }))
    }

    /// Tells the user of a guess about the text at `offset`.
    pub(crate) fn note(&mut self, offset: usize, guess: impl Display) {
        self.notes.add(Problem::at(offset, guess));
    }

    /// Tells the user of a guess about the whole record.
    pub(crate) fn note_on_all(&mut self, guess: impl Display) {
        self.notes.add(Problem::new(guess));
    }

    /// Tells the user that the `text` at `offset` is not read.
    pub(crate) fn skip(&mut self, offset: usize, text: &str) {
        self.notes.add(Problem::skipped(offset, text));
    }

    /// Whether the next move is the one to stop before.
    pub(crate) fn is_done(&self) -> bool {
        self.selection.before_move == Some(self.played + 1)
    }

    /// Counts the move written as `text` at `offset`, whose playing had this outcome.
    pub(crate) fn count(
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
