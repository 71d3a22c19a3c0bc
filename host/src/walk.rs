//! Reading the whole tree, node by node.

use crate::cluster::Merger;
use crate::merged::Merged;
use crate::{FinalMove, Game, Move, Policy, Proof, Search, Turn};

/// One node of a [`Walk`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Branch<G: Game> {
    /// The moves from the root. Its parent is the last node that had one less.
    pub depth: u32,
    /// Who moved into it, and the move; `None` for the root.
    pub last_move: Option<(Turn, G::Move)>,
    /// The position.
    pub position: G,
    /// The playouts that passed through it or started from it.
    pub visits: u64,
    /// Its [value](crate::Node::value), for the player who moved into it. The root's is for the player to
    /// move, and that of a chance outcome for the same player as its parent's.
    pub value: Option<f64>,
    /// Its [proof](crate::Node::proof), for the same player.
    pub proof: Option<Proof>,
    /// The prior of a player's move, if the policy has those.
    pub prior: Option<f32>,
}

impl<G: Game> Branch<G> {
    /// The same node, of a game that wraps this one.
    #[doc(hidden)]
    pub fn wrapped<H: Game>(self) -> Branch<H>
    where
        G: Game<Move: Into<H::Move>> + Into<H>,
    {
        let Branch { depth, last_move, position, visits, value, proof, prior } = self;
        let last_move = last_move.map(|(mover, mv)| (mover, mv.into()));
        Branch { depth, last_move, position: position.into(), visits, value, proof, prior }
    }
}

/// The nodes of a search, each before its children, and the best of siblings first. It does not recurse.
/// Several trees are merged by move. [`Search::walk`] makes one.
#[must_use]
pub struct Walk<'t, G: Game> {
    /// The root, until it has been visited.
    root: Option<(Merged<'t>, G)>,
    /// One for each node from the root to the last that was visited.
    path: Vec<Level<'t, G>>,
    merger: &'t Merger,
    max_depth: u32,
    min_visits: u64,
}

/// A position, and its children that are still to be visited.
struct Level<'t, G: Game> {
    position: G,
    children: std::vec::IntoIter<(u64, Merged<'t>)>,
}

impl<G: Game, P: Policy, E> Search<G, P, E> {
    /// The root and every node that has been visited. In a [cluster](crate::cluster), the nodes below the
    /// root's children have only what this rank has heard of.
    pub fn walk(&self) -> Walk<'_, G> {
        let root = Merged::root(&self.trees, &self.merger);
        Walk {
            root: Some((root, self.tree().position().clone())),
            path: Vec::new(),
            merger: &self.merger,
            max_depth: u32::MAX,
            min_visits: 1,
        }
    }
}

impl<'t, G: Game> Walk<'t, G> {
    /// Leaves out the nodes that are more moves than this from the root.
    pub fn max_depth(mut self, moves: u32) -> Self {
        self.max_depth = moves;
        self
    }

    /// Leaves out the nodes that have fewer visits, but for the root. 0 brings in the untried moves.
    pub fn min_visits(mut self, visits: u64) -> Self {
        self.min_visits = visits;
        self
    }

    fn visit(
        &mut self,
        node: &Merged<'t>,
        position: G,
        last_move: Option<(Turn, G::Move)>,
    ) -> Branch<G> {
        let depth = self.path.len() as u32;
        let mut children = if depth < self.max_depth { node.children() } else { Vec::new() };
        if depth == 0 {
            children.iter_mut().for_each(|(_, child)| child.count_other_ranks(self.merger));
        }
        children.retain(|(_, child)| child.counts.visits() >= self.min_visits);
        Merged::sort(&mut children, FinalMove::Visits);
        self.path.push(Level { position: position.clone(), children: children.into_iter() });
        let chosen = matches!(last_move, Some((Turn::Player(_), _)));
        Branch {
            depth,
            last_move,
            position,
            visits: node.counts.visits(),
            value: node.counts.value(),
            proof: node.counts.proof(),
            prior: node.nodes[0].prior().filter(|_| chosen),
        }
    }
}

impl<G: Game> Iterator for Walk<'_, G> {
    type Item = Branch<G>;

    fn next(&mut self) -> Option<Branch<G>> {
        if let Some((root, position)) = self.root.take() {
            return Some(self.visit(&root, position, None));
        }
        loop {
            let level = self.path.last_mut()?;
            if let Some((code, child)) = level.children.next() {
                let mv = G::Move::decode(code);
                let (mover, mut position) = (level.position.turn(), level.position.clone());
                position.play(mv);
                return Some(self.visit(&child, position, Some((mover, mv))));
            }
            self.path.pop();
        }
    }
}
