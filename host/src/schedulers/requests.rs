//! Feeding a batch evaluator from all threads.
//!
//! ```text
//! the evaluator's thread   | evaluate A      | evaluate B      | evaluate A      |
//! each of the others       | back up, fill B | back up, fill A | back up, fill B |
//! ```
//!
//! The threads meet after each round, and share nothing but the tree.

use pleach_core::Stream;

use super::fork::count_at_once;
use crate::cache::with_cache;
use crate::plan::share;
use crate::platform::HAS_THREADS;
use crate::run::Run;
use crate::{
    Batch, Cache, Cause, Error, Game, Gathered, Heap, Pages, Policy, Request, Tree, TreeError,
};

type Evaluate<'a, G> = dyn FnMut(&mut [Request<G>]) -> Result<(), Cause> + Send + 'a;
type WeighRoot<G, P> = fn(&mut Answerer<'_, G, P>, &Tree<G, P, Pages>) -> Result<(), Error>;
type Schedule<G, P> = fn(
    &mut Answerer<'_, G, P>,
    &Run<'_>,
    &Tree<G, P, Pages>,
    &mut [&mut Stream],
) -> Result<(), Error>;

/// The function that a search owns. It is no trait object, since that could be one only for a game that borrows nothing.
pub(crate) struct BatchEvaluator<G: Game, P> {
    evaluate: Box<Evaluate<'static, G>>,
    terms: Terms<G, P>,
}

/// A function that answers the batches of one run.
pub(crate) struct Answerer<'a, G: Game, P> {
    evaluate: &'a mut Evaluate<'a, G>,
    terms: &'a Terms<G, P>,
}

/// All that a search in batches needs beside its function.
pub(crate) struct Terms<G: Game, P> {
    cache: Option<Cache>,
    /// These are pointers, so that other searches do not compile them.
    weigh_root: WeighRoot<G, P>,
    search: Schedule<G, P>,
}

impl<G: Game<Move: Send> + Send + Sync, P: Policy + Sync> Terms<G, P> {
    pub fn new(cache: Option<Cache>) -> Self {
        Terms { cache, weigh_root, search }
    }

    pub fn own(self, evaluate: Box<Evaluate<'static, G>>) -> BatchEvaluator<G, P> {
        BatchEvaluator { evaluate, terms: self }
    }

    pub fn borrow<'a>(&'a self, evaluate: &'a mut Evaluate<'a, G>) -> Answerer<'a, G, P> {
        Answerer { evaluate, terms: self }
    }
}

impl<G: Game, P> BatchEvaluator<G, P> {
    pub fn answerer(&mut self) -> Answerer<'_, G, P> {
        Answerer { evaluate: &mut *self.evaluate, terms: &self.terms }
    }
}

impl<G: Game, P: Policy> Answerer<'_, G, P> {
    pub fn reborrow(&mut self) -> Answerer<'_, G, P> {
        Answerer { evaluate: self.evaluate, terms: self.terms }
    }

    fn answer(&mut self, requests: &mut [Request<G>]) -> Result<(), Cause> {
        match &self.terms.cache {
            _ if requests.is_empty() => Ok(()),
            Some(cache) => with_cache(cache, requests, &mut *self.evaluate),
            None => (self.evaluate)(requests),
        }
    }

    /// Has the evaluator give the root its priors.
    pub fn weigh_root(&mut self, tree: &Tree<G, P, Pages>) -> Result<(), Error> {
        (self.terms.weigh_root)(self, tree)
    }

    /// Searches with a random stream for each thread.
    pub fn search(
        &mut self,
        run: &Run<'_>,
        tree: &Tree<G, P, Pages>,
        streams: &mut dyn Iterator<Item = &mut Stream>,
    ) -> Result<(), Error> {
        (self.terms.search)(self, run, tree, &mut Vec::from_iter(streams))
    }
}

fn weigh_root<G: Game, P: Policy>(
    evaluator: &mut Answerer<'_, G, P>,
    tree: &Tree<G, P, Pages>,
) -> Result<(), Error> {
    let mut root = [Request::new(tree.position())];
    evaluator.answer(&mut root).map_err(Error::Evaluator)?;
    tree.set_root_estimate(root[0].estimate());
    Ok(tree.set_root_priors(|mv| root[0].prior(mv))?)
}

