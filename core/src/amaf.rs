//! All moves as first: a child is credited with every playout through its parent in which the same
//! player made its move, however much later.
//!
//! The counts are a column of words packed as the statistics are. A packet's are summed in its
//! [`Traces`], so each sibling is written once, whatever the size of the packet.

use crate::select::Fate;
use crate::sync::Ordering;
use crate::{Batch, Game, Policy, Rewards, Scratch, Traces};

impl<G: Game, P: Policy, S: Scratch> Batch<'_, G, P, S> {
    /// Credits the children of every node at which a player chose. `totals` must be running totals.
    #[inline(always)]
    pub(crate) fn credit_siblings(&mut self) {
        let (root, pool, packing) = (&self.shared.position, self.pool, self.shared.packing);
        let mut traces = Traces::new(&mut self.traces, root.move_numbers(), G::Rewards::PLAYERS);
        for player in 0..G::Rewards::PLAYERS {
            let mut before = 0;
            for (leaf, total) in self.totals[..self.pending].iter().enumerate() {
                traces.set_reward(leaf, player, total.as_ref()[player] - before);
                before = total.as_ref()[player];
            }
        }
        let resolution = self.shared.range.resolution();
        // Children come before their parents, so the traces hold the moves below a step, and no others.
        for (index, step) in self.steps[..self.entered].iter().enumerate().rev() {
            let leaves = usize::from(step.start)..usize::from(step.start + step.count);
            if let Fate::Choice(player) = step.fate {
                for child in pool.link(step.node as usize).children() {
                    let Some(number) = root.move_number(pool.last_move(child)) else { continue };
                    let (playouts, units) =
                        traces.count(leaves.clone(), player, number, resolution);
                    let word = &pool.amaf[child];
                    // These counts outlive their root, so the budget does not bound them. Far fewer
                    // than half the ceiling are ever in flight.
                    if packing.visits(word.load(Ordering::Relaxed)) < packing.ceiling() / 2 {
                        word.fetch_add(packing.pack(units, playouts), Ordering::Relaxed);
                    }
                }
            }
            if index > 0
                && let Some(number) = root.move_number(pool.last_move(step.node as usize))
            {
                traces.prepend(leaves, step.viewpoint, number);
            }
        }
    }
}
