//! Passing, counting and resigning in Go.

mod area;
mod territory;

use std::cell::LazyCell;

use pleach::{Candidate, Game, Proof, Report, Streams};
use pleach_games::Colour;
use pleach_games::go::{Count, Go, Move, Ownership, Rules, Status};

use super::{Consult, Manners, is_worth_under};
use crate::failure::Failure;
use crate::games::{ahead_by, legal_moves};
use crate::records::points;

/// The playouts of a count, which takes about 0.1 s on 19x19, and of a glance that says if one is worth making.
pub const PLAYOUTS: u8 = 100;
const GLANCE: u8 = 8;
/// The share of playouts that makes a game, or a vertex, safe.
const SAFE: f32 = 0.9;
/// Moves whose values differ by less than this are alike.
const ALIKE: f64 = 0.05;
/// A game is not yet lost at this value.
const HOPE: f64 = 0.2;
/// The value that any stone inside a territory may gain, since it leaves playouts less room for blunders.
const NOISE: f64 = 0.15;

pub fn vertices(board: &Go) -> impl Iterator<Item = Move> + use<> {
    points(board.size()).map(|(column, row)| Move::at(column, row))
}

fn stone(board: &Go, vertex: Move) -> Option<Colour> {
    vertex.cell().and_then(|(column, row)| board.stone(column, row))
}

fn stones(board: &Go, colour: Colour) -> usize {
    vertices(board).filter(|&vertex| stone(board, vertex) == Some(colour)).count()
}

fn all_stones(board: &Go) -> usize {
    stones(board, Colour::Black) + stones(board, Colour::White)
}

/// The count, with dead stones even where the rules know none.
fn judged(board: &Go, playouts: u8) -> Count {
    let mut board = board.clone();
    if !board.rules().removes_dead_stones() {
        board.set_rules(Rules::NewZealand);
    }
    board.count(playouts)
}

/// Who gets what in playouts that the opponent starts, after a pass.
fn after_a_pass(board: &Go, playouts: u8) -> Ownership {
    let mut passed = board.clone();
    passed.play(Move::PASS);
    passed.ownership(2 * u16::from(playouts), &mut Streams::new(board.hash()).take_one())
}

fn wins(board: &Go, count: &Count) -> bool {
    ahead_by(count.margin()) == Some(board.to_move())
}

impl Manners for Go {
    const RESIGN: f32 = 0.05;
    const IS_COUNTED_BY_AGREEMENT: bool = true;

    fn moves_left(&self) -> u32 {
        (legal_moves(self).len() / 2).max(self.size().pow(2) / 8 + 8) as u32
    }

    fn choose(&self, clean_up: bool, search: &mut dyn Consult<Go>) -> Result<Move, Failure> {
        if !legal_moves(self).contains(&Move::PASS) {
            Ok(search.search(None, 1.0)?.moves[0].mv)
        } else if self.rules().counts_territory() && !clean_up {
            territory::choose(self, search)
        } else {
            area::choose(self, clean_up, search)
        }
    }

    /// The playouts of a search misread some statuses, so a count that is lost only through those, or not
    /// at all, is no reason to give up.
    fn must_play_on(&self) -> bool {
        awaits_mistakes(self) || {
            let count = judged(self, 3 * GLANCE);
            let is_behind = ahead_by(count.margin()) == Some(self.to_move().opponent());
            count.leaves_hope(self.to_move()) || (!is_behind && is_late(self, &count))
        }
    }

    fn agreed_count(&self) -> Option<(Vec<Move>, f32)> {
        let count = self.count(PLAYOUTS);
        let dead = vertices(self).filter(|&vertex| count.status(vertex) == Some(Status::Dead));
        Some((dead.collect(), count.margin()))
    }
}

/// White takes a handicap in the hope of Black's mistakes, which need time.
fn awaits_mistakes(board: &Go) -> bool {
    let [black, white] = [Colour::Black, Colour::White].map(|colour| stones(board, colour));
    board.to_move() == Colour::White
        && black >= white + 2
        && 5 * white < board.size().pow(2)
        && 5 * black < 3 * board.size().pow(2)
}

/// Whether the borders are drawn, but for a few points.
fn is_late(board: &Go, count: &Count) -> bool {
    all_stones(board) >= board.size() && 6 * count.open_vertices() <= board.size().pow(2)
}

fn value(row: &Candidate<Move>) -> f64 {
    row.value.unwrap_or(0.5)
}

/// Whether `other` is as good as the `best` move, for all that the search can tell.
fn is_alike(best: &Candidate<Move>, other: &Candidate<Move>) -> bool {
    match (best.proof, other.proof) {
        (None, None) if best.visits < super::LEAST_PLAYOUTS / 10 => true,
        (Some(Proof::Win), None) | (None, Some(Proof::Loss)) => false,
        _ => value(other) >= value(best) - ALIKE,
    }
}

/// The best move that is `wanted`, and that a person would think of: it fills no eye of the mover's, is
/// no suicide, and spoils no seki.
fn best_ordinary<'a>(
    board: &Go,
    report: &'a Report<Move>,
    wanted: impl Fn(Move) -> bool,
) -> Option<&'a Candidate<Move>> {
    let count = LazyCell::new(|| board.count(2 * GLANCE));
    let is_ordinary = |mv| {
        let (mut after, mut liberties) = (board.clone(), 0);
        after.play(mv);
        after.liberties(mv, |_| liberties += 1);
        // Only a self-atari, or a false eye that leaves two liberties, is worth a count.
        let is_suspect =
            liberties == 1 || (liberties == 2 && board.owner(mv) == Some(board.to_move()));
        !board.fills_an_eye(mv) && liberties > 0 && !(is_suspect && count.is_beside_seki(mv))
    };
    report.moves.iter().find(|row| row.mv != Move::PASS && wanted(row.mv) && is_ordinary(row.mv))
}

/// The legal moves that take a liberty from a dead stone of the opponent's.
fn captures(board: &Go, count: &Count) -> Vec<Move> {
    let (opponent, mut liberties) = (Some(board.to_move().opponent()), Vec::new());
    for vertex in vertices(board) {
        if count.status(vertex) == Some(Status::Dead) && stone(board, vertex) == opponent {
            board.liberties(vertex, |liberty| liberties.push(liberty));
        }
    }
    legal_moves(board).into_iter().filter(|mv| liberties.contains(mv)).collect()
}

/// Where the `count` gives the mover a game that the search finds lost, stones that it calls dead may not
/// be. This move goes on to capture them, so that the board shows who is right. In a seki it is the search
/// that misreads.
fn test_of_the_count(board: &Go, count: &Count, report: &Report<Move>) -> Option<Move> {
    let has_seki = || vertices(board).any(|vertex| count.status(vertex) == Some(Status::Seki));
    let is_disputed =
        is_late(board, count) && wins(board, count) && is_worth_under(report, HOPE) && !has_seki();
    let captures = is_disputed.then(|| captures(board, count))?;
    report.moves.iter().map(|row| row.mv).find(|mv| captures.contains(mv))
}

/// The same position, in which the mover must start with one of `moves`.
fn only(board: &Go, moves: &[Move]) -> Go {
    let mut narrowed = board.clone();
    for mv in legal_moves(board).into_iter().filter(|mv| !moves.contains(mv)) {
        narrowed.avoid(board.to_move(), mv, 1).expect("a legal move is on the board");
    }
    narrowed
}
