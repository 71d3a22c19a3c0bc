//! What a test needs to make a tree and to compare it with another.

use std::collections::BTreeMap;
use std::convert::Infallible;

use pleach_core::{AtomicU64, Game, Node, Stream, Streams};
use rand_core::TryRng;

/// Memory for `slots` nodes of two words. It is full of rubbish, which a tree must not mind.
pub fn memory(slots: usize) -> Vec<AtomicU64> {
    (0..2 * slots).map(|_| AtomicU64::new(0xdead_beef_dead_beef)).collect()
}

/// The first stream of `seed`.
pub fn rng(seed: u64) -> Stream {
    Streams::new(seed).take_one()
}

/// A generator that gives one value for ever, so that the order of its draws does not matter.
/// With `u64::MAX`, children keep the order of their moves.
pub struct ConstantRng(pub u64);

impl TryRng for ConstantRng {
    type Error = Infallible;

    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        Ok(self.0 as u32)
    }

    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        Ok(self.0)
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        bytes.fill(self.0 as u8);
        Ok(())
    }
}

/// The visits and the scaled reward sum of each node, by the codes of the moves that lead to it.
pub type Counts = BTreeMap<Vec<u64>, (u32, f64)>;

/// The counts of every node under `root` that has visits or rewards.
pub fn counts<G: Game>(root: Node<'_, G>) -> Counts {
    counts_by_code(root.erased())
}

fn counts_by_code(root: Node<'_, ()>) -> Counts {
    let (mut counts, mut stack) = (Counts::new(), vec![(root, Vec::new())]);
    while let Some((node, mut path)) = stack.pop() {
        path.extend(node.last_code());
        let used = |node: &Node<'_, ()>| node.visits() > 0 || node.reward_sum() > 0.0;
        stack.extend(node.children().filter(used).map(|child| (child, path.clone())));
        if used(&node) {
            counts.insert(path, (node.visits(), node.reward_sum()));
        }
    }
    counts
}
