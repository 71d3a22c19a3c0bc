//! The search of an adapter, in its problem's own terms.

use std::fmt;
use std::time::Duration;

use super::{Adapter, AnyGame, Listed};
use crate::{
    Cause, Error, Evaluator, Fault, Limits, Playouts, Policy, Report, Request, Search, Shareable,
    ThreadEvaluator, Tree, Uct,
};

/// A [`Search`] of an [`AnyGame`], a [`Hidden`](super::Hidden) game or a [`Simulator`](super::Simulator). It takes and reports your own moves. The
/// [module](super) has an example.
pub struct AnySearch<A: Adapter, P = Uct, E = Playouts>(pub(super) Search<A, P, E>);

impl<A: Adapter, P: Policy + Sync, E: ThreadEvaluator<A>> AnySearch<A, P, E> {
    /// Searches until a limit is reached. See [`Search::run`].
    pub fn run(&mut self, limits: Limits) -> Result<Report<A::Named>, Error>
    where
        A: Shareable,
    {
        self.run_with_progress(limits, Duration::MAX, |_| ())
    }

    /// Like [`run`](AnySearch::run), and passes a report to `progress` each `period`, on the calling thread.
    pub fn run_with_progress(
        &mut self,
        limits: Limits,
        period: Duration,
        mut progress: impl FnMut(&Report<A::Named>),
    ) -> Result<Report<A::Named>, Error>
    where
        A: Shareable,
    {
        let root = self.root().clone();
        let report =
            self.0.run_with_progress(limits, period, |report| progress(&named(&root, report)));
        Ok(named(&root, &report?))
    }
}

impl<A: Adapter, P: Policy, E> AnySearch<A, P, E> {
    /// Searches on the calling thread alone, so that the problem may hold an `Rc`. See [`Search::run_here`].
    pub fn run_here(&mut self, limits: Limits) -> Result<Report<A::Named>, Error>
    where
        E: Evaluator<A, Error: Into<Cause>>,
    {
        self.0.run_here(limits).map(|report| named(self.root(), &report))
    }

    /// Plays `moves` at the root, and keeps what has been searched of the position that they lead to. After an error nothing has changed.
    ///
    /// With hidden information, and past a simulator's step that is random, no tree can be kept. The error says so:
    /// [restart](AnySearch::restart) then. A simulator may be given an action that the search never tried, and then starts afresh.
    pub fn advance(&mut self, moves: &[A::Named]) -> Result<(), Error> {
        A::advance(&mut self.0, moves)
    }

    /// Forgets all that was searched, and starts again from `position` in the same memory. After an error nothing has changed.
    pub fn restart(&mut self, position: A::Problem) -> Result<(), Error> {
        let mut root = self.root().with(position);
        root.prepare(self.0.seed)?;
        self.0.restart(root)
    }

    /// The position at the root.
    pub fn position(&self) -> &A::Problem {
        self.root().problem()
    }

    /// [Checks the invariants](Tree::check) of its trees.
    pub fn check(&self) -> Result<(), Fault> {
        self.0.trees().iter().try_for_each(Tree::check)
    }

    fn root(&self) -> &A {
        self.0.tree().position()
    }
}

impl<G: AnyGame, P: Policy, E> AnySearch<Listed<G>, P, E> {
    /// See [`Search::run_with_batches`]. In a request, `request.position().game()` is your position, and `request.position()[nth]` is
    /// your move.
    pub fn run_with_batches(
        &mut self,
        limits: Limits,
        evaluate: impl FnMut(&mut [Request<Listed<G>>]) -> Result<(), Cause> + Send,
    ) -> Result<Report<G::Move>, Error>
    where
        G: AnyGame<Move: Send + Sync> + Send + Sync,
        P: Sync,
        E: ThreadEvaluator<Listed<G>>,
    {
        self.0.run_with_batches(limits, evaluate).map(|report| named(self.root(), &report))
    }

    /// The search beneath it, whose moves are [places](super::Nth) in lists. It is for [walking](Search::walk) the tree.
    pub fn listed(&self) -> &Search<Listed<G>, P, E> {
        &self.0
    }
}

impl<A: Adapter, P: Policy, E> fmt::Debug for AnySearch<A, P, E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("AnySearch").field(&self.0).finish()
    }
}

/// A `report` from this `root`, with the problem's own moves.
fn named<A: Adapter>(root: &A, report: &Report<A::Move>) -> Report<A::Named> {
    let line = |line: &[A::Move]| {
        let (mut position, mut names) = (root.clone(), Vec::with_capacity(line.len()));
        for &mv in line {
            names.push(position.name(mv));
            if !position.follow(mv) {
                break;
            }
        }
        names
    };
    let mut named = report.map_lines(&|mv| root.name(mv), &line);
    if let Some(best) = &report.best_sequence {
        let mut position = root.clone();
        named.best_sequence.take_if(|_| !best.moves.iter().all(|&mv| position.follow(mv)));
    }
    if root.is_sampling() && named.moves.iter().any(|row| row.visits > 0) {
        named.moves.retain(|row| row.visits > 0);
        named.side_lines.truncate(named.moves.len() - 1);
    }
    named
}
