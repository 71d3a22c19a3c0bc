//! The choices of several [lone](super::alone) trees' next descents, made side by side.
//!
//! A descent cannot know which node it needs until it has read the one above, so in a tree that is not in the cache it
//! waits for memory at each level. Here each tree takes one step in turn, and its next nodes arrive while the others take
//! theirs. A policy's choice needs no position and no random number, so the moves can be played afterwards.

use std::vec::Vec;

use super::alone::Paths;
use crate::game::Game;
use crate::policy::Policy;
use crate::sync::{AtomicU64, Ordering, prefetch, prefetch_all};
use crate::tree::Tree;
use crate::tree::pool::ROOT;

/// The most trees that go side by side.
pub const ABREAST: usize = 16;

/// For each tree, the nodes below its root that its next descent will pass, as far as players choose them.
#[derive(Default)]
pub struct Routes(pub [Vec<u32>; ABREAST]);

impl Routes {
    /// Finds those of the `trees`. Each holds until its tree changes.
    #[inline]
    pub fn find<G: Game, P: Policy, M: AsRef<[AtomicU64]>>(
        &mut self,
        trees: [Option<&Tree<G, P, M>>; ABREAST],
        paths: &mut Paths,
    ) {
        let views = trees.map(|tree| tree.map(Tree::view));
        let (mut nodes, mut going) = ([ROOT; ABREAST], 0u32);
        for (lane, tree) in trees.iter().enumerate() {
            self.0[lane].clear();
            if let Some(tree) = tree {
                tree.prefetch_root();
                going |= 1 << lane;
            }
        }
        let lanes = |mut going: u32| {
            let next = move || {
                let lane = going.trailing_zeros() as usize;
                going &= going.wrapping_sub(1);
                Some(lane)
            };
            core::iter::from_fn(next).map_while(|lane| Some((lane, views.get(lane)?.as_ref()?)))
        };
        while going != 0 {
            for (lane, view) in lanes(going) {
                let (pool, children) = (&view.pool, view.pool.link(nodes[lane]).children());
                if children.is_empty() || pool.estimates.mover(nodes[lane]).is_none() {
                    going ^= 1 << lane;
                } else {
                    for column in [pool.stats, pool.priors.0, pool.moments.sums] {
                        prefetch_all(&column[children.clone()]);
                        prefetch(&column[children.end - 1]);
                    }
                }
            }
            for (lane, view) in lanes(going) {
                let visits = view.pool.stats[nodes[lane]].load(Ordering::Relaxed) as u32;
                // The descent will meet the same error, and report it.
                let Ok(node) = paths.choose(view, nodes[lane], visits) else { return };
                prefetch(&view.pool.links[node]);
                prefetch(&view.pool.estimates.0[node]);
                self.0[lane].push(node as u32);
                nodes[lane] = node;
            }
        }
    }
}
