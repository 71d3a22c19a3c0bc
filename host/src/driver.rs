//! The course of a run: stretches of search, and between them whatever needs the trees at rest, which
//! is pruning and a cluster's merging.

use std::time::Duration;

use crate::cluster::{Merger, Rounds};
use crate::dispatch::Available;
use crate::plan::{Plan, share};
use crate::platform::Instant;
use crate::report::Reporter;
use crate::run::Run;
use crate::sequence::Best;
use crate::trees::Trees;
use crate::watcher::Watcher;
use crate::{Error, FinalMove, Limits, Report, StopReason, Turn};

/// Twice what it takes a desktop processor to prune trees of so many bytes. Advancing takes less.
pub(crate) fn upkeep_time(bytes: usize) -> Duration {
    Duration::from_nanos(bytes as u64 / 8 * 5)
}

/// For each tree, what its root's visits would be without the playouts of this run.
struct Baseline(Vec<i64>);

impl Baseline {
    fn new(trees: &dyn Trees, playouts: &[u64]) -> Baseline {
        let visits = trees.roots().map(|root| i64::from(root.visits()));
        Baseline(visits.zip(playouts).map(|(visits, &run)| visits - run as i64).collect())
    }

    fn playouts(&self, trees: &dyn Trees) -> impl Iterator<Item = u64> {
        trees.roots().zip(&self.0).map(|(root, base)| (i64::from(root.visits()) - base) as u64)
    }
}

/// Looks at the trees during a run, and returns when it is next due, as a time from the start.
pub(crate) type Tick<'a> = dyn FnMut(&dyn Trees) -> Duration + 'a;

/// A search's trees, and the threads' state for searching them.
pub(crate) trait Crew {
    fn trees(&mut self) -> &mut dyn Trees;
    /// Searches until `run` ends or pauses. Meanwhile it calls `tick` on this thread, first when that is [due](Run::due).
    fn stretch(&mut self, run: &Run<'_>, tick: &mut Tick<'_>) -> Result<(), Error>;
}

/// What lasts through all the stretches.
pub(crate) struct Course<'a, 'n> {
    pub plan: &'a Plan,
    pub instruction_set: Available,
    pub merger: &'a mut Merger,
    pub best: &'a Best,
    pub may_prune: bool,
    pub limits: &'a Limits,
    pub start: Instant,
    pub rounds: Option<Rounds<'n>>,
    pub reporter: Reporter,
    pub progress: &'a mut dyn FnMut(&Report<u64>),
}

impl Course<'_, '_> {
    /// Searches if the root was `prepared` without error, and reports progress each `period`.
    pub fn run(
        mut self,
        crew: &mut dyn Crew,
        prepared: Result<(), Error>,
        period: Duration,
    ) -> Result<Report<u64>, Error> {
        let Reporter { turn, ranks, .. } = self.reporter;
        let final_move = self.reporter.rule(self.merger);
        let moves = matches!(turn, Turn::Player(_)).then(|| crew.trees().root(0).children().len());
        // No rank knows what lead the others have seen.
        let by_visits =
            final_move == FinalMove::Visits && ranks == 1 && crew.trees().halving().is_none();
        let mut watcher = Watcher::new(period, self.limits, by_visits, moves);
        let mut baseline = Baseline::new(crew.trees(), &vec![0; self.plan.trees]);

        let mut outcome =
            prepared.and_then(|()| self.run_stretches(crew, &mut baseline, &mut watcher));
        let trees = crew.trees();
        let (mut playouts, mut traffic) = (baseline.playouts(trees).sum(), None);
        if let Some(rounds) = &mut self.rounds {
            outcome = rounds.finish(self.merger, trees, outcome, playouts, self.limits);
            (playouts, traffic) = (playouts + rounds.others, Some(rounds.traffic()));
        }
        let stopped_by = Some(outcome?);
        let report =
            self.reporter.report(trees, self.merger, self.best, playouts, self.start.elapsed());
        Ok(Report { stopped_by, traffic, ..report })
    }

    fn run_stretches(
        &mut self,
        crew: &mut dyn Crew,
        baseline: &mut Baseline,
        watcher: &mut Watcher,
    ) -> Result<StopReason, Error> {
        let (limits, start) = (self.limits, self.start);
        let room = crew.trees().all_figures().map(|tree| tree.capacity * tree.slot_bytes);
        let mut pruning = self.may_prune.then_some(upkeep_time(room.sum()));
        loop {
            let trees = crew.trees();
            let done: Vec<_> = baseline.playouts(trees).collect();
            if let Some(rounds) = &mut self.rounds {
                rounds.at_rest(self.merger, trees, start.elapsed(), done.iter().sum());
                *baseline = Baseline::new(trees, &done);
            }
            for (tree, done) in done.iter().enumerate() {
                let own = share(limits.playouts.unwrap_or(u64::MAX), self.plan.trees, tree);
                trees.limit_playouts(tree, own - done);
            }
            // The threads can each have seen another reason, so it is settled while none runs.
            let decided = watcher.decided.then_some(StopReason::Decided);
            let reason = exhausted(trees).or(decided).or(limits.reached(start));
            if let Some(reason) = reason.or(self.rounds.as_ref().and_then(Rounds::stopped)) {
                return Ok(reason);
            }
            if let Some(needed) = pruning.filter(|_| trees.any_is_full()) {
                let in_time = limits.have_time(start, needed);
                self.reporter.prunings += u64::from(in_time && self.prune_crowded(trees));
                pruning = pruning.filter(|_| !trees.any_is_full());
            }
            let due = watcher.due().min(self.rounds.as_ref().map_or(Duration::MAX, Rounds::due));
            let run =
                Run::new(self.plan, self.instruction_set, self.best, limits, start, pruning, due);
            self.run_stretch(&run, crew, baseline, watcher)?;
        }
    }

    /// Searches until a limit is reached, or something wants the trees at rest.
    fn run_stretch(
        &mut self,
        run: &Run<'_>,
        crew: &mut dyn Crew,
        baseline: &Baseline,
        watcher: &mut Watcher,
    ) -> Result<(), Error> {
        let Course { merger, best, start, rounds, reporter, progress, .. } = self;
        let tick = &mut |trees: &dyn Trees| {
            let (now, playouts) = (start.elapsed(), baseline.playouts(trees).sum());
            if now >= watcher.due() {
                let others = rounds.as_ref().map_or(0, |rounds| rounds.others);
                let report = reporter.report(trees, merger, best, playouts + others, now);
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
        crew.stretch(run, tick)
    }

    /// Halves the trees that are full, and those that soon would be. Returns whether any node went.
    fn prune_crowded(&mut self, trees: &mut dyn Trees) -> bool {
        let mut gone = 0;
        for index in 0..trees.count() {
            let tree = trees.figures(index);
            if tree.is_full || tree.nodes > tree.capacity - tree.capacity / 4 {
                gone += trees.prune(index, tree.nodes / 2);
            }
        }
        self.merger.tidy(trees);
        gone > 0
    }
}

/// Why no tree can start a playout, if none can, or none need.
fn exhausted(trees: &dyn Trees) -> Option<StopReason> {
    if trees.roots().any(|root| root.proof().is_some()) {
        return Some(StopReason::Solved);
    }
    trees.all_figures().try_fold(StopReason::Playouts, |reason, tree| {
        tree.exhausted.map(|own| if reason == StopReason::Playouts { own } else { reason })
    })
}