fn search<G: Game<Move: Send> + Send + Sync, P: Policy + Sync>(
    evaluator: &mut Answerer<'_, G, P>,
    run: &Run<'_>,
    tree: &Tree<G, P, Pages>,
    streams: &mut [&mut Stream],
) -> Result<(), Error> {
    let parts = || (0..streams.len()).map(|thread| Part::new(run, tree, thread)).collect();
    let (mut filling, mut full): (Vec<_>, Vec<_>) = (parts(), parts());
    let mut requests = Vec::new();
    loop {
        full.iter_mut().for_each(|part| requests.append(&mut part.requests));
        // Each part takes at least one leaf, which would be too many for a young tree.
        let gatherers = (tree.root().visits() as usize / 8).max(1);
        let parts = filling.iter_mut().map(|part| part as &mut dyn Refill).collect();
        let meanwhile = &mut || evaluator.answer(&mut requests);
        let going = refill_all(run, parts, gatherers, streams, meanwhile)? || !requests.is_empty();
        for part in full.iter_mut().rev() {
            let first = requests.len() - part.batch.positions().len();
            part.requests.extend(requests.drain(first..));
        }
        if !going || run.reason().is_some() {
            let mut answered = full.iter_mut().zip(streams);
            return Ok(answered.try_for_each(|(part, rng)| part.back_up(run, rng))?);
        }
        std::mem::swap(&mut filling, &mut full);
    }
}

/// Refills the `parts` on the pool, while this thread runs `evaluate`. Returns whether any has new leaves.
fn refill_all(
    run: &Run<'_>,
    parts: Vec<&mut dyn Refill>,
    gatherers: usize,
    streams: &mut [&mut Stream],
    evaluate: &mut dyn FnMut() -> Result<(), Cause>,
) -> Result<bool, Error> {
    let (mut parts, mut going) = (Vec::from_iter(parts.into_iter().zip(streams)), Ok(0));
    let mut refill = || {
        going = count_at_once(&mut parts, &|thread, (part, rng)| {
            part.refill(run, thread < gatherers, rng)
        });
    };
    let evaluated = if HAS_THREADS {
        run.plan.pool().in_place_scope(|scope| {
            scope.spawn(|_| refill());
            evaluate()
        })
    } else {
        refill();
        evaluate()
    };
    evaluated.map_err(Error::Evaluator)?;
    Ok(going? > 0)
}

/// A [`Part`] of any game, so that the code for the pool is compiled once.
trait Refill: Send {
    /// Backs up its answers, and gathers anew if it `may`. Returns false if it can start no playouts.
    fn refill(&mut self, run: &Run<'_>, may: bool, rng: &mut Stream) -> Result<bool, TreeError>;
}

/// One thread's share of a batch.
struct Part<'t, G: Game, P> {
    batch: Batch<'t, G, P, Heap>,
    /// One for each of the batch's leaves.
    requests: Vec<Request<G>>,
    has_estimates: bool,
}

impl<'t, G: Game, P: Policy> Part<'t, G, P> {
    fn new(run: &Run<'_>, tree: &'t Tree<G, P, Pages>, thread: usize) -> Self {
        let mut batch = tree.batch(Heap::GROWING);
        batch.limit_packet(share(run.plan.batch_size.into(), run.plan.threads, thread) as u32);
        Part { batch, requests: Vec::new(), has_estimates: tree.columns().estimates }
    }

    fn back_up(&mut self, run: &Run<'_>, rng: &mut Stream) -> Result<(), TreeError> {
        self.requests.iter().try_for_each(Request::check)?;
        let leaves = self.batch.leaves();
        for (index, request) in self.requests.iter().enumerate() {
            if self.has_estimates {
                leaves.set_estimate(index, request.estimate());
            }
            leaves.set_priors(index, rng, |mv| request.prior(mv))?;
        }
        let rewards = leaves.into_parts().1.iter_mut();
        rewards.zip(&self.requests).for_each(|(rewards, request)| *rewards = request.rewards());
        run.ascend(&mut self.batch, rng, None)
    }
}

impl<G: Game<Move: Send> + Send + Sync, P: Policy + Sync> Refill for Part<'_, G, P> {
    fn refill(&mut self, run: &Run<'_>, may: bool, rng: &mut Stream) -> Result<bool, TreeError> {
        self.back_up(run, rng)?;
        if self.batch.tree_is_full() {
            run.make_room();
        }
        let going = may && !run.is_paused() && {
            let gathered = run.set.run(
                #[inline(always)]
                || self.batch.gather_distinct(rng),
            );
            matches!(gathered?, Gathered::Leaves(_))
        };
        run.look_ahead(&self.batch);
        let positions = self.batch.positions();
        self.requests.truncate(positions.len());
        let (reused, new) = positions.split_at(self.requests.len());
        self.requests.iter_mut().zip(reused).for_each(|(request, position)| request.ask(position));
        self.requests.extend(new.iter().map(Request::new));
        Ok(going)
    }
}
