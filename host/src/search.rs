//! A search that can be run, watched, and run again.

use std::time::{Duration, Instant};

use pleach_core::slot_words;

use crate::plan::{Plan, share};
use crate::report::Reporter;
use crate::run::Run;
use crate::schedulers::Feed;
use crate::watcher::Watcher;
use crate::worker::Worker;
use crate::{
    Error, FinalMove, Game, InstructionSet, Limits, Pages, Playouts, Policy, Report, StopReason,
    ThreadEvaluator, Tree, Turn, Uct, schedulers,
};

/// A tree, or several, and the threads' state for searching. [`Search::builder`] makes one.
pub struct Search<G: Game, P = Uct, E = Playouts> {
    pub(crate) trees: Vec<Tree<G, P, Pages>>,
    pub(crate) workers: Vec<Worker<E>>,
    /// One for each thread that feeds a device.
    pub(crate) feeds: Vec<Feed<G>>,
    pub(crate) plan: Plan,
    pub(crate) final_move: FinalMove,
    pub(crate) instruction_set: InstructionSet,
    pub(crate) seed: u64,
    pub(crate) prune: bool,
    pub(crate) side_lines: usize,
}

impl<G: Game + Send + Sync, P: Policy + Sync, E: ThreadEvaluator<G>> Search<G, P, E> {
    /// Searches until a limit is reached. Another run goes on with the same tree.
    ///
    /// After an error the tree holds finished playouts, and no others.
    ///
    /// # Panics
    ///
    /// If the game or the evaluator panics, the other threads stop and the panic goes on from here.
    /// The tree's counts are true then too.
    pub fn run(&mut self, limits: Limits) -> Result<Report<G::Move>, Error> {
        self.run_with_progress(limits, Duration::MAX, |_| ())
    }

    /// Like [`run`](Search::run), and passes a report to `progress` each `period`, on the calling
    /// thread. The search does not wait for it.
    pub fn run_with_progress(
        &mut self,
        limits: Limits,
        period: Duration,
        mut progress: impl FnMut(&Report<G::Move>),
    ) -> Result<Report<G::Move>, Error> {
        let start = Instant::now();
        let mut reporter = Reporter {
            final_move: self.final_move,
            threads: self.workers.len(),
            seed: self.seed,
            side_lines: self.side_lines,
            earlier_visits: self.trees.iter().map(|tree| u64::from(tree.root().visits())).sum(),
            prunings: 0,
        };
        for (index, tree) in self.trees.iter_mut().enumerate() {
            tree.limit_playouts(share(limits.playouts.unwrap_or(u64::MAX), self.plan.trees, index));
        }
        let choosing = matches!(self.tree().position().turn(), Turn::Player(_));
        let moves = choosing.then(|| self.tree().root().children().len());
        let mut watcher = Watcher::new(period, &limits, self.final_move, moves);
        let room = self.trees.iter().map(Tree::capacity).sum::<usize>();
        let mut pruning =
            (self.prune && !limits.without_pruning).then(|| upkeep_time::<G, P>(room));

        let reason = loop {
            // The threads can each have seen another reason, so it is settled while none runs.
            let decided = watcher.decided.then_some(StopReason::Decided);
            if let Some(reason) = self.exhausted().or(decided).or(limits.reached(start)) {
                break reason;
            }
            let left = limits.time.map(|time| time.saturating_sub(start.elapsed()));
            if self.trees.iter().any(Tree::is_full) && pruning.is_some() {
                let in_time = left.is_none_or(|left| Some(left) > pruning);
                reporter.prunings += u64::from(in_time && self.prune_crowded());
                pruning = pruning.filter(|_| !self.trees.iter().any(Tree::is_full));
            }

            let run = Run::new(&self.plan, self.instruction_set, &limits, start, pruning);
            let (trees, workers, feeds) = (&self.trees, &mut self.workers, &mut self.feeds);
            let first = watcher.due();
            let tick = &mut || {
                let report = reporter.report(trees, start.elapsed(), None);
                if watcher.see(&report, start.elapsed()) {
                    progress(&report);
                }
                if watcher.decided {
                    run.halt();
                }
                watcher.due()
            };
            run.watch(first, tick, Box::new(|| schedulers::search(&run, trees, workers, feeds)))?;
        };
        Ok(reporter.report(&self.trees, start.elapsed(), Some(reason)))
    }

    /// Why no tree can start a playout, if none can.
    fn exhausted(&self) -> Option<StopReason> {
        self.trees.iter().try_fold(StopReason::Playouts, |reason, tree| {
            tree.exhausted().map(|own| if reason == StopReason::Playouts { own } else { reason })
        })
    }

    /// Halves the trees that are full, and those that soon would be. Returns whether any node went.
    fn prune_crowded(&mut self) -> bool {
        let crowded = |tree: &&mut Tree<_, _, _>| {
            tree.is_full() || tree.nodes() > tree.capacity() - tree.capacity() / 4
        };
        let trees = self.trees.iter_mut().filter(crowded);
        trees.map(|tree| tree.prune(tree.nodes() / 2)).sum::<usize>() > 0
    }
}

/// Twice what it takes a desktop processor to prune trees of so many nodes. Advancing takes less.
fn upkeep_time<G: Game, P: Policy>(nodes: usize) -> Duration {
    Duration::from_nanos((nodes * slot_words::<G, P>()) as u64 * 5)
}

impl<G: Game, P: Policy, E> Search<G, P, E> {
    /// Forgets all that was searched, and starts again from `position` in the same memory, which is
    /// quicker than a new search. After an error the trees are as they were.
    pub fn restart(&mut self, position: G) -> Result<(), Error> {
        self.feeds.iter_mut().try_for_each(|feed| feed.restart(&position))?;
        let rng = &mut self.workers[0].rng;
        Ok(self.trees.iter_mut().try_for_each(|tree| tree.restart(position.clone(), rng))?)
    }

    /// Plays `moves` at the root, and [keeps](Tree::advance) what has been searched of the position
    /// that they lead to. If one is illegal, nothing has changed.
    pub fn advance(&mut self, moves: &[G::Move]) -> Result<(), Error> {
        let rng = &mut self.workers[0].rng;
        self.trees.iter_mut().try_for_each(|tree| tree.advance(moves, rng))?;
        self.feeds.iter_mut().try_for_each(|feed| feed.restart(self.trees[0].position()))
    }

    /// A generous estimate of the time that [`advance`](Search::advance) would take now. With less
    /// than that on the clock, [`restart`](Search::restart) instead.
    pub fn advance_time(&self) -> Duration {
        upkeep_time::<G, P>(self.trees.iter().map(Tree::nodes).sum())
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
    pub fn tree_mut(&mut self) -> &mut Tree<G, P, Pages> {
        self.trees[0].limit_playouts(u64::MAX);
        &mut self.trees[0]
    }

    /// Each thread's evaluator, with whatever it has gathered.
    pub fn evaluators(&self) -> impl Iterator<Item = &E> {
        self.workers.iter().map(|worker| &worker.evaluator.0)
    }

    /// For one player: the ends of the best games that the [devices](crate::Builder::device) found.
    pub fn best_games(&self) -> impl Iterator<Item = G> {
        self.feeds.iter().flat_map(Feed::best_games)
    }

    /// The instruction set that the tree's code runs on.
    pub fn instruction_set(&self) -> InstructionSet {
        self.instruction_set
    }
}
