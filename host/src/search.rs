//! A search that can be run, watched, and run again.

use std::fmt;
use std::time::Duration;

use crate::cluster::Merger;
use crate::crew::Manner;
use crate::dispatch::Available;
use crate::driver::upkeep_time;
use crate::noise::Noise;
use crate::plan::Plan;
use crate::schedulers::{Answerer, BatchEvaluator, BatchTerms, Feed};
use crate::sequence::Best;
use crate::worker::Worker;
use crate::{
    Cache, Cause, Error, Evaluator, FinalMove, Game, InstructionSet, Limits, Move, Pages, Playouts,
    Policy, Report, Request, Scheduler, Sequence, Shareable, Stream, ThreadEvaluator, Tree,
    TreeError, Turn, Uct, scout,
};

/// A tree, or several, and the threads' state for searching. [`Search::builder`] makes one.
pub struct Search<G: Game, P = Uct, E = Playouts> {
    pub(crate) trees: Vec<Tree<G, P, Pages>>,
    pub(crate) workers: Vec<Worker<E>>,
    /// One for each thread that feeds a device.
    pub(crate) feeds: Vec<Feed<G>>,
    pub(crate) plan: Plan,
    /// `None` if it depends on whether ranks have shared.
    pub(crate) final_move: Option<FinalMove>,
    pub(crate) instruction_set: Available,
    pub(crate) seed: u64,
    pub(crate) prune: bool,
    pub(crate) side_lines: usize,
    pub(crate) rank: usize,
    pub(crate) merger: Merger,
    pub(crate) batch_evaluator: Option<BatchEvaluator<G, P>>,
    /// For a batch evaluator that is lent.
    pub(crate) cache: Option<Cache>,
    pub(crate) best: Best,
    pub(crate) noise: Option<Noise>,
    pub(crate) root: Root,
}

/// What the root has had since it became the root.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Root {
    New,
    /// It has the priors that it was given as a leaf.
    Kept,
    Prepared,
    /// The game panicked while the root was moved, so the trees may differ, or lack the root's moves.
    Torn,
}

impl<G: Game, P: Policy + Sync, E: ThreadEvaluator<G>> Search<G, P, E> {
    /// Searches until a limit is reached. Another run goes on with the same tree.
    ///
    /// After an error the tree holds finished playouts, and no others. For a game that cannot go to
    /// other threads, as when it holds an `Rc`, use [`run_here`](Search::run_here).
    ///
    /// # Panics
    ///
    /// If the game or the evaluator panics, the other threads stop and the panic goes on from here.
    /// The tree's counts are true then too.
    pub fn run(&mut self, limits: Limits) -> Result<Report<G::Move>, Error>
    where
        G: Shareable,
    {
        self.run_with_progress(limits, Duration::MAX, |_| ())
    }

    /// Like [`run`](Search::run), and passes a report to `progress` each `period`, on the calling
    /// thread. The search does not wait for it.
    pub fn run_with_progress(
        &mut self,
        limits: Limits,
        period: Duration,
        mut progress: impl FnMut(&Report<G::Move>),
    ) -> Result<Report<G::Move>, Error>
    where
        G: Shareable,
    {
        self.run_in(Manner::on_threads(), &limits, period, &mut progress)
    }

    /// Like [`run`](Search::run), for a search that was built with a [batch size](crate::Builder::batch_size). `evaluate` is what
    /// [`build_with_batches`](crate::Builder::build_with_batches) would take, but it is only lent, so it may borrow your network.
    ///
    /// ```
    /// use pleach::{Limits, Puct, Search};
    /// use pleach_games::hex::Hex;
    ///
    /// let mut search = Search::builder(Hex::new(11)?).policy(Puct::default()).batch_size(256).build()?;
    /// let mut asked = 0;
    /// search.run_with_batches(Limits::new().playouts(800), |requests| {
    ///     asked += requests.len();
    ///     requests.iter().for_each(|request| request.answer([0.5, 0.5], |_| 1.0));
    ///     Ok(())
    /// })?;
    /// assert_eq!(asked, 801); // The root too.
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn run_with_batches(
        &mut self,
        limits: Limits,
        mut evaluate: impl FnMut(&mut [Request<G>]) -> Result<(), Cause> + Send,
    ) -> Result<Report<G::Move>, Error>
    where
        G: Shareable,
        G::Move: Send,
    {
        if self.plan.batch_size == 0 {
            return Err(Error::Unsuited("to run in batches, build the search with a batch_size"));
        }
        let (terms, mut manner) = (BatchTerms::new(self.cache.clone()), Manner::on_threads());
        manner.lent = Some(terms.borrow(&mut evaluate));
        self.run_in(manner, &limits, Duration::MAX, &mut |_| ())
    }
}

