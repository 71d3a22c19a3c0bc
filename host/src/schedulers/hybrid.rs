//! The CPU's part in a hybrid search: deepening the trees while the devices work.

use crate::run::Run;
use crate::work::{AnyBatch, Hand, Shift, Work};
use crate::{Error, Heap};

/// The trees that one thread deepens in turn; none unless the search is hybrid.
pub struct Deepener<'w> {
    work: &'w dyn Work,
    /// Each tree's number, and a batch of it.
    trees: Vec<(usize, Box<dyn AnyBatch + 'w>)>,
    turn: usize,
}

impl<'w> Deepener<'w> {
    /// Every tree gets a thread, and every thread a tree.
    pub fn new(run: &Run<'_>, work: &'w dyn Work, thread: usize) -> Self {
        let pairs = if run.plan.hybrid { work.trees().max(run.plan.threads) } else { 0 };
        let own = (thread..pairs).step_by(run.plan.threads).map(|pair| pair % work.trees());
        Deepener {
            work,
            trees: own.map(|tree| (tree, work.open(tree, Heap::GROWING))).collect(),
            turn: 0,
        }
    }

    /// Searches a packet's worth of the next tree. Returns false if none has playouts left.
    pub fn step(&mut self, run: &Run<'_>, hand: &mut Hand<'_>) -> Result<bool, Error> {
        while !self.trees.is_empty() && !run.is_paused() {
            self.turn = (self.turn + 1) % self.trees.len();
            let (tree, batch) = &mut self.trees[self.turn];
            if !self.work.is_exhausted(*tree) {
                return batch.search(hand, Shift::task(run, run.plan.packet.into())).map(|()| true);
            }
            self.trees.swap_remove(self.turn);
        }
        Ok(false)
    }
}
