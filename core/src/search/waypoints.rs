//! The nodes that a packet has passed, for an evaluator to examine.

use core::ops::Range;

use rand_core::SeedableRng;

use super::solver;
use crate::error::TreeError;
use crate::game::Game;
use crate::random::Stream;
use crate::sync::Ordering;
use crate::tree::block::Block;
use crate::tree::pool::{Pool, ROOT};
use crate::tree::step::{Fate, Step};
use crate::tree::{Node, Proof, Shared, shortlist};

/// The nodes at which the playouts in flight chose a move, each before those below it. See
/// [`Evaluator::examine`](crate::Evaluator::examine).
pub struct Waypoints<'a, G> {
    pub(super) shared: &'a Shared<G>,
    pub(super) pool: Pool<'a>,
    pub(super) steps: &'a [Step],
    pub(super) block: Block,
    /// Whether a node gets its children when it is first evaluated.
    pub(super) is_distinct: bool,
    pub(super) next: usize,
}

/// One of the [`Waypoints`].
pub struct Waypoint<'a, G> {
    shared: &'a Shared<G>,
    pool: Pool<'a>,
    /// The packet's steps, up to the one at this node.
    steps: &'a [Step],
    block: Block,
    is_distinct: bool,
}

impl<G> Waypoints<'_, G> {
    /// Whether the [solver](crate::Settings::solver) is on. If not, a proof would be of no use.
    #[inline]
    pub fn wants_proofs(&self) -> bool {
        self.shared.packing.proves()
    }
}

impl<'a, G> Iterator for Waypoints<'a, G> {
    type Item = Waypoint<'a, G>;

    #[inline]
    fn next(&mut self) -> Option<Waypoint<'a, G>> {
        loop {
            let step = self.steps.get(self.next)?;
            self.next += 1;
            if let Fate::Choice { .. } = step.fate {
                let Waypoints { shared, pool, steps, block, is_distinct, next } = *self;
                return Some(Waypoint { shared, pool, steps: &steps[..next], block, is_distinct });
            }
        }
    }
}

impl<'a, G: Game> Waypoint<'a, G> {
    /// Which of the node's visits the playouts in flight are, counted from 0. With
    /// [virtual loss](crate::Settings::virtual_loss), no number comes twice, unless its packet is cancelled. So to
    /// examine a node once, wait until these contain the number of your choice.
    ///
    /// A node is a waypoint only once it has children. So below the root, the numbers start at
    /// [`expand_after`](crate::Settings::expand_after), or later if the pool is full or has been pruned.
    ///
    /// Playouts that are added from elsewhere, as a cluster's are, use up numbers too, and no evaluator is shown those. An evaluator that
    /// reweighs misses no node if it looks at those that are past your number and [still have their first priors](Waypoint::has_first_priors).
    #[inline]
    pub fn visit_numbers(&self) -> Range<u32> {
        let Fate::Choice { visits_before, .. } = self.step().fate else { return 0..0 };
        visits_before.0..visits_before.0 + self.block.playouts(self.step().count.into())
    }

