//! A position in a game under way.

use std::rc::Rc;

use pleach::Game;

/// A position, and the legal moves that led to it since it was last set up. Those tell whether the
/// tree of another position holds it.
#[derive(Clone)]
pub struct Line<B: Game> {
    /// Shared by the lines that start from the same set-up.
    origin: Rc<()>,
    moves: Vec<B::Move>,
    board: B,
}

impl<B: Game> Line<B> {
    pub fn new(board: B) -> Self {
        Line { origin: Rc::new(()), moves: Vec::new(), board }
    }

    pub fn board(&self) -> &B {
        &self.board
    }

    pub fn moves(&self) -> &[B::Move] {
        &self.moves
    }

    pub fn play(&mut self, mv: B::Move) {
        self.board.play(mv);
        self.moves.push(mv);
    }

    /// The moves from here to `later`, if that goes on from here.
    pub fn way_to<'a>(&self, later: &'a Line<B>) -> Option<&'a [B::Move]> {
        let related = Rc::ptr_eq(&self.origin, &later.origin);
        later.moves.strip_prefix(&self.moves[..]).filter(|_| related)
    }
}
