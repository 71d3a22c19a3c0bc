//! Gathering leaves for an evaluator that is too dear to be asked the same thing twice.
//!
//! Playouts go down one at a time, and each claims the leaf that it reaches. One that finds its leaf
//! claimed is a collision. Its virtual loss stays until the gathering ends, which sends the next
//! playouts elsewhere, and then it is cancelled.
//!
//! One that ends the game needs no evaluator, yet stays pending as long as the leaves do. If it did not,
//! a move that ends the game would outscore better siblings under their virtual loss, and take the visits.

use super::{Batch, Buffer, Gathered, Scratch};
use crate::game::{Game, Rng, Total, Turn, random_outcome};
use crate::policy::Policy;
use crate::policy::halving::Halving;
use crate::sync::Ordering;
use crate::tree::TreeError;
use crate::tree::block::Block;
use crate::tree::expand::{self, Claim};
use crate::tree::step::{Fate, Step, Unaligned};
use crate::tree::view::View;

/// The most descents for each leaf that is wanted. Near the end of a game there may be none to find.
const DESCENTS_A_LEAF: usize = 16;

/// How a descent ends.
enum Arrival {
    Leaf,
    Collision,
    /// The game's own rewards will do.
    End,
}

impl<G: Game, P: Policy, S: Scratch> Batch<'_, G, P, S> {
    /// [`gather`](Batch::gather) for a costly evaluator, such as a neural network. A player is to move
    /// in each leaf, and no leaf is pending twice, in this batch or another that gathers so. The tree's
    /// [packet size](crate::Settings::packet) is the most leaves.
    ///
    /// A leaf gets its children from [`Leaves::set_priors`](crate::Leaves::set_priors), whatever
    /// [`expand_after`](crate::Settings::expand_after) is. Chance events are passed through, and playouts
    /// that end the game count without being leaves, even if the batch is cancelled. So there may be fewer
    /// leaves than were wanted, or none: gather again. In a young tree, all open batches together start at
    /// most a quarter as many playouts as there have been, or under [`Gumbel`](crate::Gumbel) one for
    /// each move that is considered.
    ///
    /// It needs [virtual loss](crate::Settings::virtual_loss), and a policy that reads no
    /// [traces](Policy::AMAF). A line with more nodes than the scratch has [steps](Scratch::Steps) is cut
    /// short, and its end may be pending twice.
    #[cfg_attr(debug_assertions, inline(never))]
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn gather_distinct(&mut self, rng: &mut impl Rng) -> Result<Gathered, TreeError> {
        self.cancel();
        let (shared, room) = (self.tree.shared, self.room());
        shared.settings.check_distinct(self.tree.policy.columns())?;
        if room == 0 {
            return Err(TreeError::NoScratch);
        }
        let fair = self.tree.fair_leaves(shared.batches.load(Ordering::Relaxed));
        let wanted = fair.clamp(1, room) as usize;
        let descents = (fair as usize).clamp(1, DESCENTS_A_LEAF * wanted);
        self.packet.prepare(&self.tree, wanted);
        (self.packet.block, self.packet.distinct) = (Block::ONE, Some(0));
        let gathered = Gathering { batch: self, strays: 0, arrived: 0 }.fill(wanted, descents, rng);
        self.or_cancel(gathered)
    }
}

impl<G: Game, P: Policy> View<'_, G, P> {
    /// The most distinct leaves that each of so many `batches` should gather now. It may be 0.
    #[inline(always)]
    pub(super) fn fair_leaves(&self, batches: u32) -> u32 {
        let fair = self.shared.budget.claimed() / 4 / batches.max(1);
        self.policy.gumbel().map_or(fair, |_| Halving(&self.pool).leaves(fair))
    }
}

/// A batch that has playouts in the tree beside its leaves. Dropping it cancels those.
struct Gathering<'a, 't, G: Game, P, S: Scratch> {
    batch: &'a mut Batch<'t, G, P, S>,
    /// The collisions, and the playout that is on its way.
    strays: u32,
    /// The steps before those of the playout that is on its way.
    arrived: usize,
}

impl<G: Game, P: Policy, S: Scratch> Gathering<'_, '_, G, P, S> {
    #[inline(always)]
    fn fill(
        mut self,
        wanted: usize,
        descents: usize,
        rng: &mut impl Rng,
    ) -> Result<Gathered, TreeError> {
        let batch = &mut *self.batch;
        for descent in 0..descents {
            if batch.packet.leaves == wanted || self.arrived == batch.packet.steps.capacity() {
                break;
            }
            let claim = || batch.tree.shared.budget.claim(|_, _| 1).err();
            match batch.tree.nothing_to_search().or_else(claim) {
                Some(reason) if descent == 0 => return Ok(Gathered::Stopped(reason)),
                Some(_) => break,
                None => self.strays += 1,
            }
            match descend(batch, rng)? {
                Arrival::Leaf => {
                    batch.packet.leaves += 1;
                    self.strays -= 1;
                }
                Arrival::Collision => {
                    collide(&mut batch.packet.steps[self.arrived..batch.packet.entered]);
                }
                Arrival::End => {
                    finish(batch, self.arrived, rng)?;
                    self.strays -= 1;
                }
            }
            self.arrived = batch.packet.entered;
        }
        Ok(Gathered::Leaves(batch.packet.leaves))
    }
}

