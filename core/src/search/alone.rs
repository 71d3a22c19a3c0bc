//! The three stages, for a tree that one thread has to itself, as in a forest.
//!
//! It is the fast path of [`gather_distinct`](crate::Batch::gather_distinct), which is its plain twin: the same pool, the
//! same choices and the same sums. But no other thread can look, so it needs no atomic addition, no claim and no
//! budget. And a gathered leaf is only a path, which borrows nothing and leaves nothing in the tree. So thousands of
//! trees share one working memory, and a leaf is cancelled by forgetting it.

use core::ops::Range;
use std::vec::Vec;

use super::{Heap, Scratch};
use crate::game::{Game, Rewards, Rng, Turn};
use crate::policy::Policy;
use crate::policy::choice::{SIBLING_WORDS, Share};
use crate::sync::{AtomicU64, Ordering, prefetch, prefetch_all};
use crate::tree::block::Block;
use crate::tree::children::Children;
use crate::tree::columns::{Estimates, Gain, Moments};
use crate::tree::expand::{Siblings, list_codes};
use crate::tree::pool::ROOT;
use crate::tree::step::Step;
use crate::tree::view::View;
use crate::tree::{Shared, Tree, TreeError};

/// The states that one tree can [number](Alone::set_state).
pub const STATES: u32 = Estimates::STATES;

/// A node on a path, and the player whose rewards it sums.
#[derive(Clone, Copy)]
pub struct Passed {
    pub node: u32,
    viewpoint: u8,
}

impl Passed {
    /// The path of a root that is to be evaluated.
    pub const ROOT: Passed = Passed { node: ROOT as u32, viewpoint: 0 };
}

/// The working memory of any number of trees.
pub struct Paths {
    /// Each path, from its root, after the one before.
    pub passed: Vec<Passed>,
    siblings: <Heap as Scratch>::Moves<[u64; SIBLING_WORDS]>,
}

impl Default for Paths {
    fn default() -> Self {
        Paths { passed: Vec::new(), siblings: Heap::GROWING.moves() }
    }
}

impl Paths {
    /// The child that the policy takes at a `node` with so many `visits`.
    #[inline(always)]
    pub(super) fn choose<G: Game, P: Policy>(
        &mut self,
        tree: &View<'_, G, P>,
        node: usize,
        visits: u32,
    ) -> Result<usize, TreeError> {
        let (policy, siblings) = (tree.policy, &mut self.siblings);
        if let Some(gumbel) = policy.gumbel() {
            let words = siblings.reserve(tree.pool.link(node).children().len())?;
            return Ok(gumbel.choose(&tree.pool, node, visits, words));
        }
        one_share(tree, node, |share| share.by_policy(policy, visits, visits, 1.0, siblings))
    }
}

/// The child of `node` to which `divide` gives one playout.
#[inline(always)]
fn one_share<G, P>(
    tree: &View<'_, G, P>,
    node: usize,
    divide: impl FnOnce(Share<'_>) -> Result<usize, TreeError>,
) -> Result<usize, TreeError> {
    let (pool, packing, mut parts) = (&tree.pool, tree.shared.packing, [Step::BLANK]);
    let (children, block) = (Children::whole(pool.link(node).children()), Block::ONE);
    divide(Share { pool, packing, node, children, count: 1, block, parts: &mut parts })?;
    Ok(parts[0].node as usize)
}

/// How a descent ends.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Arrival {
    /// This player is to move in a node without children.
    Leaf(u8),
    End,
    /// The same gathering has been to that leaf.
    Collision,
    /// There is no room for the outcomes of a chance event.
    Full,
}

/// A tree with priors, estimates and raw sums, which no other thread can reach.
pub struct Alone<'t, G, P>(View<'t, G, P>);

impl<G: Game, P: Policy, M: AsRef<[AtomicU64]>> Tree<G, P, M> {
    /// A tree whose root has no children yet.
    #[doc(hidden)]
    pub fn bare(memory: M, position: G, policy: P) -> Result<Self, TreeError> {
        policy.check()?;
        let shared =
            Shared::new(memory.as_ref(), true, position, policy.columns(), Default::default())?;
        let tree = Tree { memory, shared, policy };
        tree.pool().clear_root();
        Ok(tree)
    }

    /// Makes it [bare](Tree::bare) again.
    #[doc(hidden)]
    pub fn clear(&mut self, position: G) -> Result<(), TreeError> {
        let (columns, settings) = (self.columns(), self.shared.settings);
        self.shared = Shared::new(self.memory.as_ref(), true, position, columns, settings)?;
        self.pool().clear_root();
        Ok(())
    }

