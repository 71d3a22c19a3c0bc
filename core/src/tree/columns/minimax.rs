//! A minimax value beside the mean, after Marc Lanctot, Mark Winands, Tom Pepels and Nathan Sturtevant, *Monte Carlo Tree Search
//! with Heuristic Evaluations using Implicit Minimax Backups*.
//!
//! ```text
//!  63                           32 31                 0
//! [ the node's value as a leaf    | its minimax value  ]      all ones until it has a reward
//! ```
//!
//! Both are scaled to 0..1, for the same player as W. A node takes the value of the chooser's best child. An untried child has none
//! yet, so it is given the node's own odds as a leaf, times its prior over the greatest. Without that, a node would look lost whenever
//! its first child did. A chance event takes the mean of its outcomes' values, by their visits.
//!
//! Each backup works the value out afresh from the children, and stores it whole. So a thread that reads an old value can leave an old
//! one behind, but only until the next packet comes that way. All accesses are Relaxed.

use core::ops::Range;

use super::Priors;
use crate::game::Game;
use crate::sync::{AtomicU64, Ordering};
use crate::tree::step::{Fate, Step};
use crate::tree::view::View;

#[derive(Clone, Copy)]
pub(crate) struct Minimax<'t>(pub &'t [AtomicU64]);

impl Minimax<'_> {
    /// The word of a node that has no value. Both halves are NaN.
    pub const NONE: u64 = u64::MAX;

    /// NaN if it has none, or the column is absent.
    #[inline(always)]
    pub fn get(self, slot: usize) -> f32 {
        self.0.get(slot).map_or(f32::NAN, Minimax::of)
    }

    #[inline(always)]
    fn of(word: &AtomicU64) -> f32 {
        f32::from_bits(word.load(Ordering::Relaxed) as u32)
    }

    /// Copies the values of `slots` to the start of `lanes`.
    #[inline(always)]
    pub fn read(self, slots: Range<usize>, lanes: &mut [f32]) {
        lanes.iter_mut().zip(&self.0[slots]).for_each(|(lane, word)| *lane = Minimax::of(word));
    }

    /// Gives the nodes of a packet's `steps` their values, from the `rewards` of its leaves up.
    #[inline(always)]
    pub fn back_up<G: Game, P>(
        self,
        tree: &View<'_, G, P>,
        steps: &[Step],
        rewards: &[G::Rewards],
    ) {
        for step in steps.iter().rev() {
            let (node, word) = (step.node as usize, &self.0[step.node as usize]);
            let own = match f32::from_bits((word.load(Ordering::Relaxed) >> 32) as u32) {
                own if own >= 0.0 => own,
                _ => scaled(tree, step, rewards[usize::from(step.start)]),
            };
            let value = match (tree.proof(node), step.fate) {
                (Some(proof), _) => proof.share(),
                (_, Fate::Choice { player, .. }) => {
                    let turned =
                        |value: f32| if player == step.viewpoint { value } else { 1.0 - value };
                    turned(self.best(
                        tree.pool.priors,
                        tree.pool.link(node).children(),
                        turned(own),
                    ))
                }
                (_, Fate::Chance) => self.expected(tree, node).unwrap_or(own),
                _ => own,
            };
            word.store(pack(own, value), Ordering::Relaxed);
        }
    }

    /// Gives its value to the node of a `step` at which the game ends with these `rewards`.
    pub fn end<G: Game, P>(self, tree: &View<'_, G, P>, step: &Step, rewards: G::Rewards) {
        self.settle(step.node as usize, scaled(tree, step, rewards));
    }

    /// Gives a node the `value` that it is known to have, if the column is there.
    pub fn settle(self, slot: usize, value: f32) {
        self.0.get(slot).inspect(|word| word.store(pack(value, value), Ordering::Relaxed));
    }

    /// The mean value of the outcomes at a chance `node`. They have its point of view.
    #[inline(never)]
    fn expected<G, P>(self, tree: &View<'_, G, P>, node: usize) -> Option<f32> {
        let (mut sum, mut all) = (0.0, 0.0);
        for child in tree.pool.link(node).children() {
            let (value, stats) = (self.get(child), tree.pool.stats[child].load(Ordering::Relaxed));
            if !value.is_nan() {
                let visits = tree.shared.packing.visits(stats) as f32;
                (sum, all) = (sum + visits * value, all + visits);
            }
        }
        (all > 0.0).then(|| sum / all)
    }

    /// The best value among the `children` of a node that the chooser valued at `own`.
    #[inline(always)]
    fn best(self, priors: Priors<'_>, children: Range<usize>, own: f32) -> f32 {
        let (mut best, mut likeliest, mut untried) = (0.0, f32::MIN_POSITIVE, 0.0);
        // Unlike `f32::max`, this is one instruction. It too passes over a NaN.
        let greater = |old: f32, new: f32| if new > old { new } else { old };
        for (word, prior) in self.0[children.clone()].iter().zip(&priors.0[children]) {
            let (value, prior) = (Minimax::of(word), Priors::of(prior));
            (best, likeliest) = (greater(best, value), greater(likeliest, prior));
            untried =
                greater(untried, core::hint::select_unpredictable(value.is_nan(), prior, 0.0));
        }
        greater(best, own * untried / (own * untried + (1.0 - own) * likeliest))
    }
}

#[inline(always)]
fn pack(own: f32, value: f32) -> u64 {
    u64::from(own.to_bits()) << 32 | u64::from(value.to_bits())
}

#[inline(always)]
fn scaled<G: Game, P>(tree: &View<'_, G, P>, step: &Step, rewards: G::Rewards) -> f32 {
    tree.shared.range.scale(rewards.as_ref()[usize::from(step.viewpoint)])
}
