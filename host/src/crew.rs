//! Hands a search to the [driver](crate::driver), which knows nothing of its game, policy or evaluator.

use std::time::{Duration, Instant};

use crate::cluster::Rounds;
use crate::driver::{Course, Crew};
use crate::helpers::Job;
use crate::report::Reporter;
use crate::run::Run;
use crate::schedulers::{BatchEvaluator, Feed};
use crate::stages::Typed;
use crate::trees::Trees;
use crate::worker::Worker;
use crate::{
    Error, Game, Limits, Move, Pages, Policy, Report, Search, ThreadEvaluator, Tree, schedulers,
};

impl<G: Game + Send + Sync, P: Policy + Sync, E: ThreadEvaluator<G>> Search<G, P, E> {
    /// Runs alone, or with the `rounds` of a cluster.
    #[inline(never)]
    pub(crate) fn run_among(
        &mut self,
        rounds: Option<Rounds<'_>>,
        limits: &Limits,
        period: Duration,
        progress: &mut dyn FnMut(&Report<G::Move>),
    ) -> Result<Report<G::Move>, Error> {
        self.mend()?;
        let reporter = Reporter {
            turn: self.tree().position().turn(),
            final_move: self.final_move,
            threads: self.workers.len(),
            ranks: rounds.as_ref().map_or(1, Rounds::ranks),
            seed: self.seed,
            side_lines: self.side_lines,
            prunings: 0,
        };
        let start = Instant::now();
        // The other ranks must hear of an error, so the driver gets that too.
        let prepared =
            self.prepare_root().and_then(|()| self.start_halving(limits, reporter.ranks));
        let course = Course {
            plan: &self.plan,
            instruction_set: self.instruction_set,
            merger: &mut self.merger,
            may_prune: self.prune && !limits.without_pruning,
            limits,
            start,
            rounds,
            reporter,
            progress: &mut |report| progress(&decoded(report)),
        };
        let Search { trees, workers, feeds, batch_evaluator, .. } = self;
        let crew = &mut Parts { trees, workers, feeds, batch_evaluator };
        course.run(crew, prepared, period).map(|report| decoded(&report))
    }
}

#[inline(never)]
fn decoded<M: Move>(report: &Report<u64>) -> Report<M> {
    report.map_moves(M::decode)
}

struct Parts<'s, G: Game, P, E> {
    trees: &'s mut Vec<Tree<G, P, Pages>>,
    workers: &'s mut [Worker<E>],
    feeds: &'s mut [Feed<G>],
    batch_evaluator: &'s mut Option<BatchEvaluator<G, P>>,
}

impl<G: Game + Send + Sync, P: Policy + Sync, E: ThreadEvaluator<G>> Crew for Parts<'_, G, P, E> {
    fn trees(&mut self) -> &mut dyn Trees {
        self.trees
    }

    fn stretch<'a>(&'a mut self, run: &'a Run<'_>) -> (&'a dyn Trees, Job<'a>) {
        let Parts { trees, workers, feeds, batch_evaluator } = self;
        let trees = &**trees;
        let job = move || match batch_evaluator {
            Some(evaluator) => evaluator.search(
                run,
                &trees[0],
                &mut workers.iter_mut().map(|worker| &mut worker.rng),
            ),
            None => {
                let (work, mut hands) = Typed::new(trees, workers);
                match feeds.first().map(|feed| feed.feeding) {
                    Some(feeding) => feeding(run, &work, &mut hands, feeds),
                    None => schedulers::search(run, &work, &mut hands),
                }
            }
        };
        (trees, Box::new(job))
    }
}
