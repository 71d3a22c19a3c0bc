//! Several trees, read as one.

use std::collections::HashMap;

use crate::cluster::Merger;
use crate::{Counts, FinalMove, Game, Move, Node};

/// The nodes that the same moves lead to in each tree that has them; at least one.
pub(crate) struct Merged<'t, G> {
    pub nodes: Vec<Node<'t, G>>,
    pub counts: Counts,
}

impl<'t, G: Game> Merged<'t, G> {
    pub fn of(nodes: Vec<Node<'t, G>>) -> Self {
        let mut counts = nodes[0].counts();
        nodes[1..].iter().for_each(|node| counts.merge(&node.counts()));
        Merged { nodes, counts }
    }

    /// For the root or a child of it, which every tree has.
    pub fn count_other_ranks(&mut self, merger: &Merger) {
        self.counts = merger.job_counts(&self.nodes, self.counts).unwrap_or(self.counts);
    }

    /// Puts the best first.
    pub fn sort(children: &mut Vec<(G::Move, Self)>, rule: FinalMove) {
        let order = ranking(children.iter().map(|(_, child)| child.counts).collect(), rule);
        let mut unsorted: Vec<_> = children.drain(..).map(Some).collect();
        children.extend(order.into_iter().filter_map(|index| unsorted[index].take()));
    }

    /// The children, in the order that they have in the first tree.
    pub fn children(&self) -> Vec<(G::Move, Self)> {
        let (mut places, mut children) = (HashMap::new(), Vec::<(G::Move, Self)>::new());
        for child in self.nodes.iter().flat_map(Node::children) {
            let Some(mv) = child.last_move() else { continue };
            let place = *places.entry(mv.encode()).or_insert(children.len());
            match children.get_mut(place) {
                None => children.push((mv, Merged::of(vec![child]))),
                Some((_, merged)) => {
                    merged.counts.merge(&child.counts());
                    merged.nodes.push(child);
                }
            }
        }
        children
    }
}

/// A sort is much code, and this one is compiled once.
fn ranking(counts: Vec<Counts>, rule: FinalMove) -> Vec<usize> {
    let mut order: Vec<_> = (0..counts.len()).collect();
    order.sort_by(|&a, &b| rule.order(&counts[a], &counts[b]));
    order
}
