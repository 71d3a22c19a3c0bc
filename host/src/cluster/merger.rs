//! Merging other ranks' playouts into a rank's trees. It knows of no network.

use super::books::{Book, Entry, own};
use super::gains::Sum;
use super::import::{Knowledge, import};
use super::path::{Keyed, Path};
use super::{Gains, Sharing};
use crate::Counts;
use crate::trees::{AnyNode, Trees};

#[derive(Default)]
pub(crate) struct Merger {
    root: Path,
    /// What the other ranks have sent.
    foreign: Keyed<Sum>,
    /// One for each tree.
    books: Vec<Book>,
    /// What this rank has sent, and not yet seen come back in a total.
    unanswered: Gains,
    has_shared: bool,
}

/// Calls `visit` for a node and, if it returns true, walks on to the children that have visits or a proof.
fn walk(node: &AnyNode<'_>, path: Path, visit: &mut impl FnMut(&AnyNode<'_>, Path) -> bool) {
    if visit(node, path) {
        let known = node.pick_children(|code, visits| visits.map(|_| path.then(code)));
        known.for_each(|(child, path)| walk(&node.child_named(child), path, visit));
    }
}

impl Merger {
    pub fn root(&self) -> Path {
        self.root
    }

    /// Whether the trees have taken in other ranks' playouts.
    pub fn has_shared(&self) -> bool {
        self.has_shared
    }

    /// The own playouts that have not been sent yet: at the root, and at the children of the root and of each large node.
    ///
    /// A node is large by the whole job's playouts. So the ranks tell of the same nodes, and their sum is no longer for more ranks.
    pub fn export(&mut self, trees: &dyn Trees, sharing: Sharing) -> Gains {
        self.books.resize_with(trees.count(), Book::default);
        let (mut gained, top) = (Vec::new(), self.root);
        let foreign = |key| self.foreign.get(&key).map_or(0, |sum| sum.visits);
        for (root, book) in trees.roots().zip(&mut self.books) {
            let large = match foreign(top.key) {
                // Nothing is known of the job yet.
                0 if sharing.fraction > 0.0 => f64::MAX,
                theirs => (own(book, &root, top.key).visits + theirs) as f64 * sharing.fraction,
            };
            walk(&root, top, &mut |node, Path { key, ply }| {
                let entry = book.entry(key).or_default();
                let own = Sum::of(node) - entry.imported;
                let gain = own - std::mem::replace(&mut entry.sent, own);
                let had_sent = entry.has_sent_children;
                if ply > top.ply && gain.is_empty() && had_sent && large > 0.0 {
                    return false;
                }
                let is_large = own.visits > 0 && (own.visits + foreign(key)) as f64 >= large;
                let sends = ply == top.ply || ply - top.ply < sharing.levels() && is_large;
                // An import goes down only through the nodes of the message, so one that has just become large is among them.
                gained.extend(
                    (!gain.is_empty() || ply > top.ply && sends && !had_sent)
                        .then_some((key, gain)),
                );
                entry.has_sent_children = sends;
                sends
            });
        }
        let mut gains = Gains::default();
        gains.extend(gained);
        self.unanswered.add(&gains);
        gains
    }

    /// Takes in the gains of `all` ranks, this `rank` included.
    pub fn absorb(&mut self, trees: &mut dyn Trees, all: &Gains, sharing: Sharing, rank: usize) {
        let unanswered = std::mem::take(&mut self.unanswered);
        let mut ours = unanswered.nodes().peekable();
        for (key, sum) in all.nodes() {
            while ours.next_if(|&(own, _)| own < key).is_some() {}
            let own = ours.next_if(|&(own, _)| own == key).map_or(Sum::default(), |(_, sum)| sum);
            // This rank's proofs are kept too: the others may stop on one that it has since pruned.
            let theirs = sum - own.unproved();
            if !theirs.is_empty() {
                *self.foreign.entry(key).or_default() += theirs;
            }
        }
        if sharing.period.is_some() {
            self.has_shared |= self.foreign.get(&self.root.key).is_some_and(|sum| sum.visits > 0);
            self.books.resize_with(trees.count(), Book::default);
            let gained = all.nodes().map(|(key, _)| (key, ())).collect();
            let job = Knowledge { rank, foreign: &self.foreign, gained: &gained };
            for (tree, book) in self.books.iter_mut().enumerate() {
                import(trees, tree, book, self.root, job, sharing);
            }
        } else {
            self.tidy(trees);
        }
    }

    /// Forgets the nodes that the trees have lost.
    pub fn tidy(&mut self, trees: &dyn Trees) {
        for (root, book) in trees.roots().zip(&mut self.books) {
            let old = std::mem::take(book);
            walk(&root, self.root, &mut |node, Path { key, .. }| {
                // The root of a tree that has started afresh has no visits.
                let entry = old.get(&key).filter(|_| node.visits() > 0);
                entry.map(|&entry| book.insert(key, Entry { is_current: false, ..entry })).is_some()
            });
        }
    }

    /// Follows trees that have been advanced by the moves with these `codes`, whose roots now hold their children's sums.
    pub fn advance(&mut self, trees: &dyn Trees, codes: &mut dyn Iterator<Item = u64>) {
        let (old, root) = (self.root, codes.fold(self.root, Path::then));
        self.root = root;
        let codes = || trees.root(0).children().filter_map(|child| child.last_code());
        let keys = || codes().map(|code| root.then(code).key);
        self.foreign.retain(|&key, _| old.ply_of(key) > root.ply);
        let below = keys().filter_map(|key| self.foreign.get(&key).copied());
        let sum = below.reduce(|a, b| a + b);
        self.foreign.extend(sum.map(|sum| (root.key, sum.unproved())));
        for book in &mut self.books {
            let below = keys().filter_map(|key| book.get(&key));
            let add = |a: Entry, b: &Entry| Entry {
                imported: a.imported + b.imported.unproved(),
                sent: a.sent + b.sent.unproved(),
                ..a
            };
            book.insert(root.key, below.fold(Entry::default(), add));
        }
        self.tidy(trees);
    }

    /// The whole job's counts of the root or one of its children, given that node of each tree;
    /// `None` if nothing has come from other ranks.
    pub fn job_counts(&self, nodes: &[AnyNode<'_>], local: Counts) -> Option<Counts> {
        let key = nodes[0].last_code().map_or(self.root, |mv| self.root.then(mv)).key;
        let mut sum = *self.foreign.get(&key)?;
        for (index, node) in nodes.iter().enumerate() {
            sum += self.books.get(index).map_or(Sum::of(node), |book| own(book, node, key));
        }
        Some(local.with(sum.visits, sum.total).or_proved(sum.proof))
    }
}
