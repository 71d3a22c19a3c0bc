//! The invariants of a tree at rest.

use core::fmt;

use super::Shared;
use super::pool::{Pool, ROOT};
use super::stats::Packing;
use crate::sync::Ordering;

/// A broken invariant, found by [`Tree::check`](crate::Tree::check). Nodes are named by their slot
/// in the pool, where the root is 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fault {
    /// A batch was not dropped, so playouts may be pending.
    OpenBatch,
    /// The root's visits differ from the playouts that were started and not cancelled.
    Unaccounted,
    /// The expansion of this node was begun and never finished.
    StillClaimed(usize),
    /// This node's children are not between it and the end of the slots in use.
    LinkOutOfRange(usize),
    /// This node has fewer visits than its children together.
    FewerVisitsThanChildren(usize),
    /// This node has more reward than its visits can have earned.
    RewardAboveVisits(usize),
    /// Some slot belongs to two families of siblings, or to none.
    BlocksOverlap,
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Fault::OpenBatch => f.write_str("a batch is still open"),
            Fault::Unaccounted => f.write_str("the root's visits are not the playouts claimed"),
            Fault::StillClaimed(node) => write!(f, "node {node} is still being expanded"),
            Fault::LinkOutOfRange(node) => write!(f, "node {node} has children out of range"),
            Fault::FewerVisitsThanChildren(node) => {
                write!(f, "node {node} has fewer visits than its children")
            }
            Fault::RewardAboveVisits(node) => write!(f, "node {node} has more reward than visits"),
            Fault::BlocksOverlap => f.write_str("families of siblings overlap or leave a gap"),
        }
    }
}

impl core::error::Error for Fault {}

pub(crate) fn tree<G>(shared: &Shared<G>, pool: &Pool<'_>) -> Result<(), Fault> {
    require(shared.batches.load(Ordering::Relaxed) == 0, Fault::OpenBatch)?;
    nodes(pool, shared.packing, shared.budget.claimed())
}

fn require(holds: bool, fault: Fault) -> Result<(), Fault> {
    if holds { Ok(()) } else { Err(fault) }
}

fn nodes(pool: &Pool<'_>, packing: Packing, claimed: u32) -> Result<(), Fault> {
    let used = pool.cursor.used();
    let stats = |node: usize| pool.stats[node].load(Ordering::Relaxed);
    require(used <= pool.stats.len(), Fault::LinkOutOfRange(ROOT))?;

    // The families tile the slots 1..used exactly if each starts at 1 or where another ends. Then the
    // hashes of their bounds cancel out; otherwise they do so by a chance of about 2^-64.
    let mut unmatched = hash(1).wrapping_sub(hash(used));
    for node in 0..used {
        let (link, visits) = (pool.link(node), packing.visits(stats(node)));
        require(!packing.has_excess(stats(node)), Fault::RewardAboveVisits(node))?;
        if link.is_unclaimed() {
            continue;
        }
        let family = link.children();
        require(!family.is_empty(), Fault::StillClaimed(node))?;
        // A family that was given up while it was written is its own parent.
        let is_abandoned = node == family.start && node != ROOT && visits == 0;
        require(
            (node < family.start || is_abandoned) && family.end <= used,
            Fault::LinkOutOfRange(node),
        )?;
        let children = pool.children_from(family.clone());
        require(children.rest.end <= used, Fault::LinkOutOfRange(family.end - 1))?;
        let passed: u64 = children.map(|child| u64::from(packing.visits(stats(child)))).sum();
        require(
            passed <= visits.into() || pool.is_stub(node),
            Fault::FewerVisitsThanChildren(node),
        )?;
        unmatched = unmatched.wrapping_add(hash(family.end)).wrapping_sub(hash(family.start));
    }
    require(unmatched == 0, Fault::BlocksOverlap)?;
    require(packing.visits(stats(ROOT)) == claimed, Fault::Unaccounted)
}

fn hash(slot: usize) -> u64 {
    use rand_core::{Rng, SeedableRng};
    rand_xoshiro::SplitMix64::seed_from_u64(slot as u64).next_u64()
}
