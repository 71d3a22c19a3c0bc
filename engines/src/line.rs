//! A position in a game under way.

use std::sync::Arc;

use pleach::Game;

use crate::error::Error;
use crate::moves::Move;
use crate::position::Position;

/// A game under way: a position, and the moves that have led to it from the start. Those tell a
/// [`Player`](crate::Player) whether its tree holds the position. To take a move back, keep a clone.
#[derive(Clone, Debug)]
pub struct Line {
    /// Shared by the lines that have the same start.
    origin: Arc<()>,
    moves: Vec<Move>,
    position: Position,
}

impl Line {
    /// A game that starts from `position`.
    pub fn new(position: impl Into<Position>) -> Self {
        Line { origin: Arc::new(()), moves: Vec::new(), position: position.into() }
    }

    /// The position now.
    pub fn position(&self) -> &Position {
        &self.position
    }

    /// The moves since the start.
    pub fn moves(&self) -> &[Move] {
        &self.moves
    }

    /// Plays a move, or says why it cannot be played.
    pub fn play(&mut self, mv: Move) -> Result<(), Error> {
        self.position.try_play(mv).map(|()| self.moves.push(mv))
    }

    /// Plays a move that is known to be legal.
    pub(crate) fn push(&mut self, mv: Move) {
        self.position.play(mv);
        self.moves.push(mv);
    }

    /// The moves from here to `later`, if that goes on from here.
    pub(crate) fn way_to<'a>(&self, later: &'a Line) -> Option<&'a [Move]> {
        let related = Arc::ptr_eq(&self.origin, &later.origin);
        later.moves.strip_prefix(&self.moves[..]).filter(|_| related)
    }
}
