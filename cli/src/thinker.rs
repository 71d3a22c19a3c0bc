//! A search that follows a game from move to move.

use std::time::{Duration, Instant};

use pleach::{Limits, Report};

use crate::args::SearchFlags;
use crate::engine::{Engine, Progress};
use crate::failure::Failure;
use crate::games::Board;
use crate::job;
use crate::line::Line;

/// The limits of one move. Its time runs from `since`, and so includes moving the tree.
#[derive(Clone)]
pub struct Budget {
    pub limits: Limits,
    pub time: Option<Duration>,
    pub since: Instant,
}

impl Budget {
    /// The limits of `flags`, from now.
    pub fn of(flags: &SearchFlags) -> Budget {
        Budget { limits: flags.limits(), time: flags.time(), since: Instant::now() }
    }

    pub fn with(self, change: impl FnOnce(Limits) -> Limits) -> Budget {
        Budget { limits: change(self.limits), ..self }
    }

    /// The same limits, with this share of the time that is left.
    pub fn share(&self, share: f32) -> Budget {
        let spared = self.left().unwrap_or_default().mul_f32(1.0 - share);
        Budget {
            time: self.time.map(|time| time.saturating_sub(spared).max(time / 4)),
            ..self.clone()
        }
    }

    fn left(&self) -> Option<Duration> {
        // However late it is, a move is worth a moment's search.
        let least = |time: Duration| (time / 4).min(Duration::from_millis(2));
        self.time.map(|time| time.saturating_sub(self.since.elapsed()).max(least(time)))
    }
}

pub struct Thinker<'a, B: Board> {
    flags: &'a SearchFlags,
    seed: u64,
    keep_tree: bool,
    side_lines: usize,
    /// The search, and the position at its root.
    search: Option<(Box<dyn Engine<B>>, Line<B>)>,
}

impl<'a, B: Board> Thinker<'a, B> {
    pub fn new(flags: &'a SearchFlags, seed: u64, keep_tree: bool, side_lines: usize) -> Self {
        Thinker { flags, seed, keep_tree, side_lines, search: None }
    }

    /// Moves the root to `line`. The tree is kept if it holds that position, and there is `time`.
    pub fn follow(
        &mut self,
        line: &Line<B>,
        time: Option<Duration>,
    ) -> Result<&mut dyn Engine<B>, Failure> {
        let board = line.board();
        // A GPU's kernel is for one size, and a puzzle's best game for one start.
        let reusable = |(_, root): &(_, Line<B>)| {
            root.board().dimensions() == board.dimensions() && !board.is_puzzle()
        };
        let engine = if let Some((mut engine, root)) = self.search.take().filter(reusable) {
            let affordable = time.is_none_or(|time| engine.advance_time() <= time);
            match root.way_to(line).filter(|way| self.keep_tree && (affordable || way.is_empty())) {
                Some(way) => engine.advance(way)?,
                None => engine.restart(board.clone())?,
            }
            engine
        } else {
            job::build(self.flags, board.clone(), self.seed, self.side_lines)?
        };
        Ok(&mut *self.search.insert((engine, line.clone())).0)
    }

    pub fn think(
        &mut self,
        line: &Line<B>,
        budget: &Budget,
        progress: Progress<'_, B::Move>,
    ) -> Result<Report<B::Move>, Failure> {
        let engine = self.follow(line, budget.left())?;
        let limits = budget.left().into_iter().fold(budget.limits.clone(), Limits::time);
        engine.run_with_progress(limits, progress)
    }

    /// For a puzzle: the moves of the best whole game that the last search found.
    pub fn solution(&self) -> Result<Vec<B::Move>, Failure> {
        self.search.as_ref().map_or(Ok(Vec::new()), |(engine, _)| engine.solution(self.seed))
    }
}
