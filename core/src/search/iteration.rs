//! One iteration of the search, from top to bottom.
//!
//! ```text
//! search         repeats these:
//!   descend      1. claims a packet of playouts, and starts them at the root
//!     send_down  2. takes them down the tree, level by level
//!       send_on  3. at one node: expands it if that is due, and shares the playouts among its children
//!   evaluate     4. the evaluator gives each leaf its rewards
//!   backup       5. adds those to every node that was passed; or `cancel` takes the visits out again
//! ```
//!
//! All of it is inlined into its caller, so that it is compiled for the caller's instruction set. A debug build
//! stops at the largest functions, and so compiles them once. On bare metal, where flash is dear, what has several
//! callers is left to the compiler.

use super::scratch::first_items;
use super::{Batch, Evaluator, Gathered, Scratch, SearchError, Stages, solver};
use crate::game::{Game, Rewards, Rng, Total, Turn};
use crate::policy::Policy;
use crate::policy::choice::Share;
use crate::stop::StopReason;
use crate::tree::columns::Moments;
use crate::tree::pool::ROOT;
use crate::tree::step::{Fate, Step};
use crate::tree::{TreeError, expand, shortlist};

/// How much of the gathering [`Batch::descend`] does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub enum Descent {
    /// All of it.
    Whole,
    /// Claims a packet, and takes it as far as the tree goes now. No leaf gets children.
    Select,
    /// Takes the selected packet on from the nodes that are due to get children. It must come before
    /// the leaves are evaluated, and finds no leaves if no packet is in flight.
    Expand,
}

