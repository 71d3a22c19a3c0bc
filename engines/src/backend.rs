//! What a player searches with. The program puts the ranks of a cluster here, in place of one engine.

use std::sync::Arc;
use std::time::Duration;

use pleach::{Limits, Report};

use crate::engine::Engine;
use crate::error::Error;
use crate::moves::Move;
use crate::options::Options;
use crate::position::Position;

/// How often a search is to report while it runs, and to whom.
pub type Progress<'a> = (Duration, &'a mut dyn FnMut(&Report<Move>));

/// Makes the backend for a position.
pub type Source = Arc<dyn Fn(Position, &Options) -> Result<Box<dyn Backend>, Error> + Send + Sync>;

/// One engine, or several that work as one. [`Engine`] says what each method does.
#[doc(hidden)]
pub trait Backend: Send {
    fn search(&mut self, limits: Limits, progress: Progress<'_>) -> Result<Report<Move>, Error>;
    fn restart(&mut self, position: Position) -> Result<(), Error>;
    fn advance(&mut self, moves: &[Move]) -> Result<(), Error>;
    fn solution(&self) -> Result<Vec<Move>, Error>;

    /// The engine whose tree stands for all.
    fn engine(&self) -> &Engine;
}

pub(crate) fn one_engine() -> Source {
    Arc::new(|position, options| Ok(Box::new(Engine::with_options(position, options)?)))
}

impl Backend for Engine {
    fn search(
        &mut self,
        limits: Limits,
        (period, progress): Progress<'_>,
    ) -> Result<Report<Move>, Error> {
        self.run_with_progress(limits, period, progress)
    }

    fn restart(&mut self, position: Position) -> Result<(), Error> {
        Engine::restart(self, position)
    }

    fn advance(&mut self, moves: &[Move]) -> Result<(), Error> {
        Engine::advance(self, moves)
    }

    fn solution(&self) -> Result<Vec<Move>, Error> {
        Ok(Engine::solution(self))
    }

    fn engine(&self) -> &Engine {
        self
    }
}
