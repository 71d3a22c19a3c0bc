//! Go: telling its formats apart, and the game that each is read into.

mod gib;
mod komi;
mod ngf;
mod sgf;
mod terms;
mod writing;

use pleach_games::Colour;
use pleach_games::go::{Error, Go, Move, Rules};

use super::{Played, Problem, Recorded, Replay};

impl Recorded for Go {
    const TITLE: &'static str = "Go";

    fn replay(text: &str, replay: &mut Replay) -> Result<Go, Problem> {
        GoGame::replay(text, replay).map(|game| game.board)
    }

    const EXTENSION: &'static str = "sgf";

    fn write(game: &Played<Go>) -> String {
        let first = game.start.to_move();
        let movers = [first, first.opponent()].into_iter().cycle();
        writing::sgf(game, movers.zip(game.moves.iter().copied()).collect())
    }
}

/// A game of Go, in which a side may move twice and play may go on after two passes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct GoGame {
    /// The position when stones were last set up.
    pub start: Go,
    /// The moves since then.
    pub moves: Vec<(Colour, Move)>,
    /// The position after them.
    pub board: Go,
}

impl GoGame {
    /// A game with no moves yet.
    pub fn new(start: Go) -> GoGame {
        GoGame { board: start.clone(), start, moves: Vec::new() }
    }

    pub(super) fn replay(text: &str, replay: &mut Replay) -> Result<GoGame, Problem> {
        if gib::is_present(text) {
            gib::replay(text, replay)
        } else if ngf::is_present(text) {
            ngf::replay(text, replay)
        } else {
            sgf::replay(text, replay)
        }
    }

    /// Plays a record's move, which was written as `text` at `offset`, unless the replay is done.
    ///
    /// The players' rules may have let a position repeat. Suicide is refused only if the record names
    /// rules that forbid it, and is not one of ours, whose controller may have known better.
    fn play(
        &mut self,
        (offset, text): (usize, &str),
        colour: Colour,
        mv: Result<Move, String>,
        replay: &mut Replay,
    ) -> Result<(), Problem> {
        let board = &mut self.board;
        board.set_to_move(colour);
        if self.moves.is_empty() {
            self.start.clone_from(board);
        }
        if replay.is_done() {
            return Ok(());
        }
        // Players go on after two passes to settle a dispute, and may pass any number of times.
        board.resume();
        let lost = board.prisoners(colour.opponent());
        let outcome = mv.and_then(|mv| {
            board.try_play_leniently(mv).map_err(|error| error.to_string())?;
            self.moves.push((colour, mv));
            if board.prisoners(colour.opponent()) == lost || board.rules().allows_suicide() {
                return Ok(());
            } else if replay.has_rules && !replay.is_ours {
                return Err(format!("{}, which {} rules forbid", Error::Suicide, board.rules()));
            }
            replay.note(offset, "this move is suicide, which is taken to have been allowed");
            Ok(())
        });
        replay.count(offset, text, outcome)
    }

    /// The game as SGF, with no players and no result.
    pub fn to_sgf(&self) -> String {
        let game = Played {
            start: self.start.clone(),
            moves: Vec::new(),
            names: Default::default(),
            winner: None,
            ending: super::Ending::Open,
        };
        writing::sgf(&game, self.moves.clone())
    }
}

/// The vertex of a column and a row that are counted from 0 at the top left, as records do.
fn vertex(board: &Go, (column, row): (u8, u8)) -> Result<Move, String> {
    let size = board.size();
    let row = (size as u8 - 1).checked_sub(row).filter(|_| usize::from(column) < size);
    row.map(|row| Move::at(column, row)).ok_or_else(|| Error::OffBoard { size }.to_string())
}

/// The start of a game on a Korean server. Those count territory, and give no stones for a handicap.
fn korean_start(size: usize, handicap: usize, replay: &mut Replay) -> Result<Go, Error> {
    let mut board = Go::new(size)?;
    board.set_rules(Rules::Japanese);
    replay.has_rules = true;
    if handicap >= 2 {
        board.place_handicap(handicap)?;
    }
    Ok(board)
}