impl<G: Game, P: Policy, S: Scratch> Batch<'_, G, P, S> {
    /// Gathers, evaluates and backs up until the tree's limit is met or `stages` gives a reason to
    /// stop. For no other reason, pass `|| None`.
    #[inline(always)]
    pub fn search<E: Evaluator<G>, R: Rng>(
        &mut self,
        evaluator: &mut E,
        rng: &mut R,
        mut stages: impl Stages<G, P, S, R>,
    ) -> Result<StopReason, SearchError<E::Error>> {
        let outcome = loop {
            if let Some(reason) = stages.stop() {
                break Ok(reason);
            }
            if let Gathered::Stopped(reason) =
                stages.gather(self, rng).map_err(SearchError::Tree)?
            {
                break Ok(reason);
            }
            match stages.evaluate(self, evaluator, rng) {
                Ok(None) => stages.backup(self, rng).map_err(SearchError::Tree)?,
                Ok(Some(reason)) => break Ok(reason),
                Err(error) => break Err(SearchError::Evaluator(error)),
            }
        };
        self.cancel();
        outcome
    }

    /// Claims a packet of playouts, and selects and expands until each has reached a leaf.
    ///
    /// A packet that is still in flight is cancelled first. After an error nothing is in flight.
    #[inline(always)]
    pub fn gather(&mut self, rng: &mut impl Rng) -> Result<Gathered, TreeError> {
        self.descend(Descent::Whole, rng, drop)
    }

    /// [`gather`](Batch::gather) for schedulers: in parts, and with something round each visit.
    ///
    /// While it chooses among a node's children, or makes them, it holds what `visit(node)` returned,
    /// such as a lock's guard. It holds one at a time. `node` is a number that no other node has.
    #[cfg_attr(debug_assertions, inline(never))]
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[doc(hidden)]
    pub fn descend<T>(
        &mut self,
        descent: Descent,
        rng: &mut impl Rng,
        mut visit: impl FnMut(u32) -> T,
    ) -> Result<Gathered, TreeError> {
        if descent != Descent::Expand {
            self.cancel();
            let (room, block) = (self.room(), self.next_block);
            if let Some(reason) = self.tree.nothing_to_search() {
                return Ok(Gathered::Stopped(reason));
            } else if room == 0 {
                return Err(TreeError::NoScratch);
            }
            let (leaves, Batch { tree, packet, .. }) = (self.packet_rule(room), &mut *self);
            match tree.shared.budget.claim(|claimed, left| block.grant(leaves(claimed), left)) {
                Ok(playouts) => (packet.leaves, packet.block) = block.divide(playouts),
                Err(reason) => return Ok(Gathered::Stopped(reason)),
            }
            packet.prepare(tree, packet.leaves);
            if const { G::FAMILIES.grow() } {
                let sent = self.send_each(rng);
                return self.or_cancel(sent).map(|()| Gathered::Leaves(self.packet.leaves));
            }
            packet.enter_root(tree, 0..packet.leaves);
        }
        let (mut depth, expanding) = (0, descent != Descent::Select);
        for index in 0..self.packet.entered {
            depth += u32::from(self.packet.steps[index].opens_level);
            if let Fate::Waiting { .. } = self.packet.steps[index].fate {
                let sent = self.send_down(index, depth, expanding, rng, &mut visit);
                self.or_cancel(sent)?;
            }
        }
        Ok(Gathered::Leaves(self.packet.leaves))
    }

    /// Sends the part of step `first`, which is at `depth`, down to its leaves, without recursion.
    #[inline(always)]
    pub(super) fn send_down<T>(
        &mut self,
        first: usize,
        mut depth: u32,
        expanding: bool,
        rng: &mut impl Rng,
        mut visit: impl FnMut(u32) -> T,
    ) -> Result<(), TreeError> {
        let (mut level, visit_weight) = (first..first + 1, self.tree.visit_weight());
        loop {
            let below = self.packet.entered;
            for index in level {
                let _held = visit(self.packet.steps[index].node);
                self.send_on(index, expanding, visit_weight, rng)?;
            }
            if below == self.packet.entered {
                break;
            }
            self.packet.steps[below].opens_level = true;
            (level, depth) = (below..self.packet.entered, depth + 1);
        }
        if depth > self.deepest {
            self.deepest = depth;
            self.tree.shared.reach(depth);
        }
        Ok(())
    }

    /// Passes a step's playouts to the children of its node, or makes them leaves.
    #[inline(always)]
    fn send_on(
        &mut self,
        index: usize,
        expanding: bool,
        visit_weight: f32,
        rng: &mut impl Rng,
    ) -> Result<(), TreeError> {
        let Batch { tree, packet, siblings, .. } = self;
        let (step, block, shared) = (packet.steps[index], packet.block, tree.shared);
        let (Fate::Waiting { visits_before } | Fate::Here { visits_before }) = step.fate else {
            return Ok(());
        };
        packet.steps[index].fate = Fate::Here { visits_before };
        let (node, start, before) = (step.node as usize, usize::from(step.start), visits_before.0);
        let link = tree.pool.link(node);
        let mut children = link.children();
        tree.note_gain(node, &packet.positions[start])?;
        if shared.packing.proves() {
            let (steps, position) = (&packet.steps[..=index], &packet.positions[start]);
            solver::prove(tree, steps, position, before, children.is_empty());
        }

        // The playouts that bring a leaf up to its threshold stay there.
        let threshold = if node == ROOT { 0 } else { shared.expand_after };
        let lacking = block.covering(threshold.saturating_sub(before));
        let staying = if children.is_empty() { lacking.min(step.count.into()) } else { 0 };
        let going = u32::from(step.count) - staying;
        if going == 0 {
            packet.settle(node, step.leaves());
            return Ok(());
        }

        // Expand. If another thread is doing so, or there is no room, the others stay too.
        let position = &packet.positions[start];
        let mover = position.turn();
        if children.is_empty() && mover != Turn::Over {
            if expanding {
                children = expand::buffered(tree, node, link, position, siblings, rng)?;
            } else {
                packet.steps[index].fate = Fate::Waiting { visits_before };
            }
        }
        let visits = before + block.playouts(staying);
        let children = shortlist::to_choose_from(tree, children, visits, position, rng)?;
        let room = packet.entered + children.len().min(going as usize);
        let steps = first_items(&mut packet.steps, room, || Step::BLANK);
        // A finished game has no children. To say so spares a game without chance the code for it.
        let Some(steps) = steps.filter(|_| children.len() > 0 && mover != Turn::Over) else {
            packet.settle(node, step.leaves());
            return Ok(());
        };

        // Select: each child that gets any playouts gets a step.
        let (pool, packing, parts) = (&tree.pool, shared.packing, &mut steps[packet.entered..]);
        let share = Share { pool, packing, node, children, count: going, block, parts };
        let (fate, viewpoint, parts) = if let Turn::Player(player) = mover {
            if usize::from(player) >= G::Rewards::PLAYERS {
                return Err(TreeError::UnknownPlayer { player, players: G::Rewards::PLAYERS });
            }
            let passed = visits.saturating_sub(threshold);
            let weight = if node == ROOT { 1.0 } else { visit_weight };
            let parts = share.by_policy(tree.policy, visits, passed, weight, siblings)?;
            (Fate::Choice { player, visits_before }, player, parts)
        } else {
            (Fate::Chance, step.viewpoint, share.by_chance(position, siblings, rng)?)
        };

        packet.steps[index].fate = fate;
        let first_going = start + staying as usize;
        if staying > 0 {
            packet.settle(node, start..first_going + 1);
        }
        packet.branch(tree.pool, first_going, parts, viewpoint);
        packet.enter(tree, parts);
        Ok(())
    }

    /// Adds the rewards of the [`leaves`](Batch::leaves) to every node that their playouts passed.
    ///
    /// If a reward is NaN or unset, the whole packet is cancelled instead. `rng` rounds rewards to
    /// the tree's [resolution](crate::RewardRange::with_resolution). A leaf that stands for a
    /// [block](Batch::set_block_size) earns its reward in every playout.
    #[inline(always)]
    pub fn backup(&mut self, rng: &mut impl Rng) -> Result<(), TreeError> {
        self.backup_visiting(rng, drop)
    }

    /// Like [`backup`](Batch::backup), and holds what `visit(node)` returns while it updates each
    /// node. See [`descend`](Batch::descend).
    #[cfg_attr(debug_assertions, inline(never))]
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[doc(hidden)]
    pub fn backup_visiting<T>(
        &mut self,
        rng: &mut impl Rng,
        mut visit: impl FnMut(u32) -> T,
    ) -> Result<(), TreeError> {
        let moments = self.tree.moments();
        let checked = match moments {
            Some(_) => Moments::admit(&self.packet.rewards[..self.packet.leaves]),
            None => self.packet.total(&self.tree, rng),
        };
        self.or_cancel(checked)?;
        let Batch { tree, packet, .. } = self;
        let (steps, block) = (&packet.steps[..packet.entered], packet.block);
        if let Some(amaf) = tree.amaf() {
            amaf.back_up(tree, steps, &packet.totals[..packet.leaves], &mut packet.traces);
        }
        if let Some(minimax) = tree.minimax() {
            minimax.back_up(tree, steps, &packet.rewards);
        }
        // A return is known only once the gains below it are.
        let in_order = |index| if G::STEP_REWARDS { steps.len() - 1 - index } else { index };
        for step in (0..steps.len()).map(|index| &steps[in_order(index)]) {
            let _held = visit(step.node);
            if G::STEP_REWARDS {
                tree.add_gain(step.node as usize, &mut packet.rewards[step.leaves()]);
            }
            match moments {
                Some(moments) => {
                    tree.finish(step, block, moments.back_up(step, block, &packet.rewards))
                }
                None => tree.credit(step, block, packet.units(step)),
            }
        }
        packet.close(tree);
        Ok(())
    }

    /// Backs the packet up, given what each player earned in each leaf's block: the totals of the
    /// first leaf, then those of the second, and so on. If one is missing or not finite, the whole
    /// packet is cancelled instead. Blocks have no [traces](crate::Traces), so RAVE learns nothing
    /// from them. With [rewards along the way](Game::STEP_REWARDS), each playout counts with its block's mean.
    pub fn backup_blocks(&mut self, totals: &[Total], rng: &mut impl Rng) -> Result<(), TreeError> {
        let (players, Batch { tree, packet, .. }) = (G::Rewards::PLAYERS, &mut *self);
        let finite = |total: &Total| total.sum.is_finite() && total.squares.is_finite();
        let totals = totals.get(..packet.leaves * players).filter(|all| all.iter().all(finite));
        let Some(totals) = totals else { return self.or_cancel(Err(TreeError::RewardNotANumber)) };
        if G::STEP_REWARDS || tree.minimax().is_some() {
            let means = packet.rewards.iter_mut().flat_map(AsMut::as_mut);
            let playouts = f64::from(packet.block.playouts(1));
            means.zip(totals).for_each(|(mean, total)| *mean = (total.sum / playouts) as f32);
        }
        if let Some(minimax) = tree.minimax() {
            minimax.back_up(tree, &packet.steps[..packet.entered], &packet.rewards);
        }
        if G::STEP_REWARDS {
            return self.backup(rng);
        } else if tree.moments().is_none() {
            let is_stray =
                |&&total: &&Total| !tree.shared.range.admits(total, packet.block.playouts(1));
            tree.shared.clamped.add(totals.iter().filter(is_stray).count() as u64);
        }
        for step in &packet.steps[..packet.entered] {
            let part = &totals[step.leaves().start * players..step.leaves().end * players];
            let own = part.iter().skip(step.viewpoint.into()).step_by(players);
            let total = own.fold(Total::default(), |all, &total| all + total);
            tree.credit_total(step, packet.block, total, rng);
        }
        packet.close(tree);
        Ok(())
    }
}

impl<G: Game, P, S: Scratch> Batch<'_, G, P, S> {
    /// Takes the packet in flight, if any, out of the tree, and returns its playouts to the budget.
    /// Nodes that it expanded keep their children.
    #[inline]
    pub fn cancel(&mut self) {
        let Batch { tree, packet, .. } = self;
        if packet.leaves > 0 {
            tree.withdraw(
                packet.steps[..packet.entered].iter(),
                packet.leaves as u32,
                packet.block,
            );
            packet.close(tree);
        }
    }

    /// Cancels the packet if `result` is an error.
    #[inline(always)]
    pub(super) fn or_cancel<T>(&mut self, result: Result<T, TreeError>) -> Result<T, TreeError> {
        result.inspect_err(|_| self.cancel())
    }
}
