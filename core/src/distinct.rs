//! Gathering leaves for an evaluator that is too dear to be asked the same thing twice.
//!
//! Playouts go down one at a time, and each claims the leaf that it reaches. One that finds its leaf
//! claimed is a collision. Its virtual loss stays until the gathering ends, which sends the next
//! playouts elsewhere, and then it is cancelled.
//!
//! One that ends the game needs no evaluator, yet stays pending as long as the leaves do. If it did not,
//! a move that ends the game would outscore better siblings under their virtual loss, and take the visits.

use crate::block::Block;
use crate::expand::{self, Claim};
use crate::playout::random_outcome;
use crate::reward::check_rewards;
use crate::select::{Fate, Step};
use crate::sync::Ordering;
use crate::{Batch, Buffer, Game, Gathered, Policy, Rng, Scratch, Total, TreeError, Turn};

/// The most descents for each leaf that is wanted. Near the end of a game there may be none to find.
const DESCENTS_A_LEAF: usize = 16;

/// What steps have for the number of their playout if that is a collision, or has ended the game. No leaf
/// has either.
const COLLIDED: u16 = u16::MAX - 1;
const ENDED: u16 = u16::MAX;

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
    /// most a quarter as many playouts as there have been.
    ///
    /// It needs [virtual loss](crate::Settings::virtual_loss), and a policy that reads no
    /// [traces](Policy::AMAF). A line with more nodes than the scratch has [steps](Scratch::Steps) is cut
    /// short, and its end may be pending twice.
    #[inline(always)]
    pub fn gather_distinct(&mut self, rng: &mut impl Rng) -> Result<Gathered, TreeError> {
        self.cancel();
        let shared = self.shared;
        shared.settings.check_distinct::<P>()?;
        if self.packet() == 0 {
            return Err(TreeError::NoScratch);
        }
        let fair = shared.budget.claimed() / 4 / shared.batches.load(Ordering::Relaxed).max(1);
        let wanted = fair.clamp(1, self.packet().min(COLLIDED.into())) as usize;
        let descents = (fair as usize).clamp(1, DESCENTS_A_LEAF * wanted);
        self.prepare(wanted);
        (self.block, self.distinct) = (Block::ONE, true);
        let gathered = Gathering { batch: self, strays: 0 }.fill(wanted, descents, rng);
        self.or_cancel(gathered)
    }
}

/// A batch that has playouts in the tree beside its leaves: the collisions, and the one on its way.
/// Dropping it cancels those.
struct Gathering<'a, 't, G: Game, P, S: Scratch> {
    batch: &'a mut Batch<'t, G, P, S>,
    strays: u32,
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
            if batch.pending == wanted || batch.entered == batch.steps.capacity() {
                break;
            }
            let claim = || batch.shared.budget.claim(|_, _| 1).err();
            match batch.nothing_to_search().or_else(claim) {
                Some(reason) if descent == 0 => return Ok(Gathered::Stopped(reason)),
                Some(_) => break,
                None => self.strays += 1,
            }
            let first = batch.entered;
            match descend(batch, rng)? {
                Arrival::Leaf => {
                    batch.pending += 1;
                    self.strays -= 1;
                }
                Arrival::Collision => {
                    let path = &mut batch.steps[first..batch.entered];
                    path.iter_mut().for_each(|step| step.start = COLLIDED);
                }
                Arrival::End => {
                    finish(batch, first, rng)?;
                    self.strays -= 1;
                }
            }
        }
        Ok(Gathered::Leaves(batch.pending))
    }
}

impl<G: Game, P, S: Scratch> Drop for Gathering<'_, '_, G, P, S> {
    fn drop(&mut self) {
        let batch = &mut *self.batch;
        let leaves = batch.pending as u16;
        batch.withdraw(leaves..ENDED, self.strays);
        let steps = &mut batch.steps[..batch.entered];
        batch.entered = move_forward(steps, |step| step.start < leaves);
        batch.ended = move_forward(&mut steps[batch.entered..], |step| step.start == ENDED);
        if leaves == 0 {
            batch.close();
        }
    }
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
    let (leaf, first, pool) = (batch.pending, batch.entered, batch.pool);
    batch.enter_root(leaf..leaf + 1);
    loop {
        batch.send_down(
            batch.entered - 1,
            (batch.entered - 1 - first) as u32,
            false,
            rng,
            |_| (),
        )?;
        let step = &mut batch.steps[batch.entered - 1];
        step.fate = Fate::Leaves;
        let (node, position) = (step.node as usize, &mut batch.positions[leaf]);
        let (link, turn) = (pool.link(node), position.turn());
        let has_children = !link.children().is_empty();
        if turn == Turn::Over {
            return Ok(Arrival::End);
        } else if has_children && batch.entered < batch.steps.capacity() {
            continue;
        } else if has_children && first > 0 {
            // It will have the steps to itself another time.
            return Ok(Arrival::Collision);
        } else if has_children {
            return Ok(pass_chance(position, rng));
        } else if turn == Turn::Chance && link.is_unclaimed() && !pool.cursor.is_full() {
            expand::buffered::<G, P>(&pool, node, link, position, &mut batch.siblings, rng)?;
            continue;
        }
        let Some(claim) = Claim::new(&pool, node, link) else { return Ok(Arrival::Collision) };
        // Chance is still to move only in a full pool, where this node will get no children.
        let arrival = pass_chance(position, rng);
        if let Arrival::Leaf = arrival {
            claim.hold();
        }
        return Ok(arrival);
    }
}

/// Draws outcomes, outside the tree, until a player is to move.
fn pass_chance<G: Game>(position: &mut G, rng: &mut impl Rng) -> Arrival {
    for _ in 0..position.playout_limit() {
        let outcome = (position.turn() == Turn::Chance).then(|| random_outcome(position, rng));
        let Some(outcome) = outcome.flatten() else { break };
        position.play(outcome);
    }
    if let Turn::Player(_) = position.turn() { Arrival::Leaf } else { Arrival::End }
}

/// Gives the playout whose steps start at `first` the game's own rewards.
fn finish<G: Game, P: Policy, S: Scratch>(
    batch: &mut Batch<'_, G, P, S>,
    first: usize,
    rng: &mut impl Rng,
) -> Result<(), TreeError> {
    let rewards = batch.positions[batch.pending].rewards();
    check_rewards::<P>(rewards)?;
    if !P::MOMENTS {
        batch.shared.clamped.add(batch.shared.range.strays(rewards.as_ref()));
    }
    for index in first..batch.entered {
        let step = batch.steps[index];
        let total = Total::of(rewards.as_ref()[usize::from(step.viewpoint)]);
        let units = batch.units_of(&step, total, rng);
        // Moments are in the tree already, and their count must not lag.
        if P::MOMENTS {
            batch.credit(&step, units);
        }
        let owed = if P::MOMENTS { 0 } else { units as u32 };
        batch.steps[index] = Step { start: ENDED, before: owed, ..step };
    }
    Ok(())
}
