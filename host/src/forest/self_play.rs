//! A forest in which each tree plays whole games, and begins the next at once.

use std::fmt;

use super::grove::Course;
use super::ledger::Ledger;
use super::planes::Planes;
use super::plot::{Plot, Room, stream};
use super::record::Record;
use super::world::World;
use super::{Decision, Episode, Forest, ForestBuilder, ForestError, Observations, Totals};
use crate::{
    Cause, Error, Move, Observe, Policy, StopHandle, Temperature, TreeError, Turn, random_outcome,
};

/// Games of a network against itself, for training it. [`ForestBuilder::self_play`] makes one.
///
/// Each tree plays a game, and is kept from move to move. When that ends it begins the next, so batches stay full. Games are
/// numbered as they begin, and given out in that order, so short ones are not favoured. While the network stays the same, a
/// game depends only on the seed and its number.
///
/// ```
/// use pleach::Forest;
/// use pleach_games::hex::Hex;
///
/// let mut play = Forest::builder([Hex::new(5)?; 64]).seed(1).self_play(16)?;
/// let episodes = play.run(100, |batch| {
///     batch.values.fill(0.0); // The network goes here.
///     Ok(())
/// })?;
/// assert_eq!(episodes.len(), 100);
/// let last = episodes[0].samples.last().ok_or("a game has moves")?;
/// assert_eq!(last.outcome, 1.0); // In Hex, the last move wins.
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct SelfPlay<G: Observe + Send> {
    forest: Forest<G>,
    terms: Terms<G>,
}

/// All that a thread needs to move its games on.
struct Terms<G> {
    starts: Vec<G>,
    seed: u64,
    room: Room,
    playouts: u64,
    sampled: (Temperature, usize),
    max_moves: usize,
    stop: StopHandle,
    ledger: Ledger<Box<Record>>,
}

impl<G: Observe + Send + Sync> ForestBuilder<G> {
    /// [Builds](ForestBuilder::build) a forest that plays games, with so many `playouts` for each move. There are as many games at
    /// a time as roots, and the games start from those in turn.
    pub fn self_play(&self, playouts: u64) -> Result<SelfPlay<G>, Error> {
        let mut forest = self.build()?;
        forest.expect(1, playouts);
        if self.roots.iter().any(|root| root.turn() == Turn::Over) {
            return Err(Error::Unsuited("self-play cannot start from a game that is over"));
        }
        let terms = Terms {
            starts: self.roots.clone(),
            seed: forest.seed,
            room: forest.room(),
            playouts,
            sampled: (Temperature::new(1.0)?, 30),
            max_moves: self.roots[0].playout_limit().max(crate::defaults::LONG_GAME) as usize,
            stop: StopHandle::new(),
            ledger: Ledger::new(),
        };
        let mut play = SelfPlay { forest, terms };
        play.limit_games(u64::MAX);
        Ok(play)
    }
}

impl<G: Observe + Send + Sync> SelfPlay<G> {
    /// Under PUCT, the first `moves` choices of a game are drawn at this `temperature`, and the later ones are the most visited. The
    /// default is 30 at 1. Gumbel draws its own.
    #[must_use]
    pub fn temperature(mut self, temperature: Temperature, moves: usize) -> Self {
        self.terms.sampled = (temperature, moves);
        self
    }

    /// Cuts a game short after so many `moves`, and takes its [rewards](crate::Game::rewards) as they stand. The default is
    /// 10,000, or the game's [playout limit](crate::Game::playout_limit) if that is more.
    #[must_use]
    pub fn max_moves(mut self, moves: usize) -> Self {
        self.terms.max_moves = moves;
        self
    }

    /// Once `handle` is stopped, a run ends after the batch in hand. It may then return fewer games than were wanted. Give
    /// a new handle to go on.
    pub fn set_stop_handle(&mut self, handle: StopHandle) {
        self.terms.stop = handle;
    }

    /// Begins no more than so many `games` in all, the earlier ones included. There is no limit at first.
    ///
    /// Raise it for each new network, if no game may be played by two. Batches then thin out as the last games end.
    pub fn limit_games(&mut self, games: u64) {
        self.terms.ledger.set_limit(games);
        for grove in &mut self.forest.groves {
            (0..grove.plots.len()).for_each(|index| grove.wake(index));
        }
    }

