//! The caller's own loop, for an evaluator of whole batches.

use std::ffi::c_void;
use std::sync::Arc;

use pleach_core::{Batch, Gathered, Heap, Policy, Stream, TreeError};

use crate::engine::{Engine, by_move};
use crate::game::State;
use crate::pointers::{self, Out, items, shared};
use crate::status::{Outcome, boundary, caught};
use crate::{PleachStatus, PleachStop, PleachTree};

/// Leaves that await your evaluator. Gather them, answer each, and back them up.
pub struct PleachBatch {
    /// It borrows from the engine, and so comes first, to be dropped first.
    batch: Box<dyn AnyBatch>,
    _engine: Arc<dyn Engine>,
    rng: Stream,
}

pub(crate) trait AnyBatch: Send {
    fn gather(&mut self, most: u32, rng: &mut Stream) -> Outcome<Gathered>;
    fn state(&self, index: usize) -> Outcome<*const c_void>;
    fn players(&self) -> usize;
    fn answer(
        &mut self,
        index: usize,
        rewards: &[f32],
        priors: &[f32],
        rng: &mut Stream,
    ) -> Outcome;
    fn backup(&mut self, rng: &mut Stream) -> Outcome;
    fn cancel(&mut self);
}

impl<const SEATS: usize, P: Policy + Sync> AnyBatch for Batch<'_, State<SEATS>, P, Heap> {
    fn gather(&mut self, most: u32, rng: &mut Stream) -> Outcome<Gathered> {
        self.limit_packet(most);
        caught(|| Ok(self.gather_distinct(rng)?)).inspect_err(|_| Batch::cancel(self))
    }

    fn state(&self, index: usize) -> Outcome<*const c_void> {
        let leaves = self.positions();
        let missing = || {
            let cause = format_args!("there is no leaf {index}: the batch has {}", leaves.len());
            PleachStatus::BadArgument.because(cause)
        };
        leaves.get(index).map(State::as_ptr).ok_or_else(missing)
    }

    fn players(&self) -> usize {
        self.positions().first().map_or(0, |leaf| leaf.game.players as usize)
    }

    fn answer(
        &mut self,
        index: usize,
        rewards: &[f32],
        priors: &[f32],
        rng: &mut Stream,
    ) -> Outcome {
        self.state(index)?;
        if rewards.iter().any(|reward| reward.is_nan()) {
            return Err(TreeError::RewardNotANumber.into());
        }
        let leaves = self.leaves();
        let leaf = &leaves.positions()[index];
        let rewards = State::seated(&leaf.game, |seats| seats.copy_from_slice(rewards));
        leaves.set_priors(index, rng, by_move(leaf, priors)?)?;
        leaves.into_parts().1[index] = rewards;
        Ok(())
    }

    fn backup(&mut self, rng: &mut Stream) -> Outcome {
        Ok(Batch::backup(self, rng)?)
    }

    fn cancel(&mut self) {
        Batch::cancel(self);
    }
}

/// # Safety
///
/// The caller's pointers are valid, and a batch is used by one thread at a time.
unsafe fn own<'a>(batch: *mut PleachBatch) -> Outcome<&'a mut PleachBatch> {
    // SAFETY: checked, and otherwise promised.
    pointers::check(batch, "batch").map(|()| unsafe { &mut *batch })
}

/// Makes an empty batch. The tree is busy until all its batches are freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pleach_batch_new(
    tree: *const PleachTree,
    batch: *mut *mut PleachBatch,
) -> PleachStatus {
    boundary(|| {
        // SAFETY: the caller's pointers are valid.
        let (tree, out) = unsafe { (shared(tree, "tree")?, Out::new(batch, "batch")?) };
        let (engine, rng) = tree.lend();
        // SAFETY: the engine neither moves nor changes while it is shared, and the batch keeps its share.
        let batch = unsafe { &*Arc::as_ptr(&engine) }.batch();
        out.set(Box::into_raw(Box::new(PleachBatch { batch, _engine: engine, rng })));
        Ok(())
    })
}

/// Cancels a batch's leaves, and frees it. Null is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pleach_batch_free(batch: *mut PleachBatch) -> PleachStatus {
    boundary(|| {
        if !batch.is_null() {
            pointers::check(batch, "batch")?;
            // SAFETY: it came from a box, and nothing else uses it.
            drop(unsafe { Box::from_raw(batch) });
        }
        Ok(())
    })
}

/// Cancels the batch's leaves, and gathers up to `most` others, within the options' packet. A player is to
/// move in each, and none is pending twice, in this batch or another.
///
/// Playouts that end the game count without being leaves, and a young tree gives few leaves. So `count` may
/// be less, or 0 for ever: measure your progress by the root's visits, from pleach_node. End early if
/// `stop`, which may be null, is other than PLEACH_STOP_NONE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pleach_batch_gather(
    batch: *mut PleachBatch,
    most: usize,
    count: *mut usize,
    stop: *mut PleachStop,
) -> PleachStatus {
    boundary(|| {
        // SAFETY: the caller's pointers are valid.
        let (own, count, stop) =
            unsafe { (own(batch)?, Out::new(count, "count")?, Out::optional(stop, "stop")?) };
        TreeError::require(most > 0, "most", "at least 1", 0)?;
        let (leaves, reason) =
            match own.batch.gather(most.try_into().unwrap_or(u32::MAX), &mut own.rng)? {
                Gathered::Leaves(leaves) => (leaves, PleachStop::None),
                Gathered::Stopped(reason) => (0, reason.into()),
            };
        count.set(leaves);
        stop.set(reason);
        Ok(())
    })
}

/// The state of the leaf at `index`. It lasts until the batch is gathered again, or freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pleach_batch_state(
    batch: *const PleachBatch,
    index: usize,
    state: *mut *const c_void,
) -> PleachStatus {
    boundary(|| {
        // SAFETY: the caller's pointers are valid.
        let (own, state) = unsafe { (shared(batch, "batch")?, Out::new(state, "state")?) };
        state.set(own.batch.state(index)?);
        Ok(())
    })
}

/// Gives the leaf at `index` a reward for each player, and children with `count` priors, in the order of
/// legal_moves. Only their ratios matter. For equal priors, pass null and 0.
///
/// A reward that is NaN is refused, and so is a prior that is negative or not finite. Nothing changes then.
/// A second answer replaces the rewards, but not the priors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pleach_batch_answer(
    batch: *mut PleachBatch,
    index: usize,
    rewards: *const f32,
    priors: *const f32,
    count: usize,
) -> PleachStatus {
    boundary(|| {
        // SAFETY: the caller's pointers are valid.
        let (own, priors) = unsafe { (own(batch)?, items(priors, count, "priors")?) };
        // SAFETY: likewise, with a reward for each player.
        let rewards = unsafe { items(rewards, own.batch.players(), "rewards") }?;
        own.batch.answer(index, rewards, priors, &mut own.rng)
    })
}

/// Adds the answers to the tree. If a leaf has none, all are cancelled instead.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pleach_batch_backup(batch: *mut PleachBatch) -> PleachStatus {
    // SAFETY: the caller's pointers are valid.
    boundary(|| unsafe { own(batch) }.and_then(|own| own.batch.backup(&mut own.rng)))
}

/// Takes the batch's leaves out of the counts, as when your evaluator has failed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pleach_batch_cancel(batch: *mut PleachBatch) -> PleachStatus {
    // SAFETY: the caller's pointers are valid.
    boundary(|| unsafe { own(batch) }.map(|own| own.batch.cancel()))
}
