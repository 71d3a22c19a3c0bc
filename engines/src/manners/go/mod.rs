//! Passing and resigning in Go.

mod area;
mod judgement;
mod territory;

pub use judgement::must_play_on;
use pleach::matches::legal_moves;
use pleach_games::go::{Go, Move};

use super::consult::Consult;
use crate::error::Error;

pub fn choose(board: &Go, clean_up: bool, search: &mut Consult<'_, Go>) -> Result<Move, Error> {
    if !legal_moves(board).contains(&Move::PASS) {
        Ok(search.search(None, 1.0)?.moves[0].mv)
    } else if board.rules().counts_territory() && !clean_up {
        territory::choose(board, search)
    } else {
        area::choose(board, clean_up, search)
    }
}