impl<G: Game, P: Policy, E> Search<G, P, E> {
    /// Like [`run`](Search::run), but on the calling thread alone, whatever [threads](crate::Builder::threads) the search was built
    /// with. So the game and the evaluator need not be `Send` or `Sync`: they may hold an `Rc` or a `RefCell`.
    ///
    /// The search must have the default scheduler, and neither a device nor batches.
    pub fn run_here(&mut self, limits: Limits) -> Result<Report<G::Move>, Error>
    where
        E: Evaluator<G, Error: Into<Cause>>,
    {
        if self.plan.scheduler != Scheduler::Tree || self.plan.in_blocks || self.plan.batch_size > 0
        {
            return Err(Error::Unsuited(
                "run_here needs the tree scheduler, and neither a device nor a batch evaluator",
            ));
        }
        self.run_in(Manner::here(), &limits, Duration::MAX, &mut |_| ())
    }

    /// Forgets all that was searched, and starts again from `position` in the same memory, which is
    /// quicker than a new search. After an error the trees are as they were.
    pub fn restart(&mut self, position: G) -> Result<(), Error> {
        self.feeds.iter_mut().try_for_each(|feed| feed.restart(&position))?;
        self.plant(position)
    }

    fn plant(&mut self, position: G) -> Result<(), Error> {
        self.move_roots(|tree, rng| tree.restart(position.clone(), rng))?;
        (self.merger, self.best, self.root) = (Merger::default(), Best::new(), Root::New);
        Ok(())
    }

    /// Plays `moves` at the root, and [keeps](Tree::advance) what has been searched of the position
    /// that they lead to. If one is illegal, nothing has changed.
    ///
    /// # Panics
    ///
    /// If the game does, here or in [`restart`](Search::restart). The search then starts afresh from the
    /// [tree](Search::tree)'s position, which is the old one or the new.
    pub fn advance(&mut self, moves: &[G::Move]) -> Result<(), Error> {
        self.mend()?;
        let best = scout::after(&self.best, self.tree().position(), moves);
        self.move_roots(|tree, rng| tree.advance(moves, rng))?;
        if !moves.is_empty() {
            self.best = best;
            self.merger.advance(&self.trees, &mut moves.iter().map(|mv| mv.encode()));
            self.root = if self.tree().root().visits() > 0 { Root::Kept } else { Root::New };
        }
        self.feeds.iter_mut().try_for_each(|feed| feed.advance(self.trees[0].position()))
    }

    fn move_roots(
        &mut self,
        change: impl Fn(&mut Tree<G, P, Pages>, &mut Stream) -> Result<(), TreeError>,
    ) -> Result<(), TreeError> {
        let (before, rng) =
            (std::mem::replace(&mut self.root, Root::Torn), &mut self.workers[0].rng);
        let outcome = self.trees.iter_mut().try_for_each(|tree| change(tree, rng));
        self.root = before;
        outcome
    }

    /// Starts afresh if the root is torn.
    pub(crate) fn mend(&mut self) -> Result<(), Error> {
        if self.root == Root::Torn {
            let position = self.tree().position().clone();
            self.feeds.iter_mut().try_for_each(|feed| feed.advance(&position))?;
            self.plant(position)?;
        }
        Ok(())
    }

