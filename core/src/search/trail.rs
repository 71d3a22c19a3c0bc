//! A way into a tree for one leaf at a time, which stands for a block of playouts.
//!
//! Such a leaf has no packet with which to share its descent, so it shares that with the tree's next leaves. The child that
//! is chosen at a node gets as many leaves as a quarter of those that it has had. They start below it, from a position that
//! was kept. That is more than a child takes of a packet, since these leaves do learn from each other further down.

use core::ops::Range;
use std::vec::Vec;

use super::packet::prefetch_children;
use super::{Heap, solver};
use crate::game::{Game, Rewards, Rng, Total, Turn};
use crate::policy::Policy;
use crate::policy::choice::Share;
use crate::policy::score::LANES;
use crate::stop::StopReason;
use crate::sync::{AtomicU64, Ordering, prefetch};
use crate::tree::block::Block;
use crate::tree::expand::{self, Siblings};
use crate::tree::pool::ROOT;
use crate::tree::step::{Fate, Step, Unaligned};
use crate::tree::view::View;
use crate::tree::{Tree, TreeError, shortlist};

/// How a tree is searched through a [`Trail`].
#[derive(Clone, Copy)]
pub struct Terms {
    /// The most leaves that follow one choice. With 1, every leaf is chosen from the root.
    pub following: u32,
    /// Whether other threads only read the tree meanwhile. Its counts then need no atomic additions.
    pub is_owned: bool,
}

/// Dropping it cancels the leaf in flight.
pub struct Trail<'t, G, P> {
    tree: View<'t, G, P>,
    terms: Terms,
    /// The path of its latest leaf, from the root.
    steps: Vec<Step>,
    /// For the first few steps below the root: the position there, and the number of the last leaf that is to pass it.
    followed: Vec<(G, u64)>,
    /// The number of its latest leaf, that leaf's playouts, and the visits that its node had before.
    leaves: u64,
    pub(super) block: Block,
    visits: u32,
    /// Its leaf's place in the launch, while that is in flight.
    pub(super) place: Option<u32>,
}

impl<G: Game, P: Policy, M: AsRef<[AtomicU64]>> Tree<G, P, M> {
    /// `policy` must stand for the tree's own, which must read no traces.
    #[doc(hidden)]
    pub fn trail<'t, Q>(&'t self, policy: &'t Q, terms: Terms) -> Trail<'t, G, Q> {
        self.shared.open();
        let mut steps = Vec::with_capacity(16);
        steps.push(Step { count: 1, viewpoint: self.shared.viewpoint, ..Step::BLANK });
        Trail {
            tree: View { shared: &self.shared, policy, pool: self.pool() },
            // Without virtual loss, there are few additions to save.
            terms: Terms { is_owned: terms.is_owned && self.shared.settings.virtual_loss, ..terms },
            steps,
            followed: Vec::new(),
            leaves: 0,
            block: Block::ONE,
            visits: 0,
            place: None,
        }
    }
}

