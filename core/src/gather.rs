//! Sending a packet of playouts down the tree, level by level, without recursion.
//!
//! The playouts are numbered, and each part of the packet is a range of those numbers. A part
//! divides its range among the children that it picks. The list of steps is both the queue of parts
//! still to be sent on and the record that backup needs.

use core::ops::Range;

use crate::math::sqrt;
use crate::pool::ROOT;
use crate::reward::sealed::Sealed;
use crate::scratch::first_items;
use crate::select::{Fate, Share, Step};
use crate::sync::{Ordering, PREFETCHES, prefetch, prefetch_all};
use crate::{
    Batch, Game, Gathered, Policy, Rewards, Rng, Scratch, StopReason, Traces, TreeError, Turn,
    expand,
};

const FITS: &str = "the packet was cut down to fit";

/// How much of the gathering [`Batch::descend`] does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub enum Descent {
    /// All of it.
    Whole,
    /// Claims a packet, and takes it as far as the tree goes now. No node gets children.
    Select,
    /// Takes the selected packet on from the nodes that are due to get children. It must come before
    /// the leaves are evaluated, and finds no leaves if no packet is in flight.
    Expand,
}

impl<G: Game, P: Policy, S: Scratch> Batch<'_, G, P, S> {
    /// Claims a packet of playouts, and selects and expands until each has reached a leaf.
    ///
    /// A packet that is still in flight is cancelled first. After an error nothing is in flight.
    #[inline(always)]
    pub fn gather(&mut self, rng: &mut impl Rng) -> Result<Gathered, TreeError> {
        self.descend(Descent::Whole, rng, |_| ())
    }

    /// [`gather`](Batch::gather) for schedulers: in parts, and with something round each visit.
    ///
    /// While it chooses among a node's children, or makes them, it holds what `visit(node)` returned,
    /// such as a lock's guard. It holds one at a time. `node` is a number that no other node has.
    #[inline(always)]
    #[doc(hidden)]
    pub fn descend<T>(
        &mut self,
        descent: Descent,
        rng: &mut impl Rng,
        mut visit: impl FnMut(u32) -> T,
    ) -> Result<Gathered, TreeError> {
        if descent != Descent::Expand {
            self.cancel();
            let (packet, block) = (self.packet(), self.wanted.1);
            if let Some(reason) = self.nothing_to_search() {
                return Ok(Gathered::Stopped(reason));
            } else if packet == 0 {
                return Err(TreeError::NoScratch);
            }
            let leaves = self.packet_rule(packet);
            match self.shared.budget.claim(|claimed, left| block.grant(leaves(claimed), left)) {
                Ok(playouts) => (self.pending, self.block) = block.divide(playouts),
                Err(reason) => return Ok(Gathered::Stopped(reason)),
            }
            self.prepare(self.pending);
            self.enter_root(0..self.pending);
        }
        let mut depth = 0;
        for index in 0..self.entered {
            depth += u32::from(self.steps[index].opens_level);
            if self.steps[index].fate == Fate::Waiting {
                self.steps[index].fate = Fate::Leaves;
                let sent =
                    self.send_down(index, depth, descent != Descent::Select, rng, &mut visit);
                self.or_cancel(sent)?;
            }
        }
        Ok(Gathered::Leaves(self.pending))
    }

    #[inline(always)]
    pub(crate) fn nothing_to_search(&self) -> Option<StopReason> {
        if self.shared.width == 0 {
            return Some(StopReason::GameOver);
        }
        self.proof(ROOT).map(|_| StopReason::Solved)
    }

    /// The leaves of the next packet, by the playouts so far.
    ///
    /// Playouts in flight are chosen without each other's results, which costs the more, the younger
    /// and the narrower the tree. So all batches together take at most a sixteenth of the playouts so
    /// far. And one packet takes at most their square root, times the moves at the root (16 or more)
    /// over 128. That does not hold blocks back, since they are for devices that need large packets.
    #[inline(always)]
    fn packet_rule(&self, packet: u32) -> impl Fn(u32) -> u32 + use<G, P, S> {
        let (block, batches) = (self.wanted.1, self.shared.batches.load(Ordering::Relaxed).max(1));
        let breadth = f32::from(self.shared.width.max(16)) / 128.0;
        move |claimed| {
            let leaves = block.portion(claimed / batches, packet);
            let narrow = leaves > 1 && block.playouts(1) == 1;
            if narrow { leaves.min((sqrt(claimed as f32) * breadth) as u32).max(1) } else { leaves }
        }
    }

    /// Makes the buffers ready for `count` leaves.
    #[inline(always)]
    pub(crate) fn prepare(&mut self, count: usize) {
        let (root, unset) = (&self.shared.position, G::Rewards::all(f32::NAN));
        first_items(&mut self.rewards, count, || unset).expect(FITS).fill(unset);
        first_items(&mut self.totals, count, || G::Rewards::NO_UNITS).expect(FITS);
        first_items(&mut self.nodes, count, || 0).expect(FITS);
        if P::AMAF {
            let words = Traces::words(count, root.move_numbers(), G::Rewards::PLAYERS);
            first_items(&mut self.traces, words, || 0).expect(FITS).fill(0);
        }
        first_items(&mut self.positions, count, || root.clone()).expect(FITS);
    }

    /// Starts `playouts` at the root, in the next step.
    #[inline(always)]
    pub(crate) fn enter_root(&mut self, playouts: Range<usize>) {
        self.positions[playouts.start].clone_from(&self.shared.position);
        let steps = first_items(&mut self.steps, self.entered + 1, Step::default).expect(FITS);
        steps[self.entered] = Step {
            node: ROOT as u32,
            before: 0,
            start: playouts.start as u16,
            count: playouts.len() as u16,
            viewpoint: self.shared.viewpoint,
            opens_level: false,
            fate: Fate::Waiting,
        };
        self.enter(1);
    }

    /// Visits the nodes of the next `count` steps.
    #[inline(always)]
    fn enter(&mut self, count: usize) {
        let (stats, packing, block) = (self.pool.stats, self.shared.packing, self.block);
        let virtual_loss = self.shared.settings.virtual_loss;
        // Relaxed, as for all statistics: they guide choices, and publish nothing.
        for step in &mut self.steps[self.entered..][..count] {
            let word = &stats[step.node as usize];
            step.before = packing.visits(if virtual_loss {
                word.fetch_add(block.playouts(step.count.into()).into(), Ordering::Relaxed)
            } else {
                word.load(Ordering::Relaxed)
            });
        }
        if PREFETCHES {
            for step in &self.steps[self.entered..][..count] {
                self.prefetch_children(step);
            }
        }
        self.entered += count;
    }

    /// Sends the part of step `first`, which is at `depth`, down to its leaves.
    #[inline(always)]
    pub(crate) fn send_down<T>(
        &mut self,
        first: usize,
        mut depth: u32,
        expanding: bool,
        rng: &mut impl Rng,
        mut visit: impl FnMut(u32) -> T,
    ) -> Result<(), TreeError> {
        let (mut level, discount) = (first..first + 1, self.discount());
        loop {
            let below = self.entered;
            for index in level {
                let _held = visit(self.steps[index].node);
                self.send_on(index, expanding, discount, rng)?;
            }
            if below == self.entered {
                break;
            }
            self.steps[below].opens_level = true;
            (level, depth) = (below..self.entered, depth + 1);
        }
        if depth > self.deepest {
            self.deepest = depth;
            self.shared.max_depth.fetch_max(depth, Ordering::Relaxed);
        }
        Ok(())
    }

    /// What a visit counts for in the scores below the root.
    ///
    /// In a tree that cannot grow, a node with children sinks to the value of the best answer,
    /// while its siblings without any keep the kinder mean of their playouts. A long search would
    /// end up preferring the very moves that it has never examined. So once the playouts are 16
    /// times what filled the pool, exploration stops shrinking, and more of them only make the means
    /// more precise.
    #[inline(always)]
    fn discount(&self) -> f32 {
        self.pool.cursor.filled_at().map_or(1.0, |root| {
            let now = self.pool.stats[ROOT].load(Ordering::Relaxed);
            let [then, now] = [root, now].map(|word| self.shared.packing.visits(word) as f32);
            (16.0 * then / now.max(1.0)).min(1.0)
        })
    }

    /// Asks for the children that `step` will read on the next level. They are seldom in the cache, and
    /// have the rest of this level to get there.
    #[inline(always)]
    fn prefetch_children(&self, step: &Step) {
        let (pool, children) = (&self.pool, self.pool.link(step.node as usize).children());
        let passed =
            self.block.whole(step.before.saturating_sub(self.shared.expand_after)) as usize;
        if !P::TRIES_ALL_FIRST || passed >= children.len() {
            prefetch_all(&pool.stats[children]);
        } else {
            prefetch(&pool.stats[children.start + passed]);
            prefetch(&pool.links[children.start + passed]);
        }
    }

    /// Passes a step's playouts to the children of its node, or makes them leaves.
    #[inline(always)]
    fn send_on(
        &mut self,
        index: usize,
        expanding: bool,
        discount: f32,
        rng: &mut impl Rng,
    ) -> Result<(), TreeError> {
        let (step, block) = (self.steps[index], self.block);
        let (node, start, count) = (step.node as usize, usize::from(step.start), step.count.into());
        let link = self.pool.link(node);
        let mut children = link.children();
        if self.shared.packing.proves() {
            self.prove(index, children.is_empty());
        }
        let threshold = if node == ROOT { 0 } else { self.shared.expand_after };
        // The playouts that bring a leaf up to its threshold stay there.
        let lacking = block.covering(threshold.saturating_sub(step.before));
        let staying = if children.is_empty() { lacking.min(count) } else { 0 };
        let going = count - staying;
        if going == 0 {
            self.settle(node, start..start + count as usize);
            return Ok(());
        }

        let mover = self.positions[start].turn();
        if children.is_empty() && mover != Turn::Over {
            if expanding {
                let (pool, position) = (&self.pool, &self.positions[start]);
                children =
                    expand::buffered::<G, P>(pool, node, link, position, &mut self.siblings, rng)?;
            } else {
                self.steps[index].fate = Fate::Waiting;
            }
        }
        let room = self.entered + children.len().min(going as usize);
        let steps = first_items(&mut self.steps, room, Step::default);
        let Some(steps) = steps.filter(|_| !children.is_empty()) else {
            self.settle(node, start..start + count as usize);
            return Ok(());
        };

        let parts = &mut steps[self.entered..];
        let packing = self.shared.packing;
        let share = Share { pool: &self.pool, packing, children, count: going, block, parts };
        let (viewpoint, parts) = if let Turn::Player(player) = mover {
            if usize::from(player) >= G::Rewards::PLAYERS {
                return Err(TreeError::UnknownPlayer { player, players: G::Rewards::PLAYERS });
            }
            let visits = step.before + block.playouts(staying);
            let passed = visits.saturating_sub(threshold);
            let discount = if node == ROOT { 1.0 } else { discount };
            (
                player,
                share.by_policy(
                    self.shared.policy,
                    visits,
                    passed,
                    discount,
                    &mut self.siblings,
                )?,
            )
        } else {
            (step.viewpoint, share.by_chance(&self.positions[start], &mut self.siblings, rng)?)
        };

        self.steps[index].fate =
            if mover == Turn::Chance { Fate::Chance } else { Fate::Choice(viewpoint) };
        let first_going = start + staying as usize;
        if staying > 0 {
            self.settle(node, start..first_going + 1);
        }
        self.branch(first_going, parts, viewpoint);
        self.enter(parts);
        Ok(())
    }

    /// Makes `playouts` leaves at `node`, whose position the first of them holds.
    #[inline(always)]
    fn settle(&mut self, node: usize, playouts: Range<usize>) {
        self.nodes[playouts.start] = node as u32;
        for other in playouts.start + 1..playouts.end {
            let (earlier, later) = self.positions.split_at_mut(other);
            later[0].clone_from(&earlier[playouts.start]);
            self.nodes[other] = node as u32;
        }
    }

    /// Gives the next `count` steps their playouts and positions. Their parent's position is at
    /// `start`; the first child takes it over, so that a single path clones nothing.
    #[inline(always)]
    fn branch(&mut self, start: usize, count: usize, viewpoint: u8) {
        let (first, others) = self.steps[self.entered..][..count].split_at_mut(1);
        let (parent, later) = self.positions[start..].split_at_mut(1);
        let (first, parent, pool) = (&mut first[0], &mut parent[0], self.pool);
        let place = |step: &mut Step, start: usize| {
            (step.start, step.viewpoint) = (start as u16, viewpoint);
            (step.opens_level, step.fate) = (false, Fate::Leaves);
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
}
