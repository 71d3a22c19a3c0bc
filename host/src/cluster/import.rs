//! Setting a tree's nodes to their own playouts and the other ranks'.
//!
//! Imports are not added up in the tree: each time, a node is set to its own playouts plus the others' total so far. So a node that did
//! not exist gets all of that once it does, and the totals can be scaled down as they grow.

use pleach_core::NodeId;

use super::Sharing;
use super::books::{Book, Entry, own};
use super::gains::Sum;
use super::path::{Keyed, Path, hash};
use crate::trees::{AnyNode, Trees};

/// A favourite's mean is raised by so many standard errors.
const FAVOUR: f64 = 1.2;

/// Every move's is raised by so many, times the square root of the share of its playouts that are this rank's. So a line stays with the ranks
/// that have the deepest trees of it.
const AFFINITY: f64 = 5.0;

/// A leaf is expanded for the other ranks' sake once it has so many visits. With fewer, its children would have little to import.
const GRAFT_VISITS: u64 = 32;

/// Ranks differ a little in what they count as large, so a rank looks at nodes of this share of that size.
const SLACK: f64 = 0.9;

/// What a rank knows of the job.
#[derive(Clone, Copy)]
pub(super) struct Knowledge<'a> {
    pub rank: usize,
    /// All that the other ranks have sent.
    pub foreign: &'a Keyed<Sum>,
    /// The nodes that have gained in the last exchange.
    pub gained: &'a Keyed<()>,
}

struct Import<'a> {
    trees: &'a mut dyn Trees,
    tree: usize,
    book: &'a mut Book,
    job: Knowledge<'a>,
    /// The others' playouts are halved until they take at most half of the visits that the tree has left.
    halvings: u32,
    /// The visits of a node whose children may be shared.
    large: f64,
    /// The codes of the moves to the node in hand.
    line: Vec<u64>,
    may_graft: bool,
}

/// A node of which the other ranks have told.
struct Shared {
    id: NodeId,
    code: u64,
    path: Path,
    own: Sum,
    theirs: Sum,
}

impl Shared {
    fn visits(&self) -> u64 {
        self.own.visits + self.theirs.visits
    }

    /// The standard errors by which a `rank` raises this move's mean, unless it is the favourite.
    fn affinity(&self, rank: usize) -> f64 {
        if rank == 0 {
            0.0
        } else {
            AFFINITY * (self.own.visits as f64 / self.visits() as f64).sqrt()
        }
    }
}

pub(super) fn import(
    trees: &mut dyn Trees,
    tree: usize,
    book: &mut Book,
    path: Path,
    job: Knowledge<'_>,
    sharing: Sharing,
) {
    let Some(theirs) = job.foreign.get(&path.key) else { return };
    let node = trees.root(tree);
    // A root's point of view is not the one that it had as a child, so it proves itself.
    let root = Shared {
        id: node.id(),
        code: 0,
        path,
        own: own(book, &node, path.key),
        theirs: theirs.unproved(),
    };
    let room = (u64::from(trees.figures(tree).visit_ceiling) - root.own.visits) / 2;
    let halvings = (0..63).find(|halvings| theirs.visits >> halvings <= room).unwrap_or(63);
    let large = root.visits() as f64 * sharing.fraction * SLACK;
    // Until it has run a playout, a tree does not know whether its priors come from an evaluator.
    let may_graft = root.own.visits > 0;
    let mut import =
        Import { trees, tree, book, job, halvings, large, line: Vec::new(), may_graft };
    import.set(&root, 0.0);
    // Once counts are halved, no child may be left with more than its parent.
    import.family(&root, halvings > 0);
}

