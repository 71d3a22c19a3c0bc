//! The playouts that a batch has in flight, and the buffers that hold them.
//!
//! The leaves are numbered, and each part of the packet is a range of those numbers. A part divides its
//! range among the children that it picks. The list of steps is both the queue of parts still to be sent
//! on and the record that backing up needs.

use core::ops::Range;

use super::evaluator::{Leaves, Places};
use super::scratch::{Buffer, Scratch, first_items};
use crate::game::reward::sealed::Sealed;
use crate::game::{Game, Rewards, Rng};
use crate::policy::Policy;
use crate::sync::{PREFETCHES, prefetch, prefetch_all};
use crate::tree::TreeError;
use crate::tree::block::Block;
use crate::tree::expand::Claim;
use crate::tree::pool::{Pool, ROOT};
use crate::tree::step::{Fate, Step, Unaligned};
use crate::tree::view::View;

const FITS: &str = "the packet was cut down to fit";

pub(crate) struct Packet<G: Game, S: Scratch> {
    /// How many leaves it has; 0 if none is in flight. Their playouts are claimed from the budget.
    pub leaves: usize,
    /// The playouts that each leaf stands for.
    pub block: Block,
    /// While gathering, a part's position is at the index of its first leaf.
    pub positions: S::Leaves<G>,
    pub rewards: S::Leaves<G::Rewards>,
    /// The running totals of the rewards, in units.
    pub totals: S::Leaves<<G::Rewards as Sealed>::Units>,
    /// The node of each leaf.
    nodes: S::Leaves<u32>,
    /// The words of the leaves' traces; none unless the policy reads them.
    pub traces: S::Traces,
    /// The nodes that it has passed, parents before children.
    pub steps: S::Steps<Step>,
    /// The steps in use. With virtual loss, their visits are in the tree.
    pub entered: usize,
    /// If its leaves are distinct: how many more steps follow those, of playouts that ended the game. It
    /// then holds a claim on each leaf that has no children.
    pub distinct: Option<usize>,
}

impl<G: Game, S: Scratch> Packet<G, S> {
    #[inline(always)]
    pub fn new(tree: &View<'_, G, impl Policy>, scratch: &S) -> Self {
        let most = tree.shared.settings.packet as usize;
        let trace_words =
            tree.amaf().map_or(0, |amaf| amaf.trace_words(&tree.shared.position, most));
        Packet {
            leaves: 0,
            block: Block::ONE,
            positions: scratch.leaves(most),
            rewards: scratch.leaves(most),
            totals: scratch.leaves(most),
            nodes: scratch.leaves(most),
            traces: scratch.traces(trace_words),
            steps: scratch.steps(),
            entered: 0,
            distinct: None,
        }
    }

    /// The most leaves that its buffers can hold.
    #[inline(always)]
    pub fn room(&self, tree: &View<'_, G, impl Policy>) -> usize {
        let room = self.positions.capacity().min(self.rewards.capacity());
        let room = room.min(self.totals.capacity()).min(self.nodes.capacity());
        let chunk = tree.amaf().map(|amaf| amaf.trace_words(&tree.shared.position, 1));
        let room = chunk.map_or(room, |words| room.min(self.traces.capacity() / words * 64));
        if self.steps.capacity() == 0 { 0 } else { room }
    }

    /// Makes the buffers ready for `count` leaves.
    #[inline(always)]
    pub fn prepare(&mut self, tree: &View<'_, G, impl Policy>, count: usize) {
        let (root, unset) = (&tree.shared.position, G::Rewards::all(f32::NAN));
        first_items(&mut self.rewards, count, || unset).expect(FITS).fill(unset);
        first_items(&mut self.totals, count, || G::Rewards::NO_UNITS).expect(FITS);
        first_items(&mut self.nodes, count, || 0).expect(FITS);
        if let Some(amaf) = tree.amaf() {
            first_items(&mut self.traces, amaf.trace_words(root, count), || 0).expect(FITS).fill(0);
        }
        first_items(&mut self.positions, count, || root.clone()).expect(FITS);
    }

    /// Starts these `leaves` at the root, in the next step.
    #[inline(always)]
    pub fn enter_root(&mut self, tree: &View<'_, G, impl Policy>, leaves: Range<usize>) {
        self.positions[leaves.start].clone_from(&tree.shared.position);
        let steps = first_items(&mut self.steps, self.entered + 1, || Step::BLANK).expect(FITS);
        steps[self.entered] = Step {
            node: ROOT as u32,
            start: leaves.start as u16,
            count: leaves.len() as u16,
            viewpoint: tree.shared.viewpoint,
            ..Step::BLANK
        };
        self.enter(tree, 1);
    }

