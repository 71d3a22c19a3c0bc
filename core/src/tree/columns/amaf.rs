//! All moves as first: a child is credited with every playout through its parent in which the same
//! player made its move, however much later.
//!
//! The counts are a column of words packed as the statistics are. A packet's are summed in its
//! [`Traces`], so each sibling is written once, whatever the size of the packet.

use core::ops::Range;

use crate::game::reward::sealed::Sealed;
use crate::game::{Game, Rewards, Traces};
use crate::sync::{AtomicU64, Ordering};
use crate::tree::step::{Fate, Step};
use crate::tree::view::View;

#[derive(Clone, Copy)]
pub(crate) struct Amaf<'t>(pub &'t [AtomicU64]);

impl Amaf<'_> {
    /// The words that the traces of so many playouts take, in a tree of `root`.
    #[inline(always)]
    pub fn trace_words<G: Game>(self, root: &G, playouts: usize) -> usize {
        Traces::words(playouts, root.move_numbers(), G::Rewards::PLAYERS)
    }

    /// `None` if the column is absent.
    #[inline(always)]
    pub fn get(self, slot: usize) -> Option<u64> {
        Some(self.0.get(slot)?.load(Ordering::Relaxed))
    }

    /// Copies the words of `slots` to the start of `lanes`.
    #[inline(always)]
    pub fn read(self, slots: Range<usize>, lanes: &mut [u64]) {
        for (lane, word) in lanes.iter_mut().zip(&self.0[slots]) {
            *lane = word.load(Ordering::Relaxed);
        }
    }

    /// Credits the children of every node at which a player chose, given a packet's `steps`, the running
    /// `totals` of its rewards, and the words of its `traces`.
    #[inline(always)]
    pub fn back_up<G: Game, P>(
        self,
        tree: &View<'_, G, P>,
        steps: &[Step],
        totals: &[<G::Rewards as Sealed>::Units],
        traces: &mut [u64],
    ) {
        let (root, pool, packing) = (&tree.shared.position, tree.pool, tree.shared.packing);
        let mut traces = Traces::new(traces, root.move_numbers(), G::Rewards::PLAYERS);
        for player in 0..G::Rewards::PLAYERS {
            let mut before = 0;
            for (leaf, total) in totals.iter().enumerate() {
                traces.set_reward(leaf, player, total.as_ref()[player] - before);
                before = total.as_ref()[player];
            }
        }
        let resolution = tree.shared.range.resolution();
        // Children come before their parents, so the traces hold the moves below a step, and no others.
        for (index, step) in steps.iter().enumerate().rev() {
            if let Fate::Choice { player, .. } = step.fate {
                for child in pool.children(step.node as usize) {
                    let Some(number) = root.move_number(pool.last_move(child)) else { continue };
                    let (playouts, units) = traces.count(step.leaves(), player, number, resolution);
                    let word = &self.0[child];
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
                traces.prepend(step.leaves(), step.viewpoint, number);
            }
        }
    }
}
