//! Several trees, read as one.

use std::collections::HashMap;

use pleach_core::Families;

use crate::cluster::Merger;
use crate::trees::{AnyNode, Trees};
use crate::{Counts, FinalMove};

/// The nodes that the same moves lead to in each tree that has them; at least one.
pub(crate) struct Merged<'t> {
    pub nodes: Vec<AnyNode<'t>>,
    pub counts: Counts,
    /// Whether a child may be a spare one, whose children count as its siblings.
    has_spares: bool,
}

impl<'t> Merged<'t> {
    /// The root of all the trees, with what other ranks have sent.
    pub fn root(trees: &'t dyn Trees, merger: &Merger) -> Self {
        let mut root = Merged::of(trees.roots().collect(), trees.families_grow());
        root.count_other_ranks(merger);
        root
    }

    fn of(nodes: Vec<AnyNode<'t>>, has_spares: bool) -> Self {
        let mut counts = nodes[0].counts();
        nodes[1..].iter().for_each(|node| counts.merge(&node.counts()));
        Merged { nodes, counts, has_spares }
    }

    /// For the root or a child of it, which every tree has.
    pub fn count_other_ranks(&mut self, merger: &Merger) {
        self.counts = merger.job_counts(&self.nodes, self.counts).unwrap_or(self.counts);
    }

    /// Puts the best first.
    pub fn sort(children: &mut [(u64, Self)], rule: FinalMove) {
        children.sort_by(|(_, a), (_, b)| rule.order(&a.counts, &b.counts));
    }

    /// The child that is best by visits, with its move's code, unless nothing is known of it.
    pub fn next_in_line(&self) -> Option<(u64, Self)> {
        let best = if let ([node], false) = (&self.nodes[..], self.has_spares) {
            // Most are untried, and one of those stands for all.
            let mut untried = Some(());
            let rivals =
                node.pick_children(|_, visits| visits.map(drop).or_else(|| untried.take()));
            let (best, ()) = FinalMove::Visits
                .choose(rivals, |&(child, ())| node.child_named(child).counts())?;
            let child = node.child_named(best);
            (child.last_code()?, Merged::of(vec![child], false))
        } else {
            FinalMove::Visits.choose(self.children(), |(_, child)| child.counts)?
        };
        Some(best).filter(|(_, child)| child.counts.is_known())
    }

    /// The children with their moves' codes, in the order that they have in the first tree.
    pub fn children(&self) -> Vec<(u64, Self)> {
        let (mut places, mut children) = (HashMap::new(), Vec::<(u64, Self)>::new());
        let is_spare =
            |child: &AnyNode<'t>| self.has_spares && child.last_code() == Some(Families::MORE);
        let spare =
            |holder: &AnyNode<'t>| self.has_spares.then(|| holder.children().find(is_spare))?;
        let holders = self.nodes.iter().flat_map(|&node| std::iter::successors(Some(node), spare));
        for child in holders.flat_map(|holder| holder.children()).filter(|child| !is_spare(child)) {
            let Some(mv) = child.last_code() else { continue };
            let place = *places.entry(mv).or_insert(children.len());
            match children.get_mut(place) {
                None => children.push((mv, Merged::of(vec![child], self.has_spares))),
                Some((_, merged)) => {
                    merged.counts.merge(&child.counts());
                    merged.nodes.push(child);
                }
            }
        }
        children
    }
}
