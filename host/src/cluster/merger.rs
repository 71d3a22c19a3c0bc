//! Merging other ranks' playouts into a rank's trees. It knows of no network.
//!
//! It works only while no thread searches, so no visit is pending. A node's own playouts are then its
//! counts less what was imported. Imports are not added up in the tree: each time, a node is set to its
//! own playouts plus the others' total so far. So a node that did not exist gets all of that once it
//! does, and the totals can be scaled down as they grow.

use std::collections::HashMap;

use super::gains::{Path, Sum};
use super::{Gains, Sharing};
use crate::Counts;
use crate::trees::{AnyNode, Trees};

#[derive(Default)]
pub(crate) struct Merger {
    root: Path,
    /// What the other ranks have sent, and the last ply at which the node can be at or below the root.
    foreign: HashMap<u64, (Sum, u64)>,
    /// For each tree, the nodes that have imported or sent anything. Their ancestors are there too.
    books: Vec<HashMap<u64, Entry>>,
    /// What this rank has sent, and not yet seen come back in a total.
    unanswered: Gains,
}

#[derive(Clone, Copy, Default)]
struct Entry {
    imported: Sum,
    sent: Sum,
}

fn children<'t>(
    node: &AnyNode<'t>,
    path: Path,
) -> impl Iterator<Item = (AnyNode<'t>, Path)> + use<'t> {
    node.children().filter_map(move |child| Some((child, path.then(child.last_code()?))))
}

/// Calls `visit` for the root, and for the children of each node for which it returns true.
fn walk(root: AnyNode<'_>, path: Path, mut visit: impl FnMut(&AnyNode<'_>, Path) -> bool) {
    let mut stack = vec![(root, path)];
    while let Some((node, path)) = stack.pop() {
        if visit(&node, path) {
            stack.extend(children(&node, path));
        }
    }
}

fn own(book: &HashMap<u64, Entry>, node: &AnyNode<'_>, key: u64) -> Sum {
    Sum::of(node) - book.get(&key).map_or(Sum::default(), |entry| entry.imported)
}

impl Merger {
    pub fn root(&self) -> Path {
        self.root
    }

