//! Gathering leaves for an evaluator that is too dear to be asked the same thing twice.
//!
//! Playouts go down one at a time, and each claims the leaf that it reaches. One that finds its leaf
//! claimed is a collision. Its virtual loss stays until the gathering ends, which sends the next
//! playouts elsewhere, and then it is cancelled.

use crate::block::Block;
use crate::expand::{self, Claim};
use crate::playout::random_outcome;
use crate::reward::check_rewards;
use crate::select::Fate;
use crate::sync::Ordering;
use crate::{Batch, Buffer, Error, Game, Gathered, Policy, Rng, Scratch, Total, Turn};

/// The most descents for each leaf that is wanted. Near the end of a game there may be none to find.
const DESCENTS_A_LEAF: usize = 16;

/// What the steps of collisions have for the number of their playout. No leaf has it.
const COLLIDED: u16 = u16::MAX;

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
    /// that end the game are backed up at once. So there may be fewer leaves than were wanted, or none:
    /// gather again. In a young tree, all open batches together want at most a quarter of the playouts
    /// so far.
    ///
    /// It needs [virtual loss](crate::Settings::virtual_loss), and a policy that reads no
    /// [traces](Policy::AMAF). A line with more nodes than the scratch has [steps](Scratch::Steps) is cut
    /// short, and its end may be pending twice.
    #[inline(always)]
    pub fn gather_distinct(&mut self, rng: &mut impl Rng) -> Result<Gathered, Error> {
        self.cancel();
        let shared = self.shared;
        shared.settings.check_distinct::<P>()?;
        if self.packet() == 0 {
            return Err(Error::NoScratch);
        }
        let fair = shared.budget.claimed() / 4 / shared.batches.load(Ordering::Relaxed).max(1);
        let wanted = fair.clamp(1, self.packet()) as usize;
        self.prepare(wanted);
        self.block = Block::ONE;
        let gathered = Gathering { batch: self, strays: 0 }.fill(wanted, rng);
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
    fn fill(mut self, wanted: usize, rng: &mut impl Rng) -> Result<Gathered, Error> {
        let batch = &mut *self.batch;
        for descent in 0..DESCENTS_A_LEAF * wanted {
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
                    (batch.pending, batch.distinct) = (batch.pending + 1, true);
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
        let (batch, mut kept) = (&mut *self.batch, 0);
        let leaves = batch.pending as u16;
        batch.withdraw(leaves, self.strays);
        for index in 0..batch.entered {
            batch.steps[kept] = batch.steps[index];
            kept += usize::from(batch.steps[kept].start < leaves);
        }
        batch.entered = kept;
    }
}

/// Takes one playout from the root to where the tree ends, as the batch's next leaf.
#[inline(always)]
fn descend<G: Game, P: Policy, S: Scratch>(
    batch: &mut Batch<'_, G, P, S>,
    rng: &mut impl Rng,
) -> Result<Arrival, Error> {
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

/// Backs up the playout whose steps start at `first`, with the game's own rewards.
fn finish<G: Game, P: Policy, S: Scratch>(
    batch: &mut Batch<'_, G, P, S>,
    first: usize,
    rng: &mut impl Rng,
) -> Result<(), Error> {
    let rewards = batch.positions[batch.pending].rewards();
    check_rewards::<P>(rewards)?;
    for step in &batch.steps[first..batch.entered] {
        batch.credit_total(step, Total::of(rewards.as_ref()[usize::from(step.viewpoint)]), rng);
    }
    batch.entered = first;
    Ok(())
}