impl<G: Game, P: Policy> Trail<'_, G, P> {
    /// Claims a block, and takes it along the choices that are still followed. Returns the position there.
    #[inline(always)]
    pub(super) fn begin(&mut self, wanted: Block, place: u32) -> Result<&G, StopReason> {
        let shared = self.tree.shared;
        self.tree.nothing_to_search().map_or(Ok(()), Err)?;
        let (_, block) = wanted.divide(shared.budget.claim(|_, left| wanted.grant(1, left))?);
        (self.block, self.place, self.leaves) = (block, Some(place), self.leaves + 1);
        let (mut depth, mut visits) = (0, self.enter(ROOT as u32));
        for ((_, last), step) in self.followed.iter().zip(&self.steps[1..]) {
            if *last < self.leaves || self.tree.proof(step.node as usize).is_some() {
                break;
            }
            (depth, visits) = (depth + 1, self.enter(step.node));
        }
        self.visits = visits;
        self.steps.truncate(depth + 1);
        self.followed.truncate(depth);
        self.prefetch_below(self.tree.pool.link(self.steps[depth].node as usize).children());
        Ok(self.followed.last().map_or(&shared.position, |(position, _)| position))
    }

    /// Takes the leaf and its `position` one step on, as [`Batch`](crate::Batch) would. Returns false once it has arrived.
    #[inline(always)]
    pub(super) fn step(
        &mut self,
        position: &mut G,
        siblings: &mut impl Siblings,
        rng: &mut impl Rng,
    ) -> Result<bool, TreeError> {
        let Trail { ref tree, block, visits, .. } = *self;
        let (depth, shared, pool) = (self.steps.len() - 1, tree.shared, &tree.pool);
        let (node, mover) = (self.steps[depth].node as usize, position.turn());
        let link = pool.link(node);
        let mut children = link.children();
        if children.is_empty() && mover != Turn::Over {
            children = expand::buffered(tree, node, link, position, siblings, rng)?;
        }
        if children.is_empty() || self.steps.len() == Heap::STEPS {
            return Ok(false);
        }

        let children = shortlist::to_choose_from(tree, children, visits, position, rng)?;
        let (packing, mut parts) = (shared.packing, [Step::BLANK]);
        let share = Share { pool, packing, node, children, count: 1, block, parts: &mut parts };
        let (fate, viewpoint) = if let Turn::Player(player) = mover {
            if usize::from(player) >= G::Rewards::PLAYERS {
                return Err(TreeError::UnknownPlayer { player, players: G::Rewards::PLAYERS });
            }
            let (threshold, weight) =
                if node == ROOT { (0, 1.0) } else { (shared.expand_after, tree.visit_weight()) };
            share.by_policy(
                tree.policy,
                visits,
                visits.saturating_sub(threshold),
                weight,
                siblings,
            )?;
            (Fate::Choice { player, visits_before: Unaligned(visits) }, player)
        } else {
            share.by_chance(position, siblings, rng)?;
            (Fate::Chance, self.steps[depth].viewpoint)
        };
        self.steps[depth].fate = fate;
        self.steps.push(Step { node: parts[0].node, count: 1, viewpoint, ..Step::BLANK });
        self.visits = self.enter(parts[0].node);

        let node = parts[0].node as usize;
        let children = pool.link(node).children();
        self.prefetch_below(children.clone());
        position.play(pool.last_move(node));
        tree.note_gain(node, position)?;
        if packing.proves() && (children.is_empty() || tree.proof(node).is_some()) {
            solver::prove(tree, &self.steps, position, self.visits, children.is_empty());
        }
        let share = block.whole(self.visits / 4).min(self.terms.following);
        if share > 1
            && self.followed.len() == depth
            && mover != Turn::Chance
            && !children.is_empty()
        {
            let above = self.followed.last().map_or(u64::MAX, |&(_, last)| last);
            let last = above.min(self.leaves + u64::from(share - 1));
            if last > self.leaves {
                self.followed.push((position.clone(), last));
            }
        }
        Ok(!children.is_empty() | (self.visits >= shared.expand_after))
    }

    /// Tells the tree how deep the leaf has arrived. Returns whether the tree is full.
    #[inline(always)]
    pub(super) fn arrive(&self) -> bool {
        let (shared, depth) = (self.tree.shared, self.steps.len() as u32 - 1);
        if depth > shared.max_depth.load(Ordering::Relaxed) {
            shared.reach(depth);
        }
        shared.cursor.is_full()
    }

    /// Backs up what each player earned in the leaf's block. `units` is working memory, with a word for each player.
    #[inline(always)]
    pub(super) fn back_up(
        &mut self,
        totals: &[Total],
        units: &mut [u64],
        rng: &mut impl Rng,
    ) -> Result<(), TreeError> {
        let Trail { ref tree, ref steps, block, .. } = *self;
        let (playouts, shared) = (block.playouts(1), tree.shared);
        if !totals.iter().all(|total| total.sum.is_finite() && total.squares.is_finite()) {
            return Err(TreeError::RewardNotANumber);
        } else if G::STEP_REWARDS {
            let mut returns = [G::Rewards::all(0.0)];
            let means = returns[0].as_mut().iter_mut().zip(totals);
            means.for_each(|(mean, total)| *mean = (total.sum / f64::from(playouts)) as f32);
            tree.admit(returns[0])?;
            for step in steps.iter().rev() {
                tree.add_gain(step.node as usize, &mut returns);
                tree.finish(step, block, tree.pool.moments.back_up(step, block, &returns));
            }
        } else if tree.moments().is_some() {
            let total = |step: &Step| totals[usize::from(step.viewpoint)];
            steps.iter().for_each(|step| tree.credit_total(step, block, total(step), rng));
        } else {
            let strays = totals.iter().filter(|&&total| !shared.range.admits(total, playouts));
            shared.clamped.add(strays.count() as u64);
            for (units, total) in units.iter_mut().zip(totals) {
                *units = shared.range.units_of_sum(total.sum, playouts, rng);
            }
            for step in steps {
                let units = units[usize::from(step.viewpoint)];
                if self.terms.is_owned {
                    self.add_alone(step.node, shared.packing.pack(units, 0));
                } else {
                    tree.credit(step, block, units);
                }
            }
        }
        self.place = None;
        Ok(())
    }

    /// [`View::enter`], for the leaf's block.
    #[inline(always)]
    fn enter(&self, node: u32) -> u32 {
        let playouts = self.block.playouts(1);
        if self.terms.is_owned {
            self.tree.shared.packing.visits(self.add_alone(node, playouts.into()))
        } else {
            self.tree.enter(node, playouts)
        }
    }

    /// Adds to a node's word of statistics, which no other thread writes. Returns what that was.
    #[inline(always)]
    fn add_alone(&self, node: u32, gain: u64) -> u64 {
        let word = &self.tree.pool.stats[node as usize];
        let before = word.load(Ordering::Relaxed);
        word.store(before + gain, Ordering::Relaxed);
        before
    }

    /// Asks for what backing up and [beginning](Trail::begin) will read.
    #[inline(always)]
    pub(super) fn prefetch_path(&self) {
        let pool = &self.tree.pool;
        self.steps.iter().for_each(|step| prefetch(&pool.stats[step.node as usize]));
        prefetch(&pool.links[self.steps[self.followed.len()].node as usize]);
    }

    /// Asks for the `children` of the leaf's node. Few are fetched with their links, and with no loop, whose end could not
    /// be predicted.
    #[inline(always)]
    fn prefetch_below(&self, children: Range<usize>) {
        if children.len() > LANES {
            return prefetch_children(&self.tree, children, self.visits, self.block);
        }
        for column in [self.tree.pool.stats, self.tree.pool.links] {
            if let Some(words @ [first, .., last]) = column.get(children.clone()) {
                [first, &words[words.len() / 2], last].into_iter().for_each(prefetch);
            }
        }
    }
}

impl<G, P> Drop for Trail<'_, G, P> {
    fn drop(&mut self) {
        if self.place.is_some() {
            self.tree.withdraw(self.steps.iter(), 1, self.block);
        }
        self.tree.shared.close();
    }
}
