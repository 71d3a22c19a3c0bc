//! A tuned search of any of the games.

use std::fmt;
use std::time::Duration;

use pleach::cluster::{Cluster, Gains, Sharing};
use pleach::{Branch, Builder, Limits, Report, Search, random_seed};

use crate::error::Error;
use crate::moves::Move;
use crate::options::Options;
use crate::position::{Position, on_board};
use crate::search::{BoardSearch, Searched};
use crate::tuning::Tuning;

/// A [`Search`] of one of the games, with the policy, playouts and numbers that are best for that game. With one
/// thread, and the same seed and playouts, it finds what `pleach search` does.
///
/// ```
/// use pleach_engines::games::othello::Othello;
/// use pleach_engines::{Engine, Limits};
///
/// let mut engine = Engine::new(Othello::new())?;
/// let best = engine.run(Limits::new().playouts(5000))?.best_move().ok_or("the game is over")?;
/// engine.advance(&[best])?; // Keeps what it knows of the new position.
/// println!("{}", engine.position());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// To play whole games against people, use a [`Player`](crate::Player), which also knows when to pass and resign.
///
/// Where Go's rules count territory, the search [plays on](pleach_games::go::Go::with_encore) after two passes, to settle what is dead.
/// So a main line, and the engine's own [position](Engine::position), may go on where the game would be over.
pub struct Engine {
    search: Box<dyn BoardSearch>,
    seed: u64,
}

impl Engine {
    /// A search of `position`, on all cores.
    pub fn new(position: impl Into<Position>) -> Result<Engine, Error> {
        Engine::with_options(position, &Options::new())
    }

    /// A search of `position` with these `options`.
    pub fn with_options(position: impl Into<Position>, options: &Options) -> Result<Engine, Error> {
        fn build(position: Position, options: &Options) -> Result<Engine, Error> {
            let tuning = Tuning::of(position.kind(), options)?;
            on_board!(position, board => Engine::build(Search::builder(board.for_search()), options, &tuning))
        }
        build(position.into(), options)
    }

    pub(crate) fn build<B: Searched>(
        builder: Builder<B>,
        options: &Options,
        tuning: &Tuning,
    ) -> Result<Engine, Error> {
        let seed = options.seed.unwrap_or_else(random_seed);
        Ok(Engine { search: B::build(builder.seed(seed), options, tuning)?, seed })
    }

    /// Searches until a limit is reached. Another run goes on with the same tree.
    pub fn run(&mut self, limits: Limits) -> Result<Report<Move>, Error> {
        self.run_with_progress(limits, Duration::MAX, |_| ())
    }

    /// Like [`run`](Engine::run), and passes a report to `progress` each `period`, on the calling thread.
    pub fn run_with_progress(
        &mut self,
        limits: Limits,
        period: Duration,
        mut progress: impl FnMut(&Report<Move>),
    ) -> Result<Report<Move>, Error> {
        self.search.run(None, limits, period, &mut progress)
    }

    /// The same, [together with the other ranks](Cluster::run) of a cluster. Each needs its own
    /// [rank](Options::rank).
    pub fn run_in(
        &mut self,
        cluster: &mut Cluster<'_>,
        sharing: Sharing,
        limits: Limits,
        period: Duration,
        mut progress: impl FnMut(&Report<Move>),
    ) -> Result<Report<Move>, Error> {
        self.search.run(Some((cluster, sharing)), limits, period, &mut progress)
    }

    /// Plays `moves` at the root, and keeps what has been searched of the position that they lead to. If one is
    /// illegal, nothing has changed.
    pub fn advance(&mut self, moves: &[Move]) -> Result<(), Error> {
        self.search.advance(moves)
    }

    /// A generous estimate of the time that [`advance`](Engine::advance) would take now.
    pub fn advance_time(&self) -> Duration {
        self.search.advance_time()
    }

    /// Forgets all that was searched, and starts again from a `position` of the same game.
    pub fn restart(&mut self, position: impl Into<Position>) -> Result<(), Error> {
        self.search.restart(position.into())
    }

    /// The position at the root.
    pub fn position(&self) -> Position {
        self.search.position()
    }

    /// The [nodes of the tree](pleach::Walk) that are at most `max_depth` moves from the root and have at least
    /// `min_visits`, each before its children.
    pub fn walk(&self, max_depth: u32, min_visits: u64) -> impl Iterator<Item = Branch<Position>> {
        self.search.walk(max_depth, min_visits)
    }

    /// For a puzzle: the moves of the best whole game from the root that any playout found, or else of a new
    /// playout. For the other games, none.
    pub fn solution(&self) -> Vec<Move> {
        self.search.solution(self.seed)
    }

    /// See [`Search::gains`].
    pub fn gains(&mut self, sharing: Sharing) -> Gains {
        self.search.gains(sharing)
    }

    /// See [`Search::absorb`].
    pub fn absorb(&mut self, all: &Gains, sharing: Sharing) {
        self.search.absorb(all, sharing);
    }
}

impl fmt::Debug for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Engine");
        fields
            .field("game", &self.position().title())
            .field("seed", &self.seed)
            .finish_non_exhaustive()
    }
}