    /// Plays until the next `games` have ended, and returns them. Later games go on meanwhile, and are resumed by the next run.
    ///
    /// `evaluate` is called as in [`Forest::run`](Forest#method.run). After an error or a panic, run it again. No game is lost
    /// to a bad answer or to `evaluate`. A game is dropped, and its number skipped, if it breaks its contract or fills its tree.
    pub fn run(
        &mut self,
        games: usize,
        mut evaluate: impl FnMut(Observations<'_, G>) -> Result<(), Cause> + Send,
    ) -> Result<Vec<Episode<G>>, Error> {
        let forest = &mut self.forest;
        self.terms
            .until(games, |course| forest.drive(course, &mut |sheet| evaluate(sheet.lend())))?;
        Ok(self.take(games))
    }

    /// Like [`run`](SelfPlay::run), for a network that must stay on this thread. `progress` is called as in
    /// [`Forest::run_here`](Forest#method.run_here), with how many of the `games` can be given out so far.
    ///
    /// It leaves them to be [taken](SelfPlay::take), so that after a stop they can wait for the rest.
    pub fn run_here(
        &mut self,
        games: usize,
        mut evaluate: impl FnMut(Observations<'_, G>) -> Result<(), Cause>,
        mut progress: impl FnMut(usize),
    ) -> Result<(), Error> {
        let (forest, terms) = (&mut self.forest, &self.terms);
        let progress = &mut |_| progress(terms.ledger.ready().min(games));
        terms.until(games, |course| {
            forest.drive_here(course, &mut |sheet| evaluate(sheet.lend()), progress)
        })
    }

    /// For a loop of your own: the next batch, or `None` once the next `games` can be [taken](SelfPlay::take), or after a stop,
    /// or if the limit allows no more. Answer it, and then call [`tell`](SelfPlay::tell).
    pub fn ask(&mut self, games: usize) -> Result<Option<Observations<'_, G>>, Error> {
        let forest = &mut self.forest;
        Ok(self.terms.until(games, |course| forest.next_sheet(course))?.map(Planes::lend))
    }

    /// See [`Forest::tell`].
    pub fn tell(&mut self) -> Result<(), Error> {
        self.forest.tell()
    }

    /// Up to so many of the next `games`, as far as they have all ended.
    pub fn take(&mut self, games: usize) -> Vec<Episode<G>> {
        let replay = |record: Box<Record>| {
            let start = self.terms.start(record.number).detached();
            record.replay(start)
        };
        self.terms.ledger.take(games).into_iter().map(replay).collect()
    }

    /// The forest, to read the games that are going on.
    pub fn forest(&self) -> &Forest<G> {
        &self.forest
    }

    /// What it has done so far.
    pub fn totals(&self) -> Totals {
        self.forest.totals()
    }
}

impl<G: Observe + Send + Sync> Terms<G> {
    /// Does the `work` on a course that stops once the next `games` have ended.
    fn until<T>(&self, games: usize, work: impl FnOnce(&Course<'_, G>) -> T) -> T {
        let stop = &|| self.stop.is_stopped() || self.ledger.ready() >= games;
        work(&Course { stop, keeper: &|plot| self.move_on(plot), in_step: false })
    }

    fn start(&self, number: u64) -> &G {
        &self.starts[(number % self.starts.len() as u64) as usize]
    }

    /// Takes the next step in the game of a tree that is not searching. Returns false if it has none, and may begin none.
    fn move_on(&self, plot: &mut Plot<G>) -> Result<bool, ForestError> {
        let Some(record) = &plot.own else {
            let Some(number) = self.ledger.begin() else { return Ok(false) };
            // If the restart fails or panics, this game is dropped.
            plot.own = Some(Box::new(Record { number, codes: Vec::new(), searches: Vec::new() }));
            plot.has_failed = true;
            plot.restart(self.start(number))?;
            plot.rng = stream(self.seed, number);
            self.search_if_due(plot);
            return Ok(true);
        };
        let (number, choices, position) =
            (record.number, record.searches.len(), plot.tree.position());
        if plot.has_failed || record.codes.len() >= self.max_moves || position.turn() == Turn::Over
        {
            self.ledger.end(number, plot.own.take().filter(|_| !plot.has_failed));
            return Ok(true);
        }
        let (mv, search) = if position.turn() == Turn::Chance {
            (random_outcome(position, &mut plot.rng)?, None)
        } else {
            let Decision { weights, value, .. } = plot.decision(self.room.actions);
            (
                self.choose(plot, choices).ok_or(TreeError::NoMoves)?,
                value.map(|value| (weights, value)),
            )
        };
        G::advance_in(plot, mv, self.room)?;
        let record = plot.own.as_mut().expect("it was just read");
        record.codes.push(mv.encode());
        record.searches.extend(search);
        self.search_if_due(plot);
        Ok(true)
    }

    /// The move to play in a game that has had so many `choices`.
    fn choose(&self, plot: &mut Plot<G>, choices: usize) -> Option<G::Move> {
        let (temperature, drawn) = self.sampled;
        if choices >= drawn || plot.tree.policy().gumbel().is_some() {
            return plot.best_move();
        }
        plot.tree.root().sample_child(temperature, &mut plot.rng)?.last_move()
    }

    fn search_if_due(&self, plot: &mut Plot<G>) {
        let goes_on = plot.own.as_ref().is_some_and(|record| record.codes.len() < self.max_moves);
        if goes_on && matches!(plot.tree.position().turn(), Turn::Player(_)) {
            plot.limit(self.playouts);
        }
    }
}

impl<G: Observe + Send> fmt::Debug for SelfPlay<G> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("SelfPlay");
        fields
            .field("forest", &self.forest)
            .field("playouts", &self.terms.playouts)
            .finish_non_exhaustive()
    }
}
