//! When to pass, where territory is counted.
//!
//! A stone inside either side's territory costs a point. A search that is well ahead or behind does not
//! mind that, and a person does. So such a move is made only if a second search shows that the game
//! would be lost without it.

use pleach::Game;
use pleach_games::go::{Count, Go, Move};

use super::judgement::{
    GLANCE, HOPE, NOISE, SAFE, after_a_pass, best_ordinary, is_alike, is_late, test_of_the_count,
    value, wins,
};
use crate::error::Error;
use crate::manners::consult::{Consult, LEAST_PLAYOUTS};
use crate::position::COUNT_PLAYOUTS;

/// Playouts let invasions live that a person would kill, so a game is in danger only under this value.
const IN_DANGER: f64 = 0.3;
/// The share of the time that the first search gets, when a second may follow.
const FIRST_SEARCH: f32 = 0.6;

pub fn choose(board: &Go, search: &mut Consult<'_, Go>) -> Result<Move, Error> {
    let glance = board.count(GLANCE);
    if !is_late(board, &glance) && !board.follows_a_pass() {
        let report = search.search(None, 1.0)?;
        let ordinary = best_ordinary(board, &report, |_| true);
        return Ok(ordinary
            .filter(|row| is_alike(&report.moves[0], row))
            .unwrap_or(&report.moves[0])
            .mv);
    }
    // Only a pass needs the whole count.
    let count = if glance.open_vertices() > 0 && !board.follows_a_pass() {
        glance
    } else {
        board.count(COUNT_PLAYOUTS)
    };
    if is_finished(board, &count) {
        return Ok(Move::PASS);
    }
    let report = search.search(None, FIRST_SEARCH)?;
    let best = &report.moves[0];
    if let Some(mv) = test_of_the_count(board, &count, &report) {
        return Ok(mv);
    }
    // Passing with a border open would lose what is behind it, so any move there is tried first.
    let open = best_ordinary(board, &report, |mv| count.is_open(mv));
    let is_sound = |row: &&_| is_alike(best, row) || row.value.is_none() || !wins(board, &count);
    let free = open.filter(is_sound).map_or(Move::PASS, |row| row.mv);
    if best.mv == free || best.mv == Move::PASS || best.visits < LEAST_PLAYOUTS / 10 {
        return Ok(free);
    }
    // Stones that the count calls dead are played out if the search finds that they win.
    let revives = !wins(board, &count)
        && value(best) > 1.0 - HOPE
        && count.territory(best.mv) == Some(board.to_move().opponent());
    if count.is_open(best.mv) || revives {
        return Ok(best.mv);
    }
    let mut after = board.clone().with_encore();
    after.play(free);
    let without = 1.0 - search.probe(after)?.unwrap_or(0.0);
    Ok(if value(best) - without > NOISE && without < IN_DANGER { best.mv } else { free })
}

/// Whether to pass with no search: nothing is open, the game is won, and either the opponent has passed
/// or the mover is sure of its territory.
fn is_finished(board: &Go, count: &Count) -> bool {
    count.open_vertices() == 0 && wins(board, count) && is_late(board, count) && {
        let (mover, ownership) = (board.to_move(), after_a_pass(board, COUNT_PLAYOUTS));
        let mut own = board.vertices().filter(|&vertex| count.territory(vertex) == Some(mover));
        ownership.wins(mover) >= SAFE
            && (board.follows_a_pass() || own.all(|vertex| ownership.share(vertex, mover) >= SAFE))
    }
}