    /// Gives the next `count` steps their leaves and positions. Their parent's position is at
    /// `start`; the first child takes it over, so that a single path clones nothing.
    #[inline(always)]
    pub fn branch(&mut self, pool: Pool<'_>, start: usize, count: usize, viewpoint: u8) {
        let (first, others) = self.steps[self.entered..][..count].split_at_mut(1);
        let (parent, later) = self.positions[start..].split_at_mut(1);
        let (first, parent) = (&mut first[0], &mut parent[0]);
        let place = |step: &mut Step, start: usize| {
            (step.start, step.viewpoint, step.opens_level) = (start as u16, viewpoint, false);
        };
        let mut offset = usize::from(first.count);
        for step in others {
            place(step, start + offset);
            let position = &mut later[offset - 1];
            position.clone_from(parent);
            position.play(pool.last_move(step.node as usize));
            offset += usize::from(step.count);
        }
        place(first, start);
        parent.play(pool.last_move(first.node as usize));
    }

    /// Visits the nodes of the next `count` steps.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub fn enter(&mut self, tree: &View<'_, G, impl Policy>, count: usize) {
        let (steps, block) = (&mut self.steps[self.entered..][..count], self.block);
        for step in &mut *steps {
            let before = tree.enter(step.node, block.playouts(step.count.into()));
            step.fate = Fate::Waiting { visits_before: Unaligned(before) };
        }
        if PREFETCHES {
            for step in steps {
                let Fate::Waiting { visits_before: Unaligned(before) } = step.fate else {
                    continue;
                };
                prefetch_children(
                    tree,
                    tree.pool.link(step.node as usize).children(),
                    before,
                    block,
                );
            }
        }
        self.entered += count;
    }

    /// Puts these `leaves` at `node`, whose position the first of them holds.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub fn settle(&mut self, node: usize, leaves: Range<usize>) {
        self.nodes[leaves.start] = node as u32;
        for other in leaves.start + 1..leaves.end {
            let (earlier, later) = self.positions.split_at_mut(other);
            later[0].clone_from(&earlier[leaves.start]);
            self.nodes[other] = node as u32;
        }
    }

    /// The leaves, as an evaluator gets them.
    #[inline(always)]
    pub fn lend<'a>(&'a mut self, tree: &View<'a, G, impl Policy>) -> Leaves<'a, G> {
        let (nodes, distinct) = (&self.nodes[..self.leaves], self.distinct.is_some());
        Leaves {
            traces: tree
                .amaf()
                .map(|_| (&mut self.traces[..], tree.shared.position.move_numbers())),
            positions: &mut self.positions[..self.leaves],
            rewards: &mut self.rewards[..self.leaves],
            places: Some(Places {
                pool: tree.pool,
                nodes,
                distinct,
                steps: self.steps.get(..self.entered).unwrap_or_default(),
                packing: &tree.shared.packing,
                range: &tree.shared.range,
                is_given_priors: &tree.shared.is_given_priors,
            }),
        }
    }

    /// Rounds the rewards to units and sums them as it goes, so that [`units`](Packet::units) is one
    /// subtraction.
    #[inline(always)]
    pub fn total<P>(&mut self, tree: &View<'_, G, P>, rng: &mut impl Rng) -> Result<(), TreeError> {
        let totals = &mut self.totals[..self.leaves];
        let clamped = tree.shared.range.to_units(&self.rewards[..self.leaves], totals, rng)?;
        tree.shared.clamped.add(clamped);
        let mut sums = G::Rewards::NO_UNITS;
        for total in totals {
            sums.as_mut().iter_mut().zip(total.as_ref()).for_each(|(sum, units)| *sum += units);
            *total = sums;
        }
        Ok(())
    }

    /// What the playouts of a step have earned, from its point of view.
    #[inline(always)]
    pub fn units(&self, step: &Step) -> u64 {
        let total_before = |leaf: u16| {
            let last = self.totals.get(usize::from(leaf).wrapping_sub(1));
            last.map_or(0, |total| total.as_ref()[usize::from(step.viewpoint)])
        };
        let units = total_before(step.start + step.count) - total_before(step.start);
        u64::from(units) * u64::from(self.block.playouts(1))
    }

    /// Forgets the leaves. If they were distinct, it gives up the claims that it still holds, and backs up the
    /// playouts that ended the game.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub fn close<P>(&mut self, tree: &View<'_, G, P>) {
        if let Some(ended) = self.distinct {
            for &node in &self.nodes[..self.leaves] {
                drop(Claim::resume(&tree.pool, node as usize));
            }
            for step in &self.steps[self.entered..][..ended] {
                if let Fate::Ended { units: Unaligned(units) } = step.fate {
                    tree.credit(step, self.block, units.into());
                }
            }
        }
        (self.leaves, self.entered, self.distinct) = (0, 0, None);
    }
}

/// Asks for the `children` that the next level will read, of a node with so many visits `before`. They are seldom in the cache, and
/// have the rest of this level to get there.
#[inline(always)]
pub(super) fn prefetch_children<G>(
    tree: &View<'_, G, impl Policy>,
    children: Range<usize>,
    before: u32,
    block: Block,
) {
    let pool = &tree.pool;
    let passed = block.whole(before.saturating_sub(tree.shared.expand_after)) as usize;
    if !tree.policy.tries_all_first() || passed >= children.len() {
        prefetch_all(&pool.stats[children]);
    } else {
        prefetch(&pool.stats[children.start + passed]);
        prefetch(&pool.links[children.start + passed]);
    }
}
