//! The course of a run: stretches of search, and between them whatever needs the trees at rest, which
//! is pruning and a cluster's merging.

use std::time::{Duration, Instant};

use crate::cluster::Rounds;
use crate::plan::share;
use crate::report::Reporter;
use crate::run::Run;
use crate::stages::Typed;
use crate::watcher::Watcher;
use crate::{
    Error, FinalMove, Game, Limits, Pages, Policy, Report, Search, StopReason, ThreadEvaluator,
    Tree, Turn, schedulers,
};

/// Twice what it takes a desktop processor to prune trees of so many bytes. Advancing takes less.
pub(crate) fn upkeep_time(bytes: usize) -> Duration {
    Duration::from_nanos(bytes as u64 / 8 * 5)
}

/// For each tree, what its root's visits would be without the playouts of this run.
struct Baseline(Vec<i64>);

impl Baseline {
    fn new<G: Game, P: Policy>(trees: &[Tree<G, P, Pages>], playouts: &[u64]) -> Baseline {
        let visits = trees.iter().map(|tree| i64::from(tree.root().visits()));
        Baseline(visits.zip(playouts).map(|(visits, &run)| visits - run as i64).collect())
    }

    fn playouts<G: Game, P: Policy>(
        &self,
        trees: &[Tree<G, P, Pages>],
    ) -> impl Iterator<Item = u64> {
        trees
            .iter()
            .zip(&self.0)
            .map(|(tree, base)| (i64::from(tree.root().visits()) - base) as u64)
    }
}

/// What lasts through all the stretches.
struct Course<'a, 'n, G: Game, P> {
    limits: &'a Limits,
    start: Instant,
    rounds: Option<Rounds<'n, G, P>>,
    baseline: Baseline,
    watcher: Watcher,
    reporter: Reporter,
    progress: &'a mut dyn FnMut(&Report<G::Move>),
}

impl<G: Game + Send + Sync, P: Policy + Sync, E: ThreadEvaluator<G>> Search<G, P, E> {
    /// Runs alone, or with the `rounds` of a cluster.
    pub(crate) fn run_among(
        &mut self,
        rounds: Option<Rounds<'_, G, P>>,
        limits: &Limits,
        period: Duration,
        progress: &mut dyn FnMut(&Report<G::Move>),
    ) -> Result<Report<G::Move>, Error> {
        self.mend()?;
        let choosing = matches!(self.tree().position().turn(), Turn::Player(_));
        let moves = choosing.then(|| self.tree().root().children().len());
        let ranks = rounds.as_ref().map_or(1, Rounds::ranks);
        // No rank knows what lead the others have seen.
        let by_visits = self.final_move == FinalMove::Visits && ranks == 1;
        let mut course = Course {
            limits,
            start: Instant::now(),
            rounds,
            baseline: Baseline::new(&self.trees, &vec![0; self.trees.len()]),
            watcher: Watcher::new(period, limits, by_visits, moves),
            reporter: Reporter {
                final_move: self.final_move,
                threads: self.workers.len(),
                ranks,
                seed: self.seed,
                side_lines: self.side_lines,
                prunings: 0,
            },
            progress,
        };
        let mut outcome = self.run_stretches(&mut course);
        let (mut playouts, mut traffic) = (course.baseline.playouts(&self.trees).sum(), None);
        if let Some(rounds) = &mut course.rounds {
            outcome = rounds.finish(&mut self.merger, &mut self.trees, outcome, playouts, limits);
            (playouts, traffic) = (playouts + rounds.others, Some(rounds.traffic));
        }
        let stopped_by = Some(outcome?);
        let report =
            course.reporter.report(&self.trees, &self.merger, playouts, course.start.elapsed());
        Ok(Report { stopped_by, traffic, ..report })
    }

