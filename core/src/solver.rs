//! Moving proofs up the tree, after Mark Winands, Yngvi Björnsson and Jahn-Takeshi Saito, *Monte-Carlo
//! Tree Search Solver*.
//!
//! Only a node whose game is over starts a proof. A playout never does, so one that was cut short
//! cannot mislead. A proof is a fact about the position: it is set once, every thread would set the
//! same, and it stays when the packet that found it is cancelled. So it needs no ordering.
//!
//! Two threads that prove the last two children of a node can each miss the other's proof. Then the
//! next packet to come there enters a proved child, and carries the proof up.

use crate::select::Fate;
use crate::sync::Ordering;
use crate::{Batch, Game, Policy, Proof, Scratch, Turn};

impl<G: Game, P: Policy, S: Scratch> Batch<'_, G, P, S> {
    /// Proves the node of a step that has not been sent on, if its game is over, and then as many of
    /// its ancestors as follow. Whether a game is over can be dear to find out, so that is asked only
    /// at the first visit, and when the node is due to get children.
    #[inline(never)]
    pub(crate) fn prove(&self, index: usize, childless: bool) {
        let step = &self.steps[index];
        let mut proof = self.proof(step.node as usize);
        let due = step.before == 0 || step.before >= self.shared.expand_after;
        let position = &self.positions[usize::from(step.start)];
        if proof.is_none() && childless && due && position.turn() == Turn::Over {
            proof = Proof::of_end(position.rewards(), step.viewpoint, self.shared.range);
        }
        if let Some(proof) = proof {
            self.carry_up(index, proof);
        }
    }

    #[inline(always)]
    pub(crate) fn proof(&self, node: usize) -> Option<Proof> {
        let packing = self.shared.packing;
        packing.proves().then(|| packing.proof(self.pool.stats[node].load(Ordering::Relaxed)))?
    }

    #[cold]
    fn carry_up(&self, index: usize, mut proof: Proof) {
        let leaf = self.steps[index].start;
        // The steps that hold one playout are its path.
        let path = self.steps[..=index].iter().rev();
        let mut path = path.filter(|step| leaf.wrapping_sub(step.start) < step.count).peekable();
        while let Some(step) = path.next() {
            let bits = self.shared.packing.proof_bits(Some(proof));
            self.pool.stats[step.node as usize].fetch_or(bits, Ordering::Relaxed);
            let Some(parent) = path.peek() else { return };
            let children = self.pool.link(parent.node as usize).children();
            let children = children.map(|child| self.proof(child));
            let found = match parent.fate {
                Fate::Chance => Proof::of_chance(children),
                _ => Proof::of_choice(children),
            };
            let Some(found) = found else { return };
            proof = if parent.viewpoint == step.viewpoint { found } else { found.opposite() };
        }
    }
}