    /// Makes the root's child by `mv`, which has this `position`, the root. A root without children is cleared.
    #[doc(hidden)]
    pub fn keep(&mut self, mv: G::Move, position: G) -> Result<(), TreeError> {
        let Some(node) = self.pool().child(ROOT, mv) else { return self.clear(position) };
        let turn = position.turn();
        let viewpoint =
            if let Turn::Player(player) = turn { player } else { self.shared.viewpoint };
        self.make_root(node, position, turn, viewpoint)
    }

    /// Moves to other `memory`, which has room for its nodes.
    #[doc(hidden)]
    pub fn move_to(&mut self, memory: M) {
        let old = core::mem::replace(&mut self.memory, memory);
        self.pool().copy::<G>(old.as_ref(), self.columns());
    }

    #[inline(always)]
    #[doc(hidden)]
    pub fn alone(&mut self) -> Alone<'_, G, P> {
        Alone(self.view())
    }

    /// Starts bringing into the cache what the next descent will read first.
    #[inline(always)]
    #[doc(hidden)]
    pub fn prefetch_root(&self) {
        let pool = self.pool();
        pool.prefetch(ROOT);
        prefetch_all(&pool.notes[..pool.notes.len().min(16)]);
    }

    /// The same for expanding the end of a `path`, and backing it up.
    #[inline(always)]
    #[doc(hidden)]
    pub fn prefetch_path(&self, path: &[Passed]) {
        let pool = self.pool();
        pool.prefetch(pool.cursor.used());
        if G::STEP_REWARDS {
            // A model's families have every action, and so are longer than most games'.
            pool.prefetch(pool.cursor.used() + 16);
        }
        for passed in path {
            prefetch(&pool.stats[passed.node as usize]);
            prefetch(&pool.moments.sums[passed.node as usize]);
            pool.gains::<G>().prefetch(passed.node as usize);
        }
        if let Some(leaf) = path.last() {
            prefetch(&pool.links[leaf.node as usize]);
            prefetch(&pool.estimates.0[leaf.node as usize]);
        }
    }

    #[doc(hidden)]
    pub fn policy(&self) -> &P {
        &self.policy
    }

    /// The root's own [estimate](Tree::set_root_estimate).
    #[doc(hidden)]
    pub fn root_estimate(&self) -> Option<f32> {
        self.pool().estimates.get(ROOT)
    }

    /// The [numbers](Alone::set_state) of the states that it holds. The first is the root's.
    #[doc(hidden)]
    pub fn states(&self) -> impl Iterator<Item = Option<u32>> {
        let estimates = self.pool().estimates;
        (0..self.nodes()).map(move |node| estimates.state(node))
    }
}

impl<'t, G: Game, P: Policy> Alone<'t, G, P> {
    /// The position at the root.
    #[inline(always)]
    pub fn position(&self) -> &'t G {
        &self.0.shared.position
    }

    /// Whether the root has no children.
    #[inline(always)]
    pub fn is_bare(&self) -> bool {
        self.0.pool.link(ROOT).children().is_empty()
    }

    /// The slots that are free.
    #[inline(always)]
    pub fn room(&self) -> usize {
        self.0.pool.stats.len() - self.0.pool.cursor.used()
    }

    /// The most leaves that should be gathered together now.
    #[inline]
    pub fn fair_leaves(&self) -> u32 {
        self.0.fair_leaves(1).max(1)
    }

    /// Begins to gather leaves, whose paths are added to `paths`.
    #[inline(always)]
    pub fn gather<'a>(&'a self, paths: &'a mut Paths) -> Gathering<'a, 't, G, P> {
        let start = paths.passed.len();
        Gathering { tree: self, paths, pending: start..start }
    }

    /// Gives a leaf its `mover`, that player's `estimate`, and `children` with these codes and priors, for which there is
    /// [room](Alone::room).
    #[inline(always)]
    pub fn expand(
        &self,
        node: u32,
        mover: u8,
        estimate: f32,
        children: impl ExactSizeIterator<Item = (u64, f32)>,
    ) {
        self.0.pool.add_family_alone::<G::Move>(node as usize, children);
        self.0.pool.estimates.set(node as usize, estimate);
        self.0.pool.estimates.set_mover(node as usize, mover);
    }

    /// Counts a playout along its `path`, whose last node is worth these `rewards`.
    #[inline(always)]
    pub fn back_up(&self, path: &[Passed], rewards: G::Rewards) {
        let (tree, mut returns) = (&self.0, [rewards]);
        for &Passed { node, viewpoint } in path.iter().rev() {
            let node = node as usize;
            tree.add_gain(node, &mut returns);
            let reward = returns[0].as_ref()[usize::from(viewpoint)];
            tree.pool.moments.add_alone(node, &tree.pool.stats[node], reward);
        }
        tree.shared.budget.count_alone();
    }

    /// The number that a model knows the state of `node` by.
    #[inline(always)]
    pub fn state(&self, node: u32) -> Option<u32> {
        self.0.pool.estimates.state(node as usize)
    }

    #[inline(always)]
    pub fn set_state(&self, node: u32, state: u32) {
        self.0.pool.estimates.set_state(node as usize, state);
    }

    /// Replaces what the game said that the move into a leaf earned, for a model that learns it only now. A `discount` of 0
    /// [ends](Alone::has_ended) the game.
    #[inline(always)]
    pub fn set_gain(&self, node: u32, rewards: G::Rewards, discount: f32) {
        self.0.pool.gains::<G>().set(node as usize, Gain { rewards, discount });
        self.0.pool.estimates.set(node as usize, 0.0);
    }

    /// Whether this leaf was given a [discount](Alone::set_gain) of 0.
    #[inline(always)]
    pub fn has_ended(&self, node: u32) -> bool {
        let (pool, node) = (&self.0.pool, node as usize);
        pool.estimates.get(node).is_some()
            && pool.gains::<G>().get::<G::Rewards>(node).discount == 0.0
    }
}

