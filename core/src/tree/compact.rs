//! Reclaiming memory between searches, in place: the families that stay slide down in address order.
//!
//! A family that is to stay is marked when its parent has moved. The parent and the first child
//! exchange their links, and the one in the child is made to point back at the parent:
//!
//! ```text
//!  parent: [ the first child's own link ]     first child: [ parent's slot | children | parent's move ]
//! ```
//!
//! No other link points back, since children lie after their parent. So one pass over the links
//! finds the marks in order, with no memory and no recursion. Nothing else may use the pool meanwhile.

use super::link::Link;
use super::pool::{Pool, ROOT};
use super::stats::Packing;
use crate::sync::{AtomicU64, Ordering};

fn get(word: &AtomicU64) -> u64 {
    word.load(Ordering::Relaxed)
}

fn set(word: &AtomicU64, value: u64) {
    word.store(value, Ordering::Relaxed);
}

/// Makes `root` the root, and drops all that is not below it. Returns the slots in use.
pub(crate) fn keep_below(pool: &Pool<'_>, root: usize) -> usize {
    compact(pool, root, |_| true)
}

/// Takes their children from the least visited nodes, until at most `nodes` are left. Returns the slots in
/// use, and the most visits of a node that lost its children.
pub(crate) fn cut_down(pool: &Pool<'_>, packing: Packing, nodes: usize) -> (usize, Option<u32>) {
    let (lowest, mut most_visits) = (lowest_rank_kept(pool, packing, nodes), None);
    let used = compact(pool, ROOT, |stats| {
        let visits = packing.visits(stats);
        let keeps = rank(visits) >= lowest;
        if !keeps {
            most_visits = most_visits.max(Some(visits));
        }
        keeps
    });
    (used, most_visits)
}

/// [`keep_below`], but a node for whose statistics `keeps_children` is false becomes a leaf. It is not
/// asked of the root, or of a stub, whose family goes with its parent's.
fn compact(pool: &Pool<'_>, root: usize, mut keeps_children: impl FnMut(u64) -> bool) -> usize {
    let links = &pool.links[..pool.cursor.used()];
    let mut slide = |from: usize, to: usize, count: usize| {
        for column in pool.columns().filter(|_| from != to) {
            let pairs = column[to..to + count].iter().zip(&column[from..]);
            pairs.for_each(|(to, from)| set(to, get(from)));
        }
        let mut marked = 0;
        for node in to..to + count {
            let link = Link(get(&links[node]));
            let children = link.children();
            if children.is_empty() {
                continue;
            } else if node == ROOT || pool.is_stub(node) || keeps_children(get(&pool.stats[node])) {
                set(&links[node], get(&links[children.start]));
                set(&links[children.start], link.with_children(node..node + children.len()).0);
                marked += 1;
            } else {
                set(&links[node], link.code());
            }
        }
        marked
    };

    let (mut marks, mut next, mut used) = (slide(root, ROOT, 1), root + 1, 1);
    while marks > 0 {
        let is_mark = |&slot: &usize| Link(get(&links[slot])).points_before(slot);
        let first = (next..links.len()).find(is_mark).expect("a marked family lies ahead");
        let mark = Link(get(&links[first]));
        let (parent, count) = (mark.children().start, mark.children().len());
        set(&links[first], get(&links[parent]));
        set(&links[parent], mark.with_children(used..used + count).0);
        marks = marks - 1 + slide(first, used, count);
        (next, used) = (first + count, used + count);
    }
    used
}

/// Nodes are ranked by their visits, in four ranks for each doubling.
const RANKS: usize = 4 * 32 + 1;

fn rank(visits: u32) -> usize {
    (((visits as f32 + 1.0).to_bits() - 1f32.to_bits()) >> 21) as usize
}

/// The lowest [`rank`] of the nodes that can keep their children in a tree of `nodes` nodes.
///
/// A node has at least its children's visits, so all its ancestors keep theirs if it does.
fn lowest_rank_kept(pool: &Pool<'_>, packing: Packing, nodes: usize) -> usize {
    let (mut children, mut kept) = ([0u32; RANKS], pool.cursor.used());
    for (node, link) in pool.links[..kept].iter().enumerate().skip(1) {
        let family = Link(get(link)).children();
        if !family.is_empty() && !pool.is_stub(node) {
            let count = family.len() + pool.children_from(family).rest.len();
            children[rank(packing.visits(get(&pool.stats[node])))] += count as u32;
        }
    }
    let must_go = |&count: &u32| {
        let too_many = kept > nodes;
        kept -= count as usize;
        too_many
    };
    children.into_iter().take_while(must_go).count()
}

#[test]
fn any_visits_have_a_rank() {
    assert_eq!([0, 1, u32::MAX].map(rank), [0, 4, RANKS - 1]);
}