    fn run_stretches(&mut self, course: &mut Course<'_, '_, G, P>) -> Result<StopReason, Error> {
        self.prepare_root()?;
        let (limits, start) = (course.limits, course.start);
        let slots = self.trees.iter().map(Tree::capacity).sum::<usize>();
        let room = slots * self.tree().columns().slot_words::<G::Move>() * 8;
        let mut pruning = (self.prune && !limits.without_pruning).then(|| upkeep_time(room));
        loop {
            let done: Vec<_> = course.baseline.playouts(&self.trees).collect();
            if let Some(rounds) = &mut course.rounds {
                rounds.at_rest(
                    &mut self.merger,
                    &mut self.trees,
                    start.elapsed(),
                    done.iter().sum(),
                );
                course.baseline = Baseline::new(&self.trees, &done);
            }
            for (index, (tree, done)) in self.trees.iter_mut().zip(&done).enumerate() {
                tree.limit_playouts(
                    share(limits.playouts.unwrap_or(u64::MAX), self.plan.trees, index) - done,
                );
            }
            // The threads can each have seen another reason, so it is settled while none runs.
            let decided = course.watcher.decided.then_some(StopReason::Decided);
            let reason = self.exhausted().or(decided).or(limits.reached(start));
            if let Some(reason) = reason.or(course.rounds.as_ref().and_then(Rounds::stopped)) {
                return Ok(reason);
            }
            if let Some(needed) = pruning.filter(|_| self.trees.iter().any(Tree::is_full)) {
                let in_time = limits.have_time(start, needed);
                course.reporter.prunings += u64::from(in_time && self.prune_crowded());
                pruning = pruning.filter(|_| !self.trees.iter().any(Tree::is_full));
            }
            self.run_stretch(course, pruning)?;
        }
    }

    /// Searches until a limit is reached, or something wants the trees at rest.
    fn run_stretch(
        &mut self,
        course: &mut Course<'_, '_, G, P>,
        pruning: Option<Duration>,
    ) -> Result<(), Error> {
        let Course { limits, start, rounds, baseline, watcher, reporter, progress } = course;
        let run = Run::new(&self.plan, self.instruction_set, limits, *start, pruning);
        let (trees, workers, feeds) = (&self.trees, &mut self.workers, &mut self.feeds);
        let first = watcher.due().min(rounds.as_ref().map_or(Duration::MAX, Rounds::due));
        let tick = &mut || {
            let (now, playouts) = (start.elapsed(), baseline.playouts(trees).sum());
            if now >= watcher.due() {
                let others = rounds.as_ref().map_or(0, |rounds| rounds.others);
                let report = reporter.report(trees, &self.merger, playouts + others, now);
                if watcher.see(&report, start.elapsed()) {
                    progress(&report);
                }
            }
            if rounds.as_mut().is_some_and(|rounds| rounds.tick(now, playouts)) {
                run.pause();
            }
            if watcher.decided || rounds.as_ref().is_some_and(|rounds| rounds.stopped().is_some()) {
                run.halt();
            }
            watcher.due().min(rounds.as_ref().map_or(Duration::MAX, Rounds::due))
        };
        let batch_evaluator = &mut self.batch_evaluator;
        let job = || match batch_evaluator {
            Some(evaluator) => {
                let mut streams: Vec<_> =
                    workers.iter_mut().map(|worker| &mut worker.rng).collect();
                evaluator.search(&run, &trees[0], &mut streams)
            }
            None => {
                let (work, mut hands) = Typed::new(trees, workers);
                match feeds.first().map(|feed| feed.feeding) {
                    Some(feeding) => feeding(&run, &work, &mut hands, feeds),
                    None => schedulers::search(&run, &work, &mut hands),
                }
            }
        };
        run.watch(first, tick, Box::new(job))
    }

    /// Why no tree can start a playout, if none can, or none need.
    fn exhausted(&self) -> Option<StopReason> {
        if self.trees.iter().any(|tree| tree.root().proof().is_some()) {
            return Some(StopReason::Solved);
        }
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
        let gone: usize = trees.map(|tree| tree.prune(tree.nodes() / 2)).sum();
        self.merger.tidy(&self.trees);
        gone > 0
    }
}
