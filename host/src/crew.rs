//! Hands a search to the [driver](crate::driver), which knows nothing of its game, policy or evaluator.

use std::time::Duration;

use crate::cluster::Rounds;
use crate::driver::{Course, Crew, Tick};
use crate::duty::{Duty, search_error};
use crate::platform::Instant;
use crate::report::Reporter;
use crate::run::Run;
use crate::schedulers::{Answerer, BatchEvaluator, Feed};
use crate::scout::Scout;
use crate::stages::Typed;
use crate::trees::Trees;
use crate::work::Shift;
use crate::worker::Worker;
use crate::{
    Cause, Error, Evaluator, Game, Heap, Limits, Move, Pages, Policy, Report, Search,
    ThreadEvaluator, Tree, schedulers,
};

/// How a run is carried out, apart from its limits.
pub(crate) struct Manner<'a, 'n, G: Game, P, E> {
    stretch: Stretch<G, P, E>,
    /// Whether only the calling thread searches.
    is_here: bool,
    /// Those of a cluster.
    pub rounds: Option<Rounds<'n>>,
    /// A batch evaluator that is lent for this run.
    pub lent: Option<Answerer<'a, G, P>>,
}

type Stretch<G, P, E> = fn(&mut Parts<'_, G, P, E>, &Run<'_>, &mut Tick<'_>) -> Result<(), Error>;

impl<G: Game, P: Policy, E> Manner<'_, '_, G, P, E> {
    pub fn on_threads() -> Self
    where
        G: Send + Sync,
        P: Sync,
        E: ThreadEvaluator<G>,
    {
        Manner { stretch: on_threads, is_here: false, rounds: None, lent: None }
    }

    pub fn here() -> Self
    where
        E: Evaluator<G, Error: Into<Cause>>,
    {
        Manner { stretch: here, is_here: true, rounds: None, lent: None }
    }
}

impl<G: Game, P: Policy, E> Search<G, P, E> {
    #[inline(never)]
    pub(crate) fn run_in(
        &mut self,
        manner: Manner<'_, '_, G, P, E>,
        limits: &Limits,
        period: Duration,
        progress: &mut dyn FnMut(&Report<G::Move>),
    ) -> Result<Report<G::Move>, Error> {
        let Manner { stretch, is_here, rounds, mut lent } = manner;
        self.mend()?;
        let reporter = Reporter {
            turn: self.tree().position().turn(),
            final_move: self.final_move,
            threads: if is_here { 1 } else { self.workers.len() },
            ranks: rounds.as_ref().map_or(1, Rounds::ranks),
            seed: self.seed,
            side_lines: self.side_lines,
            prunings: 0,
        };
        let start = Instant::now();
        // The other ranks must hear of an error, so the driver gets that too.
        let prepared = self
            .prepare_root(lent.as_mut())
            .and_then(|()| self.start_halving(limits, reporter.ranks));
        let course = Course {
            plan: &self.plan,
            instruction_set: self.instruction_set,
            merger: &mut self.merger,
            best: &self.best,
            may_prune: self.prune && !limits.without_pruning,
            limits,
            start,
            rounds,
            reporter,
            progress: &mut |report| progress(&decoded(report)),
        };
        let Search { trees, workers, feeds, batch_evaluator, .. } = self;
        let answerer = match &mut lent {
            Some(lent) => Some(lent.reborrow()),
            None => batch_evaluator.as_mut().map(BatchEvaluator::answerer),
        };
        let crew = &mut Parts { trees, workers, feeds, answerer, stretch };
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
    answerer: Option<Answerer<'s, G, P>>,
    stretch: Stretch<G, P, E>,
}

impl<G: Game, P: Policy, E> Crew for Parts<'_, G, P, E> {
    fn trees(&mut self) -> &mut dyn Trees {
        self.trees
    }

    fn stretch(&mut self, run: &Run<'_>, tick: &mut Tick<'_>) -> Result<(), Error> {
        (self.stretch)(self, run, tick)
    }
}

fn on_threads<G: Game + Send + Sync, P: Policy + Sync, E: ThreadEvaluator<G>>(
    parts: &mut Parts<'_, G, P, E>,
    run: &Run<'_>,
    tick: &mut Tick<'_>,
) -> Result<(), Error> {
    let Parts { trees, workers, feeds, answerer, .. } = parts;
    let trees = &**trees;
    let job = move || match answerer {
        Some(answerer) => {
            answerer.search(run, &trees[0], &mut workers.iter_mut().map(|worker| &mut worker.rng))
        }
        None => {
            let (work, mut hands) = Typed::new(trees, workers);
            match feeds.first().map(|feed| feed.feeding) {
                Some(feeding) => feeding(run, &work, &mut hands, feeds),
                None => schedulers::search(run, &work, &mut hands),
            }
        }
    };
    run.watch(&mut || tick(trees), Box::new(job))
}

/// With no other thread to watch it, the search looks up between packets.
fn here<G: Game, P: Policy, E: Evaluator<G, Error: Into<Cause>>>(
    parts: &mut Parts<'_, G, P, E>,
    run: &Run<'_>,
    tick: &mut Tick<'_>,
) -> Result<(), Error> {
    let (trees, Worker { rng, evaluator }) = (&*parts.trees, &mut parts.workers[0]);
    let mut due = run.due;
    let look_up = &mut || {
        if due != Duration::MAX && run.start.elapsed() >= due {
            due = tick(trees);
        }
    };
    let duty = Duty { shift: Shift::free(run), scout: &mut Scout::new(), look_up: Some(look_up) };
    trees[0].batch(Heap::RESERVED).search(evaluator, rng, duty).map(drop).map_err(search_error)
}