impl<G: Game, P, S: Scratch> Drop for Gathering<'_, '_, G, P, S> {
    fn drop(&mut self) {
        let Batch { tree, packet, .. } = &mut *self.batch;
        let steps = &mut packet.steps[..packet.entered];
        let collided = |step: &Step| matches!(step.fate, Fate::Collided);
        let ended = |step: &Step| matches!(step.fate, Fate::Ended { .. });
        collide(&mut steps[self.arrived..]);
        tree.withdraw(steps.iter().filter(|step| collided(step)), self.strays, Block::ONE);
        packet.entered = move_forward(steps, |step| !collided(step) && !ended(step));
        packet.distinct = Some(move_forward(&mut steps[packet.entered..], ended));
        if packet.leaves == 0 {
            packet.close(tree);
        }
    }
}

fn collide(path: &mut [Step]) {
    path.iter_mut().for_each(|step| step.fate = Fate::Collided);
}

/// Moves the `chosen` steps to the front, in their order, and counts them.
fn move_forward(steps: &mut [Step], chosen: impl Fn(&Step) -> bool) -> usize {
    let mut count = 0;
    for index in 0..steps.len() {
        if chosen(&steps[index]) {
            steps.swap(count, index);
            count += 1;
        }
    }
    count
}

/// Takes one playout from the root to where the tree ends, as the batch's next leaf.
#[inline(always)]
fn descend<G: Game, P: Policy, S: Scratch>(
    batch: &mut Batch<'_, G, P, S>,
    rng: &mut impl Rng,
) -> Result<Arrival, TreeError> {
    let (leaf, first, pool) = (batch.packet.leaves, batch.packet.entered, batch.tree.pool);
    batch.packet.enter_root(&batch.tree, leaf..leaf + 1);
    loop {
        let last = batch.packet.entered - 1;
        batch.send_down(last, (last - first) as u32, false, rng, |_| ())?;
        let Batch { tree, packet, siblings, .. } = batch;
        let (node, position) =
            (packet.steps[packet.entered - 1].node as usize, &mut packet.positions[leaf]);
        let (link, turn) = (pool.link(node), position.turn());
        let has_children = !link.children().is_empty();
        if turn == Turn::Over {
            return Ok(Arrival::End);
        } else if has_children && packet.entered < packet.steps.capacity() {
            continue;
        } else if has_children && first > 0 {
            // It will have the steps to itself another time.
            return Ok(Arrival::Collision);
        } else if has_children {
            return pass_chance(position, rng);
        } else if turn == Turn::Chance && link.is_unclaimed() && !pool.cursor.is_full() {
            expand::buffered(tree, node, link, position, siblings, rng)?;
            continue;
        }
        let Some(claim) = Claim::new(&pool, node, link) else { return Ok(Arrival::Collision) };
        // Chance is still to move only in a full pool, where this node will get no children.
        let arrival = pass_chance(position, rng)?;
        if let Arrival::Leaf = arrival {
            claim.hold();
        }
        return Ok(arrival);
    }
}

/// Draws outcomes, outside the tree, until a player is to move. What they earned along the way would be lost,
/// so such a game is played out instead.
fn pass_chance<G: Game>(position: &mut G, rng: &mut impl Rng) -> Result<Arrival, TreeError> {
    for _ in 0..if G::STEP_REWARDS { 0 } else { position.playout_limit() } {
        if position.turn() != Turn::Chance {
            break;
        }
        position.play(random_outcome(position, rng)?);
    }
    Ok(if let Turn::Player(_) = position.turn() { Arrival::Leaf } else { Arrival::End })
}

/// Gives the playout whose steps start at `first` the game's own rewards.
fn finish<G: Game, P: Policy, S: Scratch>(
    batch: &mut Batch<'_, G, P, S>,
    first: usize,
    rng: &mut impl Rng,
) -> Result<(), TreeError> {
    let Batch { tree, packet, .. } = batch;
    let position = &mut packet.positions[packet.leaves];
    let goes_on = G::STEP_REWARDS && position.turn() != Turn::Over;
    let mut rewards = [if goes_on { position.playout(rng) } else { position.rewards() }];
    tree.shared.clamped.add(tree.admit(rewards[0])?);
    if let Some(minimax) = tree.minimax() {
        minimax.end(tree, &packet.steps[packet.entered - 1], rewards[0]);
    }
    for step in packet.steps[first..packet.entered].iter_mut().rev() {
        tree.add_gain(step.node as usize, &mut rewards);
        let total = Total::of(rewards[0].as_ref()[usize::from(step.viewpoint)]);
        // Where there are moments, a pending playout is no loss, so nothing is gained by waiting.
        let units = if tree.moments().is_some() {
            tree.credit_total(step, Block::ONE, total, rng);
            0
        } else {
            tree.shared.range.units_of_sum(total.sum, 1, rng) as u32
        };
        step.fate = Fate::Ended { units: Unaligned(units) };
    }
    Ok(())
}