/// Each descent sees the earlier ones of its gathering as pending visits. Dropping it takes those out again.
pub struct Gathering<'a, 't, G, P> {
    tree: &'a Alone<'t, G, P>,
    paths: &'a mut Paths,
    /// The part of the paths whose visits are in the tree.
    pending: Range<usize>,
}

impl<G: Game, P: Policy> Gathering<'_, '_, G, P> {
    /// The paths of all gatherings so far.
    #[inline(always)]
    pub fn passed(&self) -> &[Passed] {
        &self.paths.passed
    }

    /// Takes one playout from the root, whose `position` it is given, to where the tree ends. Chance events get their
    /// children on the way. It begins by a `route`, which is empty or was [found](super::routes) for it.
    #[inline(always)]
    pub fn descend(
        &mut self,
        position: &mut G,
        route: &[u32],
        rng: &mut impl Rng,
    ) -> Result<Arrival, TreeError> {
        self.add_visits(self.pending.end..self.paths.passed.len(), 1);
        self.pending.end = self.paths.passed.len();

        let (tree, paths, mut route) = (&self.tree.0, &mut *self.paths, route.iter());
        let (pool, mut node, mut viewpoint) = (&tree.pool, ROOT, tree.shared.viewpoint);
        loop {
            paths.passed.push(Passed { node: node as u32, viewpoint });
            let stats = pool.stats[node].load(Ordering::Relaxed);
            if stats == 0 {
                tree.note_gain(node, position)?;
            }
            // A game may take long to say whose turn it is.
            let turn = pool.estimates.mover(node).map_or_else(|| position.turn(), Turn::Player);
            let children = pool.link(node).children();
            if node != ROOT && !children.is_empty() && route.len() == 0 {
                pool.prefetch(children.start);
            }
            match turn {
                Turn::Over => return Ok(Arrival::End),
                Turn::Player(player) if usize::from(player) >= G::Rewards::PLAYERS => {
                    return Err(TreeError::UnknownPlayer { player, players: G::Rewards::PLAYERS });
                }
                Turn::Player(player) if children.is_empty() => {
                    let is_pending = u64::from(stats as u32) > Moments::finished(stats);
                    return Ok(if is_pending { Arrival::Collision } else { Arrival::Leaf(player) });
                }
                Turn::Player(player) => viewpoint = player,
                Turn::Chance if children.is_empty() => {
                    let count = list_codes(position, &mut [])?;
                    let codes = &mut paths.siblings.reserve(count)?[..count];
                    if list_codes(position, codes)? != count {
                        return Err(TreeError::ChangingMoves);
                    } else if count > self.tree.room() {
                        return Ok(Arrival::Full);
                    }
                    let prior = 1.0 / count as f32;
                    pool.add_family_alone::<G::Move>(node, codes.iter().map(|&code| (code, prior)));
                }
                Turn::Chance => (),
            }
            node = match route.next() {
                Some(&next) => next as usize,
                None if turn == Turn::Chance => one_share(tree, node, |share| {
                    share.by_chance(position, &mut paths.siblings, rng)
                })?,
                None => paths.choose(tree, node, stats as u32)?,
            };
            position.play(pool.last_move(node));
        }
    }
}

impl<G, P> Gathering<'_, '_, G, P> {
    #[inline(always)]
    fn add_visits(&self, part: Range<usize>, visits: i64) {
        for passed in &self.paths.passed[part] {
            let word = &self.tree.0.pool.stats[passed.node as usize];
            word.store(word.load(Ordering::Relaxed).wrapping_add_signed(visits), Ordering::Relaxed);
        }
    }
}

impl<G, P> Drop for Gathering<'_, '_, G, P> {
    #[inline(always)]
    fn drop(&mut self) {
        self.add_visits(self.pending.clone(), -1);
    }
}
