//! The searches that the choice of one move may ask for.

use std::marker::PhantomData;

use pleach::Report;

use crate::board::Board;
use crate::error::Error;
use crate::moves::Move;
use crate::position::Position;

/// A value from fewer playouts is no reason to give up.
pub const LEAST_PLAYOUTS: u64 = 500;

pub trait Searches {
    /// Searches the position in hand, or an `other` form of it, for this `share` of the time that is left.
    fn search(&mut self, other: Option<Position>, share: f32) -> Result<&Report<Move>, Error>;

    /// The value of a later position for its mover, by a search that nobody is told of.
    fn probe(&mut self, later: Position) -> Result<Option<f64>, Error>;
}

/// [`Searches`] in the types of one game.
pub struct Consult<'a, B>(&'a mut dyn Searches, PhantomData<B>);

impl<'a, B: Board> Consult<'a, B> {
    pub fn new(searches: &'a mut dyn Searches) -> Self {
        Consult(searches, PhantomData)
    }

    pub fn search(&mut self, other: Option<B>, share: f32) -> Result<Report<B::Move>, Error> {
        let report = self.0.search(other.map(Into::into), share)?;
        Ok(report.map_moves(|mv| mv.try_into().expect("a search has the moves of its game")))
    }

    pub fn probe(&mut self, later: B) -> Result<Option<f64>, Error> {
        self.0.probe(later.into())
    }
}

pub fn is_worth_under<M>(report: &Report<M>, bound: f64) -> bool {
    let playouts: u64 = report.moves.iter().map(|row| row.visits).sum();
    (playouts >= LEAST_PLAYOUTS || report.proof.is_some())
        && report.value.is_some_and(|value| value < bound)
}