    /// The waypoint at which the move to this one was chosen. There is none for the root, or after a chance outcome.
    pub fn parent(&self) -> Option<Waypoint<'a, G>> {
        let (step, before) = self.steps.split_last().filter(|_| !self.is_root())?;
        let place = before.iter().rposition(|other| other.leaves().contains(&step.start.into()))?;
        let is_choice = matches!(before[place].fate, Fate::Choice { .. });
        is_choice.then(|| Waypoint { steps: &before[..=place], ..*self })
    }

    /// Whether it is the root.
    #[inline]
    pub fn is_root(&self) -> bool {
        self.step().node as usize == ROOT
    }

    /// The node, from which its children can be read.
    pub fn node(&self) -> Node<'a, G> {
        let Shared { packing, range, .. } = *self.shared;
        Node::root(self.pool, packing, range, false).at(self.step().node as usize)
    }

    /// Its position, which is made by playing the moves from the root again.
    pub fn position(&self) -> G {
        let (mut position, leaf) = (self.shared.position.clone(), self.step().start.into());
        for step in self.steps.iter().filter(|step| step.leaves().contains(&leaf)).skip(1) {
            position.play(self.pool.last_move(step.node as usize));
        }
        position
    }

    /// Asks for a `proof` of each move that has none, for the player who chooses here. What follows from those,
    /// for this node and the ones above it, is proved when the search next comes this way.
    ///
    /// A proof must be a fact. The search believes it, and never takes it back. Without the solver, none is asked for.
    pub fn prove_moves(&self, mut proof: impl FnMut(G::Move) -> Option<Proof>) {
        let packing = self.shared.packing;
        for child in self.pool.children(self.step().node as usize) {
            let word = &self.pool.stats[child];
            if packing.proves()
                && packing.proof(word.load(Ordering::Relaxed)).is_none()
                && let Some(found) = proof(self.pool.last_move(child))
            {
                solver::set(word, packing, found);
                // No playout may ever come that way again.
                self.pool.minimax.settle(child, found.share());
            }
        }
    }

    /// Whether these are the first playouts to choose a move here, unless threads have raced for that.
    #[inline]
    #[doc(hidden)]
    pub fn is_new(&self) -> bool {
        let first = if self.is_distinct { 1 } else { self.shared.expand_after };
        let first = if self.is_root() { 0 } else { first };
        self.visit_numbers().start < first.saturating_add(self.block.playouts(1))
    }

    /// The moves and outcomes from the root to it.
    #[doc(hidden)]
    pub fn depth(&self) -> usize {
        let leaf = self.step().start.into();
        self.steps.iter().filter(|step| step.leaves().contains(&leaf)).count() - 1
    }

    /// Whether a game that is over with these `rewards` is a win for the player who chooses here.
    #[inline]
    #[doc(hidden)]
    pub fn is_win(&self, rewards: G::Rewards) -> bool {
        let Fate::Choice { player, .. } = self.step().fate else { return false };
        Proof::of_end(rewards, player, self.shared.range) == Some(Proof::Win)
    }

    /// Proves that `mv` wins, and at once all that follows for this node and the ones above it.
    #[doc(hidden)]
    pub fn prove_win(&self, mv: G::Move) {
        let (step, Fate::Choice { player, .. }) = (self.step(), self.step().fate) else { return };
        let (pool, node) = (&self.pool, step.node as usize);
        if pool.child(node, mv).is_none() {
            // A node is not proved unless its move can be shown.
            let rng = &mut Stream::seed_from_u64(step.node.into());
            shortlist::complete(pool, &pool.children(node), &self.position(), rng).ok();
            if pool.child(node, mv).is_none() {
                return;
            }
        }
        self.prove_moves(|other| (other == mv).then_some(Proof::Win));
        let proof = if player == step.viewpoint { Proof::Win } else { Proof::Loss };
        solver::carry_up(&self.pool, self.shared.packing, self.steps, step.start.into(), proof);
    }

    /// Replaces the [priors](crate::Policy::PRIORS) of the moves, if the policy has those. Each move's `weight` is asked for with its present
    /// prior, and the weights are scaled to sum to 1. Weights that are all 0 count as equal. If one is negative or not finite, nothing changes.
    ///
    /// Each prior is replaced whole, but not all at once. So another thread may see some old and some new, and two calls at once on one node may blend.
    ///
    /// Under a [`Widening`](crate::Widening) above 0, a move with a weight of 0 is searched only once all others are proved lost. Moves that are
    /// [missing](Node::missing_moves) keep their share, and when they come, the node [has first priors](Waypoint::has_first_priors) again.
    pub fn reweigh(&self, mut weight: impl FnMut(G::Move, f32) -> f32) -> Result<(), TreeError> {
        let Pool { priors, .. } = self.pool;
        let weight = |child| weight(self.pool.last_move(child), priors.get(child).unwrap_or(0.0));
        let children = self.pool.children(self.step().node as usize);
        priors.share(children.clone(), self.pool.share_of(&children), true, weight)
    }

    /// Whether its moves have priors, and have not been [reweighed](Waypoint::reweigh). Priors that are set in other ways do not change it.
    #[inline]
    pub fn has_first_priors(&self) -> bool {
        let children = self.pool.children(self.step().node as usize);
        self.pool.priors.is_unmarked(children.slot(children.len() - 1))
    }

    #[inline]
    fn step(&self) -> &Step {
        &self.steps[self.steps.len() - 1]
    }
}
