//! What both ways of counting ask of a position and of a search.

use std::cell::LazyCell;

use pleach::matches::legal_moves;
use pleach::{Candidate, Game, Proof, Report, Streams};
use pleach_games::Colour;
use pleach_games::go::{Count, Go, Move, Ownership, Rules, Status};

use crate::manners::consult::{LEAST_PLAYOUTS, is_worth_under};

/// The playouts of a glance, which says whether a count is worth making.
pub const GLANCE: u8 = 8;
/// The share of playouts that makes a game, or a vertex, safe.
pub const SAFE: f32 = 0.9;
/// Moves whose values differ by less than this are alike.
const ALIKE: f64 = 0.05;
/// A game is not yet lost at this value.
pub const HOPE: f64 = 0.2;
/// The value that any stone inside a territory may gain, since it leaves playouts less room for blunders.
pub const NOISE: f64 = 0.15;

fn stones(board: &Go, colour: Colour) -> usize {
    board.vertices().filter(|&vertex| board.stone_on(vertex) == Some(colour)).count()
}

/// The count, with dead stones even where the rules know none.
pub fn judged(board: &Go, playouts: u8) -> Count {
    let mut board = board.clone();
    if !board.rules().removes_dead_stones() {
        board.set_rules(Rules::NewZealand);
    }
    board.count(playouts)
}

/// Who gets what in playouts that the opponent starts, after a pass.
pub fn after_a_pass(board: &Go, playouts: u8) -> Ownership {
    let mut passed = board.clone();
    passed.play(Move::PASS);
    passed.ownership(2 * u16::from(playouts), &mut Streams::new(board.hash()).take_one())
}

pub fn wins(board: &Go, count: &Count) -> bool {
    Colour::ahead_by(count.margin()) == Some(board.to_move())
}

/// Whether it is too early to resign. The playouts of a search misread some statuses, so a count that is lost only
/// through those, or not at all, is no reason to give up.
pub fn must_play_on(board: &Go) -> bool {
    awaits_mistakes(board) || {
        let count = judged(board, 3 * GLANCE);
        let is_behind = Colour::ahead_by(count.margin()) == Some(board.to_move().opponent());
        count.leaves_hope(board.to_move()) || (!is_behind && is_late(board, &count))
    }
}

/// White takes a handicap in the hope of Black's mistakes, which need time.
pub fn awaits_mistakes(board: &Go) -> bool {
    let [black, white] = [Colour::Black, Colour::White].map(|colour| stones(board, colour));
    board.to_move() == Colour::White
        && black >= white + 2
        && 5 * white < board.size().pow(2)
        && 5 * black < 3 * board.size().pow(2)
}

/// Whether the borders are drawn, but for a few points.
pub fn is_late(board: &Go, count: &Count) -> bool {
    board.occupied().count() >= board.size() && 6 * count.open_vertices() <= board.size().pow(2)
}

pub fn value(row: &Candidate<Move>) -> f64 {
    row.value.unwrap_or(0.5)
}

/// Whether `other` is as good as the `best` move, for all that the search can tell.
pub fn is_alike(best: &Candidate<Move>, other: &Candidate<Move>) -> bool {
    match (best.proof, other.proof) {
        (None, None) if best.visits < LEAST_PLAYOUTS / 10 => true,
        (Some(Proof::Win), None) | (None, Some(Proof::Loss)) => false,
        _ => value(other) >= value(best) - ALIKE,
    }
}

/// The best move that is `wanted`, and that a person would think of: it fills no eye of the mover's, is
/// no suicide, and spoils no seki.
pub fn best_ordinary<'a>(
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
pub fn captures(board: &Go, count: &Count) -> Vec<Move> {
    let (opponent, mut liberties) = (Some(board.to_move().opponent()), Vec::new());
    for vertex in board.vertices() {
        if count.status(vertex) == Some(Status::Dead) && board.stone_on(vertex) == opponent {
            board.liberties(vertex, |liberty| liberties.push(liberty));
        }
    }
    legal_moves(board).into_iter().filter(|mv| liberties.contains(mv)).collect()
}

/// Where the `count` gives the mover a game that the search finds lost, stones that it calls dead may not
/// be. This move goes on to capture them, so that the board shows who is right. In a seki it is the search
/// that misreads.
pub fn test_of_the_count(board: &Go, count: &Count, report: &Report<Move>) -> Option<Move> {
    let has_seki = || board.vertices().any(|vertex| count.status(vertex) == Some(Status::Seki));
    let is_disputed =
        is_late(board, count) && wins(board, count) && is_worth_under(report, HOPE) && !has_seki();
    let captures = is_disputed.then(|| captures(board, count))?;
    report.moves.iter().map(|row| row.mv).find(|mv| captures.contains(mv))
}

/// The same position, in which the mover must start with one of `moves`.
pub fn only(board: &Go, moves: &[Move]) -> Go {
    let mut narrowed = board.clone();
    for mv in legal_moves(board).into_iter().filter(|mv| !moves.contains(mv)) {
        narrowed.avoid(board.to_move(), mv, 1).expect("a legal move is on the board");
    }
    narrowed
}
