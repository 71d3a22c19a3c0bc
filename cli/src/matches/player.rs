//! One side of a game.

use std::time::Duration;

use pleach::StopHandle;
use pleach_games::Colour;

use crate::args::SearchFlags;
use crate::failure::Failure;
use crate::games::Board;
use crate::line::Line;
use crate::manners::decide;
use crate::records::Ending;
use crate::thinker::{Budget, Thinker};

/// Why a side does not go on.
pub enum Halt {
    /// It has lost the game.
    Loses(Ending),
    /// Ctrl-C: the game does not count.
    Interrupted,
    /// The match cannot go on.
    Failed(Failure),
}

impl<E: Into<Failure>> From<E> for Halt {
    fn from(error: E) -> Halt {
        Halt::Failed(error.into())
    }
}

pub trait Player<B: Board> {
    /// Starts a game from `board`.
    fn begin(&mut self, board: &B, seed: u64) -> Result<(), Halt>;
    /// Chooses a legal move in `board`.
    fn choose(&mut self, board: &B) -> Result<B::Move, Halt>;
    /// Hears of a move that it did not choose, which led to `board`.
    fn hear(&mut self, mover: Colour, mv: B::Move, board: &B) -> Result<(), Halt>;
}

/// A search of our own.
pub struct Searcher<'a, B: Board> {
    flags: &'a SearchFlags,
    keep_tree: bool,
    stop: &'a StopHandle,
    game: Option<(Thinker<'a, B>, Line<B>)>,
}

impl<'a, B: Board> Searcher<'a, B> {
    pub fn new(flags: &'a SearchFlags, keep_tree: bool, stop: &'a StopHandle) -> Self {
        Searcher { flags, keep_tree, stop, game: None }
    }

    /// The moves of the best whole game of a puzzle that one search finds.
    pub fn solve(&self, board: &B, seed: u64) -> Result<Vec<B::Move>, Halt> {
        let mut engine = self.flags.build(board.clone(), seed)?;
        engine.run(self.flags.limits().stop_handle(self.stop.clone()))?;
        if self.stop.is_stopped() { Err(Halt::Interrupted) } else { Ok(engine.solution(seed)?) }
    }
}

impl<B: Board> Player<B> for Searcher<'_, B> {
    fn begin(&mut self, board: &B, seed: u64) -> Result<(), Halt> {
        let thinker = Thinker::new(self.flags, seed, self.keep_tree, 0);
        let (thinker, line) = self.game.insert((thinker, Line::new(board.clone())));
        Ok(thinker.follow(line, None).map(drop)?)
    }

    fn choose(&mut self, _: &B) -> Result<B::Move, Halt> {
        let (thinker, line) = self.game.as_mut().expect("the game has begun");
        let budget = Budget::of(self.flags).with(|limits| limits.stop_handle(self.stop.clone()));
        let unheard = (Duration::MAX, &mut (|_: &_| ()) as &mut dyn FnMut(&_));
        // The search's own choice could be a pass into a count that it loses.
        let mv = if B::IS_COUNTED_BY_AGREEMENT {
            Some(decide(thinker, line, &budget, (0.0, false), unheard)?.mv)
        } else {
            thinker.think(line, &budget, unheard)?.best_move()
        };
        mv.filter(|_| !self.stop.is_stopped()).inspect(|&mv| line.play(mv)).ok_or(Halt::Interrupted)
    }

    fn hear(&mut self, _: Colour, mv: B::Move, _: &B) -> Result<(), Halt> {
        self.game.as_mut().expect("the game has begun").1.play(mv);
        Ok(())
    }
}
