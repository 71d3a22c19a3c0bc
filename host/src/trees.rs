//! A search's trees with no game or policy in their type, so that the code which watches, reports, prunes and
//! merges them is compiled once, in this crate. To that code a move is its [code](crate::Move::encode).

use pleach_core::NodeId;
use rand_xoshiro::rand_core::SeedableRng;

use crate::{Game, Pages, Policy, Proof, StopReason, Stream, Total, Tree};

pub(crate) type AnyNode<'t> = crate::Node<'t, ()>;

/// What a [`Tree`] says of itself, at one moment.
pub(crate) struct Figures {
    pub nodes: usize,
    pub capacity: usize,
    pub slot_bytes: usize,
    pub max_depth: u32,
    pub is_full: bool,
    pub clamped_rewards: u64,
    pub visit_ceiling: u32,
    pub exhausted: Option<StopReason>,
}

/// One or more trees, by their indices. [`Tree`] says what these do.
pub(crate) trait Trees {
    fn count(&self) -> usize;
    /// Whether a node can get more children after its first.
    fn families_grow(&self) -> bool;
    fn root(&self, tree: usize) -> AnyNode<'_>;
    fn node(&self, tree: usize, node: NodeId) -> AnyNode<'_>;
    fn figures(&self, tree: usize) -> Figures;
    /// Under Gumbel: the move that has won so far, and each move's weight in the improved policy.
    fn halving(&self) -> Option<(u64, Vec<f64>)>;
    fn limit_playouts(&mut self, tree: usize, playouts: u64);
    fn prune(&mut self, tree: usize, nodes: usize) -> usize;
    fn set_counts(&mut self, tree: usize, node: NodeId, visits: u32, total: Total) -> Total;
    fn set_proof(&mut self, tree: usize, node: NodeId, proof: Proof);
    fn graft(&mut self, tree: usize, codes: &[u64], seed: u64);
}

impl dyn Trees + '_ {
    pub fn roots(&self) -> impl Iterator<Item = AnyNode<'_>> {
        (0..self.count()).map(|tree| self.root(tree))
    }

    pub fn all_figures(&self) -> impl Iterator<Item = Figures> {
        (0..self.count()).map(|tree| self.figures(tree))
    }

    pub fn any_is_full(&self) -> bool {
        self.all_figures().any(|tree| tree.is_full)
    }
}

impl<G: Game, P: Policy> Trees for Vec<Tree<G, P, Pages>> {
    fn count(&self) -> usize {
        self.len()
    }

    fn families_grow(&self) -> bool {
        G::FAMILIES.grow()
    }

    fn root(&self, tree: usize) -> AnyNode<'_> {
        self[tree].root().erased()
    }

    fn node(&self, tree: usize, node: NodeId) -> AnyNode<'_> {
        self[tree].node(node).erased()
    }

    fn figures(&self, tree: usize) -> Figures {
        let tree = &self[tree];
        Figures {
            nodes: tree.nodes(),
            capacity: tree.capacity(),
            slot_bytes: tree.slot_bytes(),
            max_depth: tree.max_depth(),
            is_full: tree.is_full(),
            clamped_rewards: tree.clamped_rewards(),
            visit_ceiling: tree.visit_ceiling(),
            exhausted: tree.exhausted(),
        }
    }

    fn halving(&self) -> Option<(u64, Vec<f64>)> {
        // Unless this is a constant, a search of every policy would compile the rest.
        if const { !P::COLUMNS.estimates } {
            return None;
        }
        Some((self[0].halving_winner()?.last_code()?, self[0].improved_policy()?.collect()))
    }

    fn limit_playouts(&mut self, tree: usize, playouts: u64) {
        self[tree].limit_playouts(playouts);
    }

    fn prune(&mut self, tree: usize, nodes: usize) -> usize {
        self[tree].prune(nodes)
    }

    fn set_counts(&mut self, tree: usize, node: NodeId, visits: u32, total: Total) -> Total {
        self[tree].set_counts(node, visits, total)
    }

    fn graft(&mut self, tree: usize, codes: &[u64], seed: u64) {
        // A fault of the game is met again, and reported, by the search that expands the node.
        self[tree].graft(codes, &mut Stream::seed_from_u64(seed)).ok();
    }

    fn set_proof(&mut self, tree: usize, node: NodeId, proof: Proof) {
        self[tree].set_proof(node, proof);
    }
}
