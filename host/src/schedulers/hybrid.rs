//! The CPU's part in a hybrid search: deepening the trees while the devices work.

use crate::run::Run;
use crate::stages::{Shift, open};
use crate::worker::Worker;
use crate::{Batch, Error, Game, Heap, Pages, Policy, ThreadEvaluator, Tree};

type WithBatch<'t, G, P> = (&'t Tree<G, P, Pages>, Batch<'t, G, P, Heap>);

/// The trees that one thread deepens in turn; none unless the search is hybrid.
pub struct Deepener<'t, G: Game, P> {
    trees: Vec<WithBatch<'t, G, P>>,
    turn: usize,
}

impl<'t, G: Game, P: Policy> Deepener<'t, G, P> {
    /// Every tree gets a thread, and every thread a tree.
    pub fn new(run: &Run<'_>, trees: &'t [Tree<G, P, Pages>], thread: usize) -> Self {
        let pairs = if run.plan.hybrid { trees.len().max(run.plan.threads) } else { 0 };
        let own = (thread..pairs).step_by(run.plan.threads).map(|pair| &trees[pair % trees.len()]);
        Deepener { trees: own.map(|tree| (tree, open(tree, Heap::GROWING))).collect(), turn: 0 }
    }

    /// Searches a packet's worth of the next tree. Returns false if none has playouts left.
    pub fn step<E: ThreadEvaluator<G>>(
        &mut self,
        run: &Run<'_>,
        worker: &mut Worker<E>,
    ) -> Result<bool, Error> {
        while !self.trees.is_empty() && !run.is_paused() {
            self.turn = (self.turn + 1) % self.trees.len();
            let (tree, batch) = &mut self.trees[self.turn];
            if tree.exhausted().is_none() {
                return worker
                    .search(batch, Shift::task(run, run.plan.packet.into()))
                    .map(|()| true);
            }
            self.trees.swap_remove(self.turn);
        }
        Ok(false)
    }
}
