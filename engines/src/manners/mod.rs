//! From a search to a move that people would accept: passing, finishing a won game, and resigning.

mod consult;
mod go;
mod hex;

pub use consult::Searches;
use consult::{Consult, is_worth_under};
pub use hex::decide_the_swap;
use pleach::Report;
use pleach_games::Colour;

use crate::error::Error;
use crate::moves::Move;
use crate::position::Position;

/// The move to play in a game that is not over. `clean_up` is for Go.
pub fn choose(
    position: &Position,
    clean_up: bool,
    searches: &mut dyn Searches,
) -> Result<Move, Error> {
    match position {
        Position::Hex(board) => hex::choose(board, &mut Consult::new(searches)).map(Move::Hex),
        Position::Go(board) => {
            go::choose(board, clean_up, &mut Consult::new(searches)).map(Move::Go)
        }
        _ => Ok(searches.search(None, 1.0)?.moves[0].mv),
    }
}

/// Whether to give up, if the best move's value is under `bound` or the game's usual one.
pub fn resigns(position: &Position, report: &Report<Move>, bound: Option<f32>) -> bool {
    let is_under = |usual| is_worth_under(report, bound.unwrap_or(usual).into());
    match position {
        Position::Hex(board) => is_under(0.0) && !hex::can_swap(board),
        Position::Go(board) => is_under(0.05) && !go::must_play_on(board),
        _ => is_under(0.0),
    }
}

/// About how many more moves the mover will make.
pub fn moves_left(position: &Position) -> u32 {
    let (width, height) = position.dimensions();
    let left = match position {
        Position::Hex(_) => position.list_moves().len() / 4 + 4,
        Position::Othello(board) => {
            (board.bitboard(Colour::Black) | board.bitboard(Colour::White)).count_zeros() as usize
                / 2
                + 1
        }
        Position::Go(_) => (position.list_moves().len() / 2).max(width * height / 8 + 8),
        Position::SameGame(_) => width * height / 4,
    };
    left as u32
}
