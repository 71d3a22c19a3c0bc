//! Moving proofs up the tree, after Mark Winands, Yngvi Björnsson and Jahn-Takeshi Saito, *Monte-Carlo
//! Tree Search Solver*.
//!
//! A proof starts at a node whose game is over, or where an evaluator says so. A playout never starts one, so one that
//! was cut short cannot mislead. A proof is a fact about the position: it is set once, every thread would set the
//! same, and it stays when the packet that found it is cancelled. So it needs no ordering.
//!
//! Two threads that prove the last two children of a node can each miss the other's proof. Then the
//! next packet to come there enters a proved child, and carries the proof up. An evaluator's proofs go up that way too.

use crate::game::{Game, Turn};
use crate::sync::{AtomicU64, Ordering};
use crate::tree::Proof;
use crate::tree::pool::{Pool, ROOT};
use crate::tree::stats::Packing;
use crate::tree::step::{Fate, Step};
use crate::tree::view::View;

/// Proves the node of the last of a packet's `steps`, if its game is over, and then as many of its ancestors as
/// follow. Whether a game is over can be dear to find out, so the node's `position` is asked only at the
/// first visit, and when it is due to get children.
#[inline(never)]
pub(crate) fn prove<G: Game, P>(
    tree: &View<'_, G, P>,
    steps: &[Step],
    position: &G,
    visits_before: u32,
    childless: bool,
) {
    let step = &steps[steps.len() - 1];
    let mut proof = tree.proof(step.node as usize);
    let due = visits_before == 0 || visits_before >= tree.shared.expand_after;
    if proof.is_none() && childless && due && position.turn() == Turn::Over {
        proof = Proof::of_end(position.rewards(), step.viewpoint, tree.shared.range);
    }
    if let Some(proof) = proof {
        carry_up(&tree.pool, tree.shared.packing, steps, step.start.into(), proof);
    }
}

/// Adds a `proof` to a node's `stats`, which have no other.
#[inline(always)]
pub(super) fn set(stats: &AtomicU64, packing: Packing, proof: Proof) {
    stats.fetch_or(packing.proof_bits(Some(proof)), Ordering::Relaxed);
}

/// The path of a `leaf` is the latest `steps` that hold it, back to the root.
#[cold]
pub(super) fn carry_up(
    pool: &Pool<'_>,
    packing: Packing,
    steps: &[Step],
    leaf: usize,
    mut proof: Proof,
) {
    let mut path = steps.iter().rev().filter(|step| step.leaves().contains(&leaf)).peekable();
    while let Some(step) = path.next() {
        set(&pool.stats[step.node as usize], packing, proof);
        let Some(parent) = path.peek().filter(|_| step.node as usize != ROOT) else { return };
        let children = pool.children(parent.node as usize);
        let missing = (children.missing > 0).then_some(None);
        let proof_of = |child: usize| packing.proof(pool.stats[child].load(Ordering::Relaxed));
        let children = children.map(proof_of).chain(missing);
        let found = match parent.fate {
            Fate::Chance => Proof::of_chance(children),
            _ => Proof::of_choice(children),
        };
        let Some(found) = found else { return };
        proof = if parent.viewpoint == step.viewpoint { found } else { found.opposite() };
    }
}