    /// The own playouts that have not been sent yet: at the root, its children, and each large node with
    /// its siblings. If those were left out, they would look so little tried that they drew every rank's
    /// search away from the good moves.
    pub fn export(&mut self, trees: &dyn Trees, sharing: Sharing) -> Gains {
        self.books.resize_with(trees.count(), HashMap::new);
        let mut gains = Gains::default();
        let mut send = |book: &mut HashMap<u64, Entry>, node: &AnyNode<'_>, key| {
            let (own, sent) = (own(book, node, key), book.get(&key).map(|entry| entry.sent));
            let gained = own - sent.unwrap_or_default();
            if !gained.is_empty() {
                *gains.0.entry(key).or_default() += gained;
                book.entry(key).or_default().sent = own;
            }
        };
        for (root, book) in trees.roots().zip(&mut self.books) {
            let top = self.root;
            let [least_own, least] = [own(book, &root, top.key).visits, root.visits().into()]
                .map(|visits| (visits as f64 * sharing.fraction).max(1.0));
            let is_large = |book: &_, node: &AnyNode<'_>, key| {
                f64::from(node.visits()) >= least || own(book, node, key).visits as f64 >= least_own
            };
            send(book, &root, top.key);
            walk(root, top, |node, path| {
                let depth = path.ply - top.ply;
                let shared = depth == 0
                    || depth < sharing.depth.into()
                        && is_large(book, node, path.key)
                        && children(node, path)
                            .any(|(child, path)| is_large(book, &child, path.key));
                if shared {
                    children(node, path).for_each(|(child, path)| send(book, &child, path.key));
                }
                shared
            });
        }
        self.unanswered.add(&gains);
        gains
    }

    /// Takes in the gains of `all` ranks, this one included.
    pub fn absorb(&mut self, trees: &mut dyn Trees, all: &Gains, sharing: Sharing) {
        let ours = std::mem::take(&mut self.unanswered).0;
        for (&key, &sum) in &all.0 {
            // This rank's proofs are kept too: the others may stop on one that it has since pruned.
            let theirs = sum - ours.get(&key).copied().unwrap_or_default().unproved();
            if !theirs.is_empty() {
                let (total, until) = self.foreign.entry(key).or_default();
                (*total, *until) =
                    (*total + theirs, (*until).max(self.root.ply + u64::from(sharing.depth)));
            }
        }
        if sharing.period.is_some() {
            self.books.resize_with(trees.count(), HashMap::new);
            for (tree, book) in self.books.iter_mut().enumerate() {
                import(trees, tree, book, &self.foreign, self.root);
            }
        }
    }

    /// Forgets the nodes that the trees have lost.
    pub fn tidy(&mut self, trees: &dyn Trees) {
        for (root, book) in trees.roots().zip(&mut self.books) {
            let old = std::mem::take(book);
            walk(root, self.root, |node, Path { key, .. }| {
                // A node of a tree that has started afresh has no visits.
                let entry = old.get(&key).filter(|_| node.visits() > 0);
                entry.map(|&entry| book.insert(key, entry)).is_some()
            });
        }
    }

    /// Follows trees that have been advanced by the moves with these `codes`, whose roots now hold their children's sums.
    pub fn advance(&mut self, trees: &dyn Trees, codes: &mut dyn Iterator<Item = u64>) {
        self.root = codes.fold(self.root, Path::then);
        let root = self.root;
        let keys = || children(&trees.root(0), root).map(|(_, path)| path.key);
        self.foreign.retain(|_, &mut (_, until)| until > root.ply);
        let below = keys().filter_map(|key| self.foreign.get(&key).copied());
        match below.reduce(|a, b| (a.0 + b.0, a.1.max(b.1))) {
            Some((sum, until)) => self.foreign.insert(root.key, (sum.unproved(), until)),
            None => self.foreign.remove(&root.key),
        };
        for book in &mut self.books {
            let below = keys().filter_map(|key| book.get(&key));
            let add = |a: Entry, b: &Entry| Entry {
                imported: a.imported + b.imported.unproved(),
                sent: a.sent + b.sent.unproved(),
            };
            book.insert(root.key, below.fold(Entry::default(), add));
        }
        self.tidy(trees);
    }

    /// The whole job's counts of the root or one of its children, given that node of each tree;
    /// `None` if nothing has come from other ranks.
    pub fn job_counts(&self, nodes: &[AnyNode<'_>], local: Counts) -> Option<Counts> {
        let key = nodes[0].last_code().map_or(self.root, |mv| self.root.then(mv)).key;
        let mut sum = self.foreign.get(&key)?.0;
        for (index, node) in nodes.iter().enumerate() {
            sum += self.books.get(index).map_or(Sum::of(node), |book| own(book, node, key));
        }
        Some(local.with(sum.visits, sum.total).or_proved(sum.proof))
    }
}

/// Sets each node to its own playouts and the other ranks'. Those are halved until they take at most
/// half of the visits that the tree has left.
fn import(
    trees: &mut dyn Trees,
    tree: usize,
    book: &mut HashMap<u64, Entry>,
    foreign: &HashMap<u64, (Sum, u64)>,
    root: Path,
) {
    let Some((all, _)) = foreign.get(&root.key) else { return };
    let room = (u64::from(trees.figures(tree).visit_ceiling)
        - own(book, &trees.root(tree), root.key).visits)
        / 2;
    let halvings = (0..63).find(|halvings| all.visits >> halvings <= room).unwrap_or(63);
    let mut changes = Vec::new();
    walk(trees.root(tree), root, |node, Path { key, .. }| {
        let sum = foreign.get(&key).map(|(sum, _)| sum.shrunk(halvings));
        changes.extend(sum.map(|sum| (node.id(), key, own(book, node, key), sum)));
        sum.is_some()
    });
    for (id, key, own, imported) in changes {
        let Sum { visits, total, proof } = own + imported;
        // What the tree rounds off is booked as imported, so that the own playouts stay exact.
        let held = trees.set_counts(tree, id, visits.try_into().unwrap_or(u32::MAX), total);
        book.entry(key).or_default().imported = Sum { visits, total: held, proof } - own;
        // A root's point of view is not the one that it had as a child, so it proves itself.
        proof
            .filter(|_| key != root.key)
            .into_iter()
            .for_each(|proof| trees.set_proof(tree, id, proof));
    }
}
