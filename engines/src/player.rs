//! An engine that follows a game from move to move.

use std::fmt;
use std::time::Duration;

use pleach::{Limits, Report};

use crate::backend::{Backend, Progress, Source, one_engine};
use crate::budget::Budget;
use crate::error::Error;
use crate::line::Line;
use crate::manners::{self, Searches};
use crate::moves::Move;
use crate::options::Options;
use crate::position::Position;

/// Plays whole games as people expect: it passes and counts in Go, swaps and finishes a won game in Hex, and knows
/// when to resign. It keeps its tree from move to move.
///
/// ```
/// use pleach_engines::games::hex::Hex;
/// use pleach_engines::{Limits, Line, Options, Player};
///
/// let (mut game, mut player) = (Line::new(Hex::new(5)?), Player::new(Options::new()));
/// while !game.position().is_over() {
///     let decision = player.choose(&game, Limits::new().playouts(500))?;
///     game.play(decision.mv)?;
/// }
/// println!("{:?} has won", game.position().winner());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[must_use]
pub struct Player {
    pub(crate) options: Options,
    source: Source,
    keeps_tree: bool,
    pub(crate) resign: Option<f32>,
    /// The search, and the position at its root.
    search: Option<(Box<dyn Backend>, Line)>,
}

/// What a [`Player`] has chosen.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Choice {
    /// The move to play. It is legal even if the player would rather resign.
    pub mv: Move,
    /// The search behind it, if it needed one.
    pub report: Option<Report<Move>>,
    /// Whether the player would rather resign.
    pub resigns: bool,
}

impl Player {
    /// A player whose engines have these `options`. It builds one when it first sees a game.
    pub fn new(options: Options) -> Player {
        Player { options, source: one_engine(), keeps_tree: true, resign: None, search: None }
    }

    /// Whether what was searched for one move is kept for the next, as by default.
    pub fn keep_tree(mut self, on: bool) -> Player {
        self.keeps_tree = on;
        self
    }

    /// The value under which it resigns; at 0 it never does. The default is 0.05 in Go, and 0 in the other games.
    pub fn resign(mut self, value: impl Into<Option<f32>>) -> Player {
        self.resign = value.into();
        self
    }

    /// Has it search with something other than one engine.
    #[doc(hidden)]
    pub fn source(mut self, source: Source) -> Player {
        self.source = source;
        self
    }

    /// A player of the same kind, with this seed and no tree.
    pub(crate) fn reseeded(&self, seed: u64) -> Player {
        Player {
            options: self.options.clone().seed(seed),
            source: self.source.clone(),
            search: None,
            ..*self
        }
    }

    /// Gets ready to choose in `game`, so that no time of the move goes on that, and bad options show now.
    pub fn prepare(&mut self, game: &Line) -> Result<(), Error> {
        self.follow(game, None).map(drop)
    }

    /// Chooses the move in a `game` that is not over. A time limit is for the whole choice, and a playout limit
    /// for each of its searches: Go may need two.
    pub fn choose(&mut self, game: &Line, limits: Limits) -> Result<Choice, Error> {
        self.choose_with_progress(game, limits, Duration::MAX, |_| ())
    }

    /// Like [`choose`](Player::choose), and passes a report to `progress` each `period`.
    pub fn choose_with_progress(
        &mut self,
        game: &Line,
        limits: Limits,
        period: Duration,
        mut progress: impl FnMut(&Report<Move>),
    ) -> Result<Choice, Error> {
        self.decide(game, &Budget::from_now(limits), false, (period, &mut progress))
    }

    /// For a puzzle: the moves of the best whole game that the last search found.
    #[doc(hidden)]
    pub fn solution(&self) -> Result<Vec<Move>, Error> {
        self.search.as_ref().map_or(Ok(Vec::new()), |(backend, _)| backend.solution())
    }

    /// To `clean_up`, it does not pass in Go while the opponent has dead stones.
    pub(crate) fn decide(
        &mut self,
        line: &Line,
        budget: &Budget,
        clean_up: bool,
        (period, progress): Progress<'_>,
    ) -> Result<Choice, Error> {
        if line.position().is_over() {
            return Err(Error::invalid("the game is over, so there is no move to choose"));
        }
        let resign = self.resign;
        let mut searches =
            Deliberation { player: self, line, budget, progress: (period, progress), report: None };
        let (mv, report) =
            (manners::choose(line.position(), clean_up, &mut searches)?, searches.report);
        let resigns =
            report.as_ref().is_some_and(|report| manners::resigns(line.position(), report, resign));
        Ok(Choice { mv, report, resigns })
    }

    /// One search of `line`.
    pub(crate) fn think(
        &mut self,
        line: &Line,
        budget: &Budget,
        progress: Progress<'_>,
    ) -> Result<Report<Move>, Error> {
        self.follow(line, budget.left())?.search(budget.limits_now(), progress)
    }

    /// Moves the root to `line`. The tree is kept if it holds that position, and there is `time`.
    pub(crate) fn follow(
        &mut self,
        line: &Line,
        time: Option<Duration>,
    ) -> Result<&mut dyn Backend, Error> {
        let position = line.position();
        // A GPU's kernel is for one size, and a puzzle's tree would hold better games than its playouts have kept.
        let reusable = |(_, root): &(_, Line)| {
            let shape = |position: &Position| (position.kind(), position.dimensions());
            shape(root.position()) == shape(position) && !position.kind().is_puzzle()
        };
        let backend = if let Some((mut backend, root)) = self.search.take().filter(reusable) {
            let affordable = time.is_none_or(|time| backend.engine().advance_time() <= time);
            match root.way_to(line).filter(|way| self.keeps_tree && (affordable || way.is_empty()))
            {
                Some(way) => backend.advance(way)?,
                None => backend.restart(position.clone())?,
            }
            backend
        } else {
            (self.source)(position.clone(), &self.options)?
        };
        Ok(&mut *self.search.insert((backend, line.clone())).0)
    }
}

impl fmt::Debug for Player {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Player").field("options", &self.options).finish_non_exhaustive()
    }
}

/// The choice of one move.
struct Deliberation<'a> {
    player: &'a mut Player,
    line: &'a Line,
    budget: &'a Budget,
    progress: Progress<'a>,
    /// The latest search of the position in hand.
    report: Option<Report<Move>>,
}

impl Searches for Deliberation<'_> {
    fn search(&mut self, other: Option<Position>, share: f32) -> Result<&Report<Move>, Error> {
        let (other, (period, progress)) = (other.map(Line::new), &mut self.progress);
        let line = other.as_ref().unwrap_or(self.line);
        let found = self.player.think(line, &self.budget.share(share), (*period, *progress))?;
        Ok(self.report.insert(found))
    }

    fn probe(&mut self, later: Position) -> Result<Option<f64>, Error> {
        Ok(self.player.think(&Line::new(later), self.budget, (Duration::MAX, &mut |_| ()))?.value)
    }
}
