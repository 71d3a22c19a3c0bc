//! When to pass, where area is counted.
//!
//! The search counts every stone as alive, as some servers do. People take dead stones off first.
//! Capturing them costs nothing, so the engine passes into a win only where both counts give it the game.

use pleach::{Proof, Report};
use pleach_games::Colour;
use pleach_games::go::{Go, Move, Status};

use super::judgement::{
    GLANCE, HOPE, NOISE, SAFE, after_a_pass, awaits_mistakes, best_ordinary, captures, is_alike,
    is_late, judged, only, test_of_the_count, value, wins,
};
use crate::error::Error;
use crate::manners::consult::{Consult, is_worth_under};
use crate::position::COUNT_PLAYOUTS;

/// Under this value the game is lost, and a pass is answered with a pass.
const LOST: f64 = 0.02;

pub fn choose(board: &Go, clean_up: bool, search: &mut Consult<'_, Go>) -> Result<Move, Error> {
    let ends_in_a_win =
        board.follows_a_pass() && Colour::ahead_by(board.score()) == Some(board.to_move());
    if (ends_in_a_win && !board.rules().removes_dead_stones() && !clean_up)
        || is_finished(board, clean_up)
    {
        return Ok(Move::PASS);
    }
    // The search would take a pass for a sure win, and look at nothing else.
    let mut unpassed = board.clone();
    if ends_in_a_win {
        unpassed.forget_passes();
    }
    // A young game is not worth the time of a count.
    let is_young = 3 * board.occupied().count() < board.size().pow(2) && !board.follows_a_pass();
    let glance = (!is_young).then(|| judged(board, GLANCE));
    let settled =
        glance.as_ref().filter(|count| count.open_vertices() == 0 && is_late(board, count));
    let captures =
        settled.filter(|count| wins(board, count)).map_or(vec![], |count| captures(board, count));
    // Any move would keep the win, but only these bring the end nearer.
    let capturing =
        (!captures.is_empty()).then(|| search.search(Some(only(&unpassed, &captures)), 0.5));
    let capture = capturing.transpose()?.map(|report| report.moves[0]);
    if let Some(capture) = capture.filter(|capture| value(capture) >= SAFE.into()) {
        return Ok(capture.mv);
    }
    let report = search.search(ends_in_a_win.then_some(unpassed), 1.0)?;
    if let Some(capture) =
        capture.filter(|row| value(row) >= (value(&report.moves[0]) - NOISE).max(0.5))
    {
        return Ok(capture.mv);
    }
    if let Some(mv) = glance.as_ref().and_then(|count| test_of_the_count(board, count, &report)) {
        return Ok(mv);
    }
    let may_concede =
        (board.follows_a_pass() || settled.is_some()) && !clean_up && !awaits_mistakes(board);
    if may_concede && is_worth_under(&report, LOST) {
        return Ok(Move::PASS);
    }
    Ok(pick(board, &report, clean_up))
}

/// Whether the mover would win both with and without the dead stones. To `clean_up`, none of the
/// opponent's may be left.
fn wins_both_counts(board: &Go, clean_up: bool, playouts: u8) -> bool {
    let mover = board.to_move();
    Colour::ahead_by(board.score()) == Some(mover) && {
        let count = judged(board, playouts);
        let is_left = |vertex| {
            count.status(vertex) == Some(Status::Dead) && board.stone_on(vertex) != Some(mover)
        };
        wins(board, &count) && !(clean_up && board.vertices().any(is_left))
    }
}

/// Whether to pass with no search: the game is safe, and either the opponent has passed, or every vertex
/// has an owner and the mover is sure of its own.
fn is_finished(board: &Go, clean_up: bool) -> bool {
    let mover = board.to_move();
    let owners = || {
        board
            .vertices()
            .filter(|_| !board.follows_a_pass())
            .map(|vertex| (vertex, board.owner(vertex)))
    };
    let is_safe = |playouts| {
        let ownership = after_a_pass(board, playouts);
        let holds = |vertex, owner| {
            ownership.share(vertex, owner) >= if owner == mover { SAFE } else { 0.5 }
        };
        ownership.wins(mover) >= SAFE
            && owners().all(|(vertex, owner)| owner.is_some_and(|owner| holds(vertex, owner)))
    };
    owners().all(|(_, owner)| owner.is_some())
        && [GLANCE, COUNT_PLAYOUTS]
            .into_iter()
            .all(|playouts| wins_both_counts(board, clean_up, playouts) && is_safe(playouts))
}

/// The best move, but a pass or a move that is not ordinary only if it is clearly better than any other.
/// With nothing else left, a pass that wins by the count will do.
fn pick(board: &Go, report: &Report<Move>, clean_up: bool) -> Move {
    let (best, pass) = (&report.moves[0], report.moves.iter().find(|row| row.mv == Move::PASS));
    let other = best_ordinary(board, report, |_| true).or(pass).unwrap_or(best);
    let pass_wins = || wins_both_counts(board, clean_up, 4 * GLANCE);
    match (best.mv, other.mv) {
        _ if is_alike(best, other) => other.mv,
        (Move::PASS, _) if value(other) > HOPE && !pass_wins() => other.mv,
        (_, Move::PASS) if other.proof != Some(Proof::Loss) && pass_wins() => other.mv,
        _ => best.mv,
    }
}
