//! When two positions are the same.

use std::hash::{Hash, Hasher};

use pleach::Game;
use pleach_games::go::Go;
use pleach_games::samegame::SameGame;

use crate::position::Position;

/// Positions are equal if they have the same board, mover, rules, score and legal moves, by whatever moves they were
/// reached. In Go, superko may still tell them apart later.
impl PartialEq for Position {
    fn eq(&self, other: &Position) -> bool {
        match (self, other) {
            (Position::Hex(one), Position::Hex(two)) => one == two,
            (Position::Othello(one), Position::Othello(two)) => one == two,
            (Position::Go(one), Position::Go(two)) => {
                of_go(one) == of_go(two) && self.list_moves() == other.list_moves()
            }
            (Position::SameGame(one), Position::SameGame(two)) => of_grid(one) == of_grid(two),
            _ => false,
        }
    }
}

impl Eq for Position {}

impl Hash for Position {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        match self {
            Position::Hex(board) => board.hash(hasher),
            Position::Othello(board) => board.hash(hasher),
            Position::Go(board) => (board.hash(), board.to_move()).hash(hasher),
            Position::SameGame(board) => of_grid(board).hash(hasher),
        }
    }
}

fn of_go(board: &Go) -> impl PartialEq {
    let stones = Vec::from_iter(board.vertices().map(|vertex| board.stone_on(vertex)));
    let rules = (board.rules(), board.ko_rule(), board.komi());
    (stones, rules, board.to_move(), board.turn(), board.follows_a_pass(), board.score())
}

fn of_grid(board: &SameGame) -> impl PartialEq + Hash {
    let blocks = Vec::from_iter((0..board.size().0).map(|column| board.bit_planes(column)));
    (blocks, board.size(), board.points(), board.has_penalty())
}
