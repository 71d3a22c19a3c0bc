//! Counts that come from outside a tree.

use super::budget::Budget;
use super::children::Children;
use super::expand::Claim;
use super::pool::ROOT;
use super::{Node, NodeId, Proof, Shared, Tree, TreeError, shortlist};
use crate::game::{Game, Move, Rng, Total, Turn};
use crate::policy::Policy;
use crate::sync::{AtomicU64, Ordering};

impl<G: Game, P: Policy, M: AsRef<[AtomicU64]>> Tree<G, P, M> {
    /// Records `playouts` that were run elsewhere, with these mean `rewards`, as if they had gone
    /// from the root along `path`. They count against the playout limit. After an error nothing has
    /// changed.
    pub fn add_playouts(
        &mut self,
        path: &[G::Move],
        playouts: u32,
        rewards: G::Rewards,
    ) -> Result<(), TreeError> {
        let tree = self.view();
        let clamped = tree.admit(rewards)?;
        self.walk(path, |_, _| ())?;
        let Shared { budget, range, packing, .. } = &self.shared;
        let granted = budget.claim(|_, left| playouts.min(left)).unwrap_or(0);
        if granted < playouts {
            budget.refund(granted);
        }
        TreeError::require(granted == playouts, "added playouts", "within the limit", playouts)?;
        self.count_clamped(clamped * u64::from(playouts));
        self.walk(path, |node, viewpoint| {
            let reward = rewards.as_ref()[usize::from(viewpoint)];
            let units = f64::from(range.units(reward)) * f64::from(playouts);
            let gain = match tree.moments() {
                Some(moments) => moments.add(node, playouts, Total::of(reward).times(playouts)),
                None => packing.pack((units + 0.5) as u64, 0),
            };
            // `&mut self` keeps other threads out.
            let word = &tree.pool.stats[node];
            word.store(
                word.load(Ordering::Relaxed) + gain + u64::from(playouts),
                Ordering::Relaxed,
            );
        })
    }

    /// Visits the root and each node on `path`, with their points of view.
    fn walk(&self, path: &[G::Move], mut visit: impl FnMut(usize, u8)) -> Result<(), TreeError> {
        let (mut node, mut viewpoint) = (ROOT, self.shared.viewpoint);
        // Before the game is asked anything, so that its panic leaves the root with what was claimed.
        visit(node, viewpoint);
        let (pool, mut position) = (self.pool(), self.position().clone());
        for (index, &mv) in path.iter().enumerate() {
            node = pool.child(node, mv).ok_or(TreeError::NotInTree { index })?;
            if let Turn::Player(player) = position.turn() {
                viewpoint = player;
            }
            position.play(mv);
            visit(node, viewpoint);
        }
        Ok(())
    }

    /// Replaces the [visits](crate::Node::visits) and the [total](crate::Node::total) of one node, as
    /// near as the tree can hold them, and returns the total that it holds. Setting the root's forgets the playout limit.
    ///
    /// Before the next search, the caller must see that no node has fewer visits than its children.
    #[doc(hidden)]
    pub fn set_counts(&mut self, node: NodeId, visits: u32, total: Total) -> Total {
        let (pool, node, packing) = (self.pool(), node.0 as usize, self.shared.packing);
        let visits = visits.min(packing.ceiling());
        let (word, held) = if let Some(moments) = self.view().moments() {
            (moments.set(node, visits, total), total)
        } else {
            let scale = f64::from(1u32 << self.shared.range.resolution());
            let word = packing.pack((total.sum.min(visits.into()) * scale + 0.5) as u64, visits);
            (word, Total { sum: packing.sum(word), squares: 0.0 })
        };
        let proof = packing.proof_bits(packing.proof(pool.stats[node].load(Ordering::Relaxed)));
        pool.stats[node].store(word | proof, Ordering::Relaxed);
        if node == ROOT {
            self.shared.budget = Budget::new(visits, u64::MAX, packing.ceiling());
        }
        held
    }

    /// The node that has this [name](crate::Node::id).
    #[doc(hidden)]
    pub fn node(&self, node: NodeId) -> Node<'_, G> {
        self.root().at(node.0 as usize)
    }

    /// Expands the node after the moves with these `codes`, as the next playout to reach it would, or gives it the moves that its shortlist
    /// lacks. Nothing happens if that playout would not, or if a node needs more than its moves and the game's priors: an evaluator's priors, say, or a step's reward.
    #[doc(hidden)]
    pub fn graft(&mut self, codes: &[u64], rng: &mut impl Rng) -> Result<(), TreeError> {
        let is_given_priors = self.shared.is_given_priors.load(Ordering::Relaxed) != 0;
        if G::FAMILIES.grow() || G::STEP_REWARDS || self.columns().estimates || is_given_priors {
            return Ok(());
        }
        let (tree, mut node, mut position) = (self.view(), ROOT, self.position().clone());
        for (index, mv) in codes.iter().map(|&code| G::Move::decode(code)).enumerate() {
            node = tree.pool.child(node, mv).ok_or(TreeError::NotInTree { index })?;
            position.play(mv);
        }
        if let children @ Children { missing: 1.., .. } = tree.pool.children(node) {
            return shortlist::complete(&tree.pool, &children, &position, rng);
        }
        let is_due = self.root().at(node).visits() >= self.shared.expand_after;
        let Some(mut claim) =
            is_due.then(|| Claim::to_expand(&tree.pool, node, &position)).flatten()
        else {
            return Ok(());
        };
        let children = claim.write_children(&tree.pool, &position, rng)?;
        tree.pool.priors.weigh(children, &position, |child| tree.pool.last_move(child))
    }

    /// Records a [proof](crate::Node::proof) that was found elsewhere, if the solver is on. The next
    /// search carries it up the tree.
    #[doc(hidden)]
    pub fn set_proof(&mut self, node: NodeId, proof: Proof) {
        let (word, packing) = (&self.pool().stats[node.0 as usize], self.shared.packing);
        let counts = packing.without_proof(word.load(Ordering::Relaxed));
        word.store(counts | packing.proof_bits(Some(proof)), Ordering::Relaxed);
    }
}