    /// Gives a new root the priors of the batch evaluator, its own or one that is `lent`, unless it was kept with them. Then it gets its noise.
    pub(crate) fn prepare_root(
        &mut self,
        lent: Option<&mut Answerer<'_, G, P>>,
    ) -> Result<(), Error> {
        let own = self.batch_evaluator.as_mut().map(BatchEvaluator::answerer);
        let answerer = lent.map(Answerer::reborrow).or(own);
        if answerer.is_none() && self.plan.batch_size > 0 {
            return Err(Error::Unsuited(
                "a search with a batch_size needs a function for its batches: use run_with_batches",
            ));
        }
        let tree = &self.trees[0];
        let choosing = matches!(tree.position().turn(), Turn::Player(_));
        if self.root != Root::Prepared && tree.columns().priors && choosing {
            if let Some(mut answerer) = answerer.filter(|_| self.root == Root::New) {
                answerer.weigh_root(tree)?;
            }
            if let Some(noise) = self.noise {
                let priors = noise.by_code(tree.root().erased(), &mut self.workers[0].rng);
                for tree in &self.trees {
                    tree.set_root_priors(|mv| priors[&mv.encode()])?;
                }
            }
        }
        self.root = Root::Prepared;
        Ok(())
    }

    /// Under Gumbel, draws the moves that a run with these `limits` will consider.
    pub(crate) fn start_halving(&mut self, limits: &Limits, ranks: usize) -> Result<(), Error> {
        if const { !P::COLUMNS.estimates } {
            return Ok(());
        } else if ranks > 1 {
            return Err(Error::Unsuited(
                "Gumbel counts the playouts of one tree, so it cannot serve a cluster",
            ));
        }
        let unlimited =
            Error::Unsuited("Gumbel shares its playouts out in advance: give a playout limit");
        let playouts = limits.playouts.ok_or(unlimited)?.try_into().unwrap_or(u32::MAX);
        self.trees[0].start_halving(playouts, &mut self.workers[0].rng);
        Ok(())
    }

    /// A generous estimate of the time that [`advance`](Search::advance) would take now. With less
    /// than that on the clock, [`restart`](Search::restart) instead.
    pub fn advance_time(&self) -> Duration {
        upkeep_time(self.trees.iter().map(Tree::memory_bytes).sum())
    }

    /// The tree, to read beyond what a report holds; the first, if there are [several](Search::trees).
    pub fn tree(&self) -> &Tree<G, P, Pages> {
        &self.trees[0]
    }

    /// All the trees. There are several under the root and block [schedulers](crate::Scheduler).
    pub fn trees(&self) -> &[Tree<G, P, Pages>] {
        &self.trees
    }

    /// The [tree](Search::tree), to [add playouts](Tree::add_playouts) from elsewhere between runs.
    ///
    /// Priors that you [set](Tree::set_root_priors) before a root's first run are replaced by a batch
    /// evaluator's. To move the root, use the search's own methods, which see to its priors and noise.
    pub fn tree_mut(&mut self) -> &mut Tree<G, P, Pages> {
        self.trees[0].limit_playouts(u64::MAX);
        &mut self.trees[0]
    }

    /// Each thread's evaluator, with whatever it has gathered.
    pub fn evaluators(&self) -> impl Iterator<Item = &E> {
        self.workers.iter().map(|worker| &worker.evaluator.0)
    }

    /// For one player: the [best sequence](Report::best_sequence) so far. It is kept by [`advance`](Search::advance), if it is finished and
    /// begins with the moves that are played.
    pub fn best_sequence(&self) -> Option<Sequence<G::Move>> {
        let Sequence { moves, reward, is_finished } = self.best.sequence()?;
        Some(Sequence { moves: moves.into_iter().map(Move::decode).collect(), reward, is_finished })
    }

    /// For one player: the ends of the best games that the [devices](crate::Builder::device) found.
    pub fn best_games(&self) -> impl Iterator<Item = G> {
        self.feeds.iter().flat_map(Feed::best_games)
    }

    /// The instruction set that the tree's code runs on.
    pub fn instruction_set(&self) -> InstructionSet {
        self.instruction_set.get()
    }
}

/// It shows neither the position nor the policy, so those need not be `Debug`.
impl<G: Game, P: Policy, E> fmt::Debug for Search<G, P, E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Search")
            .field("scheduler", &self.plan.scheduler)
            .field("threads", &self.workers.len())
            .field("seed", &self.seed)
            .field(
                "visits",
                &self.trees.iter().map(|tree| u64::from(tree.root().visits())).sum::<u64>(),
            )
            .field("nodes", &self.trees.iter().map(Tree::nodes).sum::<usize>())
            .finish_non_exhaustive()
    }
}
