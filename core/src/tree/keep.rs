//! Keeping a tree from move to move, and pruning it.

use super::budget::Budget;
use super::children::Children;
use super::columns::Minimax;
use super::compact::{cut_down, keep_below};
use super::pool::{Cursor, ROOT};
use super::{Proof, Shared, Tree, TreeError, shortlist};
use crate::game::{Game, Rng, Turn};
use crate::policy::Policy;
use crate::sync::{AtomicU64, Ordering};

impl<G: Game, P: Policy, M: AsRef<[AtomicU64]>> Tree<G, P, M> {
    /// Plays `moves` at the root. The subtree that they lead to is kept, the rest of the memory is
    /// reclaimed, and the playout limit is forgotten. After an error nothing has changed.
    ///
    /// Every node below the new root keeps its counts and its proof, and the root has what follows
    /// from its children's.
    /// The tree starts afresh if that node had no children, or only a [shortlist](crate::Shortlist) in a full pool, or if the game's
    /// [range](Game::reward_range) has changed. It takes one pass over the nodes, and no memory.
    #[cfg_attr(debug_assertions, inline(never))]
    pub fn advance(&mut self, moves: &[G::Move], rng: &mut impl Rng) -> Result<(), TreeError> {
        if moves.is_empty() {
            self.limit_playouts(u64::MAX);
            return Ok(());
        }
        let (pool, old) = (self.pool(), &self.shared);
        let (mut position, mut node, mut mover) = (old.position.clone(), Some(ROOT), old.viewpoint);
        for (index, &mv) in moves.iter().enumerate() {
            let (turn, mut legal) = (position.turn(), false);
            if G::FAMILIES.grow() {
                // Such a game lists only some of its moves, so its adapter checks them.
                legal = true;
            } else if turn != Turn::Over {
                position.legal_moves(|other| legal |= other == mv);
            }
            if !legal {
                return Err(TreeError::IllegalMove { index });
            } else if let Turn::Player(player) = turn {
                mover = player;
            }
            position.play(mv);
            node = node.and_then(|node| match G::FAMILIES.grow() {
                true => pool.chain(node).flatten().find(|&child| mv == pool.last_move(child)),
                false => pool.child(node, mv),
            });
        }
        let comparable = self.columns().moments || old.settings.range(&position) == old.range;
        if let Some(node) = node.filter(|_| comparable && pool.has_shortlists) {
            shortlist::complete(&pool, &pool.children(node), &position, rng)?;
        }
        let is_whole = |children: Children| children.len() > 0 && children.missing == 0;
        let worth_keeping = |&node: &usize| comparable && is_whole(pool.children(node));
        let turn = position.turn();
        let viewpoint = if let Turn::Player(player) = turn { player } else { mover };
        let Some(node) = node.filter(worth_keeping) else {
            return self.restart(position, rng).map(|()| self.shared.viewpoint = viewpoint);
        };
        self.make_root(node, position, turn, viewpoint)
    }

    /// Keeps only `node` and what is below it. It has this `position`, with this `turn`.
    #[inline(always)]
    pub(crate) fn make_root(
        &mut self,
        node: usize,
        position: G,
        turn: Turn,
        viewpoint: u8,
    ) -> Result<(), TreeError> {
        let (pool, old, moments) = (self.pool(), &self.shared, self.view().moments());
        // The game is asked nothing once nodes have moved, so that its panic changes nothing.
        let mut new =
            Shared::new(self.memory.as_ref(), true, position, self.columns(), old.settings)?;
        (new.cursor, new.viewpoint) = (Cursor::new(keep_below(&pool, node)), viewpoint);
        pool.clear_notes();
        // The node's own rewards were for the player who moved into it.
        let (packing, children) = (new.packing, pool.children(ROOT));
        moments.inspect(|moments| moments.keep(ROOT, children.first.clone()));
        pool.minimax.0.first().inspect(|root| root.store(Minimax::NONE, Ordering::Relaxed));
        let below = || children.clone().map(|child| pool.stats[child].load(Ordering::Relaxed));
        let counts: u64 = below().map(|word| packing.without_proof(word)).sum();
        let proofs = below().map(|word| packing.proof(word));
        let proof =
            if turn == Turn::Chance { Proof::of_chance(proofs) } else { Proof::of_choice(proofs) };
        pool.stats[ROOT].store(counts | packing.proof_bits(proof), Ordering::Relaxed);
        new.budget = Budget::new(packing.visits(counts), u64::MAX, packing.ceiling());
        new.is_given_priors.store(old.is_given_priors.load(Ordering::Relaxed), Ordering::Relaxed);
        self.shared = new;
        Ok(())
    }

    /// Takes their children from the least visited nodes, until at most `nodes` nodes are left, or
    /// only the root and its children. Returns how many went. Those that stay keep their counts
    /// and their proofs.
    ///
    /// Until the root changes, a node then needs more visits than any that lost its children before
    /// it gets its own; otherwise the same nodes would soon fill the pool again. It takes two
    /// passes over the nodes, and 516 bytes of stack for a table.
    pub fn prune(&mut self, nodes: usize) -> usize {
        let before = self.nodes();
        let (used, most_visits) = cut_down(&self.pool(), self.shared.packing, nodes);
        let threshold =
            self.shared.expand_after.max(most_visits.map_or(0, |most| most.saturating_add(1)));
        if used < before {
            (self.shared.cursor, self.shared.expand_after) = (Cursor::new(used), threshold);
        }
        before - used
    }
}
