//! Passing and counting in Go.
//!
//! The search counts every stone as alive, as some servers do. People take dead stones off first. So
//! the engine chooses to pass only where both counts give it the game.

use pleach::{Candidate, Game, Proof, Report, Streams};
use pleach_games::Colour;
use pleach_games::go::{Go, Move, Ownership};

use super::{Consult, Manners, is_worth_under, seki};
use crate::failure::Failure;
use crate::games::{Board, ahead_by, legal_moves};
use crate::records::points;

/// The playouts of a count, which take up to 50 ms, and of a glance that says if one is worth making.
const PLAYOUTS: u16 = 256;
const GLANCE: u16 = 16;
/// The share of playouts that makes a game, or a vertex, safe.
const SAFE: f32 = 0.9;
/// Moves whose values differ by less than this are alike.
const ALIKE: f64 = 0.05;
/// Under this value the game is lost, and a pass is answered with a pass.
const LOST: f64 = 0.02;
/// A move of this value is better than any pass into a losing count.
const HOPE: f64 = 0.2;

/// The board as players would count it. The same position always gets the same count.
pub struct Count {
    pub dead: Vec<Move>,
    pub seki: Vec<Move>,
    /// Black's margin without the dead stones.
    pub margin: f32,
    ownership: Ownership,
}

impl Count {
    pub fn of(board: &Go) -> Count {
        Count::by(board, PLAYOUTS)
    }

    fn by(board: &Go, playouts: u16) -> Count {
        let ownership = board.ownership(playouts, &mut Streams::new(board.hash()).take_one());
        let (mut dead, seki, mut cleared) = (Vec::new(), seki::stones(board), board.clone());
        board.dead_stones(&ownership, |stone| dead.push(stone));
        dead.retain(|stone| !seki.contains(stone));
        for &stone in &dead {
            cleared.set_stone(stone, None).expect("a dead stone is on the board");
        }
        Count { dead, seki, margin: cleared.score(), ownership }
    }
}

fn stones(board: &Go, colour: Colour) -> usize {
    points(board.size()).filter(|&(column, row)| board.stone(column, row) == Some(colour)).count()
}

/// The count after a pass, if the mover would win by it and with every stone alive too.
fn winning_count(board: &Go, clean_up: bool, playouts: u16) -> Option<Count> {
    let (mover, mut passed) = (board.to_move(), board.clone());
    passed.play(Move::PASS);
    let count = (board.leader() == Some(mover)).then(|| Count::by(&passed, playouts))?;
    let wins = ahead_by(count.margin) == Some(mover);
    let left_dead = clean_up && count.dead.iter().any(|&stone| board.owner(stone) != Some(mover));
    (wins && !left_dead).then_some(count)
}

/// Whether to pass with no search: the game is safe, and either the opponent has passed, or every vertex
/// has an owner and the mover is sure of its own.
fn is_finished(board: &Go, clean_up: bool) -> bool {
    let mover = board.to_move();
    let owners = || {
        let open = points(board.size()).filter(|_| !board.follows_a_pass());
        open.map(|(column, row)| Move::at(column, row)).map(|vertex| (vertex, board.owner(vertex)))
    };
    let is_safe = |Count { ownership, .. }| {
        let holds = |vertex, owner| {
            ownership.share(vertex, owner) >= if owner == mover { SAFE } else { 0.5 }
        };
        ownership.wins(mover) >= SAFE
            && owners().all(|(vertex, owner)| owner.is_some_and(|owner| holds(vertex, owner)))
    };
    owners().all(|(_, owner)| owner.is_some())
        && [GLANCE, PLAYOUTS]
            .into_iter()
            .all(|playouts| winning_count(board, clean_up, playouts).is_some_and(is_safe))
}

impl Manners for Go {
    const RESIGN: f32 = 0.05;

    fn moves_left(&self) -> u32 {
        (legal_moves(self).len() / 2).max(self.size().pow(2) / 8 + 8) as u32
    }

    fn choose(&self, clean_up: bool, search: Consult<'_, Go>) -> Result<Move, Failure> {
        if is_finished(self, clean_up) {
            return Ok(Move::PASS);
        }
        // The search would take a pass for a sure win, and look at nothing else.
        let unpassed =
            (self.follows_a_pass() && self.leader() == Some(self.to_move())).then(|| {
                let mut board = self.clone();
                board.forget_passes();
                board
            });
        let report = search(unpassed)?;
        let concedes = self.follows_a_pass() && !clean_up && !self.must_play_on();
        if concedes && is_worth_under(&report, LOST) {
            return Ok(Move::PASS);
        }
        Ok(pick(self, &report, clean_up))
    }

    /// White takes a handicap in the hope of Black's mistakes, which need time.
    fn must_play_on(&self) -> bool {
        let [black, white] = [Colour::Black, Colour::White].map(|colour| stones(self, colour));
        self.to_move() == Colour::White
            && black >= white + 2
            && 5 * white < self.size().pow(2)
            && 5 * black < 3 * self.size().pow(2)
    }

    fn agreed_count(&self) -> Option<(Vec<Move>, f32)> {
        let Count { dead, margin, .. } = Count::of(self);
        Some((dead, margin))
    }
}

/// The best move, but a pass or a stone in an own eye only if it is clearly better than any other, and
/// likewise one that spoils a seki. With nothing else left, a pass that wins by the count will do.
fn pick(board: &Go, report: &Report<Move>, clean_up: bool) -> Move {
    let (best, value) = (&report.moves[0], |row: &Candidate<Move>| row.value.unwrap_or(0.5));
    let is_ordinary =
        |mv| mv != Move::PASS && !board.fills_an_eye(mv) && !seki::is_shared_liberty(board, mv);
    let ordinary = report.moves.iter().find(|row| is_ordinary(row.mv));
    let other =
        ordinary.or_else(|| report.moves.iter().find(|row| row.mv == Move::PASS)).unwrap_or(best);
    let alike = match (best.proof, other.proof) {
        (None, None) if best.visits < super::LEAST_PLAYOUTS / 10 => true,
        (Some(Proof::Win), None) | (None, Some(Proof::Loss)) => false,
        _ => value(other) >= value(best) - ALIKE,
    };
    let pass_wins = || winning_count(board, clean_up, GLANCE).is_some();
    match (best.mv, other.mv) {
        _ if alike => other.mv,
        (Move::PASS, _) if value(other) > HOPE && !pass_wins() => other.mv,
        (_, Move::PASS) if other.proof != Some(Proof::Loss) && pass_wins() => other.mv,
        _ => best.mv,
    }
}