impl Import<'_> {
    /// Only the children that have gained are set, unless they may be behind, or it is to be `thorough`.
    fn family(&mut self, parent: &Shared, thorough: bool) {
        let Knowledge { rank, gained, .. } = self.job;
        let Entry { is_current, favourite: former, .. } = self.book[&parent.path.key];
        let thorough = thorough || !is_current;
        let has_news = |key| thorough || gained.contains_key(&key);
        let children = self.children(parent, |key| has_news(key) || key == former);
        children.iter().for_each(|child| self.set(child, child.affinity(rank)));

        let node = self.trees.node(self.tree, parent.id);
        let has_children = has_all_moves(&node);
        let chosen = favourite(&node, parent.path, rank)
            .and_then(|(id, path)| self.shared(&node.child_named(id), path));
        chosen.iter().for_each(|child| self.set(child, FAVOUR + child.affinity(rank)));
        let entry = self.book.entry(parent.path.key).or_default();
        entry.is_current = has_children && self.halvings == 0;
        entry.favourite = chosen.map_or(0, |child| child.path.key);

        for child in children.iter().filter(|child| has_news(child.path.key)) {
            let is_large = child.visits() as f64 >= self.large;
            if !is_large && self.halvings == 0 {
                self.book.entry(child.path.key).or_default().is_current = false;
                continue;
            }
            self.line.push(child.code);
            if is_large && self.may_graft && self.lacks_children(child) {
                self.trees.graft(self.tree, &self.line, hash(child.path.key, !(rank as u64)));
            }
            self.family(child, thorough);
            self.line.pop();
        }
    }

    /// The children whose keys are `wanted`.
    fn children(&self, parent: &Shared, wanted: impl Fn(u64) -> bool) -> Vec<Shared> {
        let node = self.trees.node(self.tree, parent.id);
        let mut children = Vec::new();
        node.pick_children(|code, _| Some(parent.path.then(code)).filter(|path| wanted(path.key)))
            .for_each(|(child, path)| children.extend(self.shared(&node.child_named(child), path)));
        children
    }

    fn shared(&self, node: &AnyNode<'_>, path: Path) -> Option<Shared> {
        let theirs = *self.job.foreign.get(&path.key)?;
        Some(Shared {
            id: node.id(),
            code: node.last_code()?,
            path,
            own: own(self.book, node, path.key),
            theirs,
        })
    }

    /// Without them, this rank could take up another's line only at one move in each exchange.
    fn lacks_children(&self, node: &Shared) -> bool {
        let held = self.trees.node(self.tree, node.id);
        node.visits() >= GRAFT_VISITS && !has_all_moves(&held) && held.proof().is_none()
    }

    /// Its mean is raised by `lean` standard errors.
    fn set(&mut self, node: &Shared, lean: f64) {
        let imported = node.theirs.shrunk(self.halvings);
        let Sum { visits, mut total, proof } = node.own + imported;
        // Only raw rewards have squares. The others are from 0 to 1, where a mean's variance is at most this. The lean needs
        // imported playouts to be booked with.
        if lean > 0.0 && total.squares == 0.0 && imported.visits > 0 {
            let mean = total.sum / visits as f64;
            total.sum += lean * (mean * (1.0 - mean) / node.visits() as f64).sqrt() * visits as f64;
        }
        let held =
            self.trees.set_counts(self.tree, node.id, visits.try_into().unwrap_or(u32::MAX), total);
        // The lean, and what the tree rounds off, are booked as imported, so that the own playouts stay exact.
        self.book.entry(node.path.key).or_default().imported =
            Sum { visits, total: held, proof } - node.own;
        node.theirs
            .proof
            .into_iter()
            .for_each(|proof| self.trees.set_proof(self.tree, node.id, proof));
    }
}

fn has_all_moves(node: &AnyNode<'_>) -> bool {
    node.children().len() > 0 && node.missing_moves() == 0
}

/// The child that a `rank` leans towards. Each is the favourite of a share of the ranks that is its share of the visits, and a rank
/// changes its favourite only as those shares change. So ranks part ways where moves are close, and each keeps to its own lines.
///
/// Rank 0 has none, so the tree that people see has the true means.
fn favourite(node: &AnyNode<'_>, path: Path, rank: usize) -> Option<(NodeId, Path)> {
    if rank == 0 {
        return None;
    }
    // Of random waits with these rates, each is the shortest with a chance in proportion to its rate.
    let mut shortest = f64::INFINITY;
    let is_shorter = |code, visits: Option<u32>| {
        let (rate, path) = (f64::from(visits?), path.then(code));
        let uniform = ((hash(path.key, rank as u64) >> 11) as f64 + 0.5) / (1u64 << 53) as f64;
        shortest = shorter_wait(uniform, rate, shortest)?;
        Some(path)
    };
    node.pick_children(is_shorter).last()
}

/// The wait that a `uniform` number draws at this `rate`, if it is less than the `shortest` so far.
fn shorter_wait(uniform: f64, rate: f64, shortest: f64) -> Option<f64> {
    // 1 - u is no more than -ln u, so most waits need no logarithm.
    let wait = (1.0 - uniform < shortest * rate).then(|| -uniform.ln() / rate)?;
    (wait < shortest).then_some(wait)
}

#[cfg(test)]
mod tests {
    use super::shorter_wait;

    #[test]
    fn sparing_the_logarithm_loses_no_shorter_wait() {
        for uniform in (1..1000).map(|step| f64::from(step) / 1000.0) {
            for rate in [0.0, 1.0, 7.0, 1e3, 4e9] {
                let wait = -uniform.ln() / rate;
                for shortest in [0.0, 0.5, 0.999, 1.0, 1.001, 2.0, f64::INFINITY] {
                    let shortest = shortest * wait;
                    let plain = (wait < shortest).then_some(wait);
                    assert_eq!(shorter_wait(uniform, rate, shortest), plain, "{uniform} at {rate}");
                }
            }
        }
    }
}
