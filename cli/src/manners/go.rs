//! Passing and counting in Go.
//!
//! The search counts every stone as alive, as some servers do. People take dead stones off first. So
//! the engine chooses to pass only where both counts give it the game.

use pleach::{Candidate, Game, Report, Streams};
use pleach_games::Colour;
use pleach_games::go::{Go, Move, Ownership};

use super::{Consult, Manners, is_worth_under};
use crate::failure::Failure;
use crate::games::{Board, legal_moves};
use crate::records::points;

const PLAYOUTS: u16 = 512;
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
    /// Black's margin without the dead stones.
    pub margin: f32,
    ownership: Ownership,
}

impl Count {
    pub fn of(board: &Go) -> Count {
        let ownership = board.ownership(PLAYOUTS, &mut Streams::new(board.hash()).take_one());
        let (mut dead, mut cleared) = (Vec::new(), board.clone());
        board.dead_stones(&ownership, |stone| dead.push(stone));
        for &stone in &dead {
            cleared.set_stone(stone, None).expect("a dead stone is on the board");
        }
        Count { dead, margin: cleared.score(), ownership }
    }
}

fn stones(board: &Go, colour: Colour) -> usize {
    points(board.size()).filter(|&(column, row)| board.stone(column, row) == Some(colour)).count()
}

/// The count after a pass, if the mover would win by it and with every stone alive too.
fn winning_count(board: &Go, clean_up: bool) -> Option<Count> {
    let (mover, mut passed) = (board.to_move(), board.clone());
    passed.play(Move::PASS);
    let count = (board.leader() == Some(mover)).then(|| Count::of(&passed))?;
    let wins = if mover == Colour::Black { count.margin > 0.0 } else { count.margin < 0.0 };
    let left_dead = clean_up && count.dead.iter().any(|&stone| board.owner(stone) != Some(mover));
    (wins && !left_dead).then_some(count)
}

/// Whether the mover has nothing to gain or to defend: it owns just the vertices that it is sure of.
fn is_finished(board: &Go, count: &Count) -> bool {
    let mover = board.to_move();
    points(board.size()).map(|(column, row)| Move::at(column, row)).all(|vertex| {
        board.owner(vertex).is_some_and(|owner| {
            count.ownership.share(vertex, owner) >= if owner == mover { SAFE } else { 0.5 }
        })
    })
}

impl Manners for Go {
    const RESIGN: f32 = 0.05;

    fn moves_left(&self) -> u32 {
        (legal_moves(self).len() / 2).max(self.size().pow(2) / 8 + 8) as u32
    }

    fn choose(&self, clean_up: bool, search: Consult<'_, Go>) -> Result<Move, Failure> {
        let (mover, area) = (self.to_move(), self.size().pow(2));
        let is_late = 3 * (stones(self, mover) + stones(self, mover.opponent())) > area;
        let count =
            if is_late || self.follows_a_pass() { winning_count(self, clean_up) } else { None };
        if let Some(count) = &count
            && count.ownership.wins(mover) >= SAFE
            && (self.follows_a_pass() || is_finished(self, count))
        {
            return Ok(Move::PASS);
        }
        // The search would take a pass for a sure win, and look at nothing else.
        let unpassed = (self.follows_a_pass() && self.leader() == Some(mover)).then(|| {
            let mut board = self.clone();
            board.forget_passes();
            board
        });
        let report = search(unpassed)?;
        let concedes = self.follows_a_pass() && !clean_up && !self.must_play_on();
        if concedes && is_worth_under(&report, LOST) {
            return Ok(Move::PASS);
        }
        Ok(pick(self, &report, count.is_some()))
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

/// The best move, but a pass or a stone in an own eye only if it is clearly better than any other.
fn pick(board: &Go, report: &Report<Move>, pass_wins: bool) -> Move {
    let (best, value) = (&report.moves[0], |row: &Candidate<Move>| row.value.unwrap_or(0.5));
    let ranked = || report.moves.iter();
    let ordinary = ranked().find(|row| row.mv != Move::PASS && !board.fills_an_eye(row.mv));
    let other = ordinary.or_else(|| ranked().find(|row| row.mv == Move::PASS)).unwrap_or(best);
    let risky = best.mv == Move::PASS && !pass_wins && value(other) > HOPE;
    let alike = value(other) >= value(best) - ALIKE || best.visits < super::LEAST_PLAYOUTS / 10;
    if risky || alike { other.mv } else { best.mv }
}
