//! Core's stages, compiled once for each instruction set. Every scheduler calls this same code, so
//! they differ only in who runs it when.

use pleach_core::{Batch, Descent, Gathered, Stages, Stream};

use crate::dispatch::dispatch;
use crate::run::Run;
use crate::schedulers::NodeLocks;
use crate::{Game, Heap, Policy, StopReason, TreeError};

/// One packet's way through the stages.
pub(crate) type Token<'t, G, P> = Batch<'t, G, P, Heap>;

impl Run<'_> {
    #[inline(never)]
    pub fn descend<G: Game, P: Policy>(
        &self,
        token: &mut Token<'_, G, P>,
        descent: Descent,
        rng: &mut Stream,
        locks: Option<&NodeLocks>,
    ) -> Result<Gathered, TreeError> {
        if self.is_paused() && descent != Descent::Expand {
            return Ok(Gathered::Stopped(StopReason::Interrupt));
        }
        let gathered = dispatch(
            self.set,
            #[inline(always)]
            || token.descend(descent, rng, |node| locks.map(|locks| locks.lock(node))),
        );
        // One solved tree ends the search of all.
        if gathered == Ok(Gathered::Stopped(StopReason::Solved)) {
            self.pause();
        } else if token.tree_is_full() {
            self.make_room();
        }
        gathered
    }

    #[inline(never)]
    pub fn ascend<G: Game, P: Policy>(
        &self,
        token: &mut Token<'_, G, P>,
        rng: &mut Stream,
        locks: Option<&NodeLocks>,
    ) -> Result<(), TreeError> {
        dispatch(
            self.set,
            #[inline(always)]
            || token.backup_visiting(rng, |node| locks.map(|locks| locks.lock(node))),
        )
    }
}

/// The stages with nothing round them.
impl<G: Game, P: Policy> Stages<G, P, Heap, Stream> for &Run<'_> {
    fn stop(&mut self) -> Option<StopReason> {
        self.reason()
    }

    fn gather(
        &mut self,
        token: &mut Token<'_, G, P>,
        rng: &mut Stream,
    ) -> Result<Gathered, TreeError> {
        self.descend(token, Descent::Whole, rng, None)
    }

    fn backup(&mut self, token: &mut Token<'_, G, P>, rng: &mut Stream) -> Result<(), TreeError> {
        self.ascend(token, rng, None)
    }
}
