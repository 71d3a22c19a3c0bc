//! A search as one side of a match.

use super::side::{Halt, Needs, Player, Side};
use crate::{
    Builder, Game, Limits, Playouts, Policy, Scheduler, Search, StopHandle, ThreadEvaluator, Turn,
    Uct, available_threads, default_memory,
};

/// A side that plays the best move of a search.
#[derive(Clone, Debug)]
pub struct Searcher<G, P = Uct, E = Playouts> {
    builder: Builder<G, P, E>,
    limits: Limits,
    keeps_tree: bool,
}

impl<G, P, E> Searcher<G, P, E> {
    /// Each game gets a new search from `builder`, whose own position is not used. Each move has the `limits`,
    /// and the match's stop handle.
    pub fn new(builder: Builder<G, P, E>, limits: Limits) -> Self {
        Searcher { builder, limits, keeps_tree: true }
    }

    /// Whether what was searched for one move is kept for the next, as by default.
    #[must_use]
    pub fn keep_tree(mut self, on: bool) -> Self {
        self.keeps_tree = on;
        self
    }
}

impl<G, P, E> Side<G> for Searcher<G, P, E>
where
    G: Game + Send + Sync,
    P: Policy + Sync,
    E: ThreadEvaluator<G> + Clone + Sync,
{
    fn player<'a>(&'a self, stop: &'a StopHandle) -> Box<dyn Player<G> + 'a> {
        Box::new(Searching { side: self, stop, search: None, since: Vec::new() })
    }

    fn needs(&self) -> Option<Needs> {
        let (options, wishes) = (&self.builder.options, &self.builder.options.wishes);
        let threads = wishes.tasks.filter(|_| wishes.scheduler == Scheduler::TaskThreads);
        self.builder.devices.is_empty().then(|| Needs {
            threads: threads.or(wishes.threads).unwrap_or_else(available_threads),
            memory: options.memory.unwrap_or_else(default_memory),
        })
    }

    fn seed(&self) -> Option<u64> {
        self.builder.options.seed
    }
}

struct Searching<'a, G: Game, P, E> {
    side: &'a Searcher<G, P, E>,
    stop: &'a StopHandle,
    search: Option<Search<G, P, E>>,
    /// The moves since the search's root.
    since: Vec<G::Move>,
}

impl<G, P, E> Player<G> for Searching<'_, G, P, E>
where
    G: Game + Send + Sync,
    P: Policy + Sync,
    E: ThreadEvaluator<G> + Clone,
{
    fn begin(&mut self, start: &G, seed: u64) -> Result<(), Halt> {
        // The old tree's memory goes first.
        (self.search, self.since) = (None, Vec::new());
        let builder = Builder { position: start.clone(), ..self.side.builder.clone() };
        self.search = Some(builder.seed(seed).build()?);
        Ok(())
    }

    fn choose(&mut self, position: &G) -> Result<G::Move, Halt> {
        let search = self.search.as_mut().expect("the game has begun");
        if self.side.keeps_tree {
            search.advance(&self.since)?;
        } else {
            search.restart(position.clone())?;
        }
        let report = search.run(self.side.limits.clone().stop_handle(self.stop.clone()))?;
        let best =
            report.best_move().filter(|_| !self.stop.is_stopped()).ok_or(Halt::Interrupted)?;
        self.since = vec![best];
        Ok(best)
    }

    fn hear(&mut self, _: Turn, mv: G::Move, _: &G) -> Result<(), Halt> {
        self.since.push(mv);
        Ok(())
    }
}
