//! Evaluators that run whole blocks of playouts elsewhere, as a GPU does.

use core::task::Poll;

use crate::game::{Game, Total};

/// Somewhere that blocks of playouts can run, many at once.
pub trait Device<G: Game> {
    /// One stream of launches on it.
    type Evaluator: BlockEvaluator<G>;

    /// About how many blocks in flight keep it busy.
    fn usual_blocks(&self) -> usize;

    /// An evaluator for `root` and the positions that follow it. A search opens several, so that it
    /// can gather for one while another runs.
    fn open(
        &self,
        root: &G,
        size: LaunchSize,
    ) -> Result<Self::Evaluator, <Self::Evaluator as BlockEvaluator<G>>::Error>;
}

/// The most that one launch will hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LaunchSize {
    /// The leaves.
    pub leaves: usize,
    /// The playouts of each leaf.
    pub playouts: u32,
    /// The playouts that should run together as one block.
    pub block_size: u32,
}

impl LaunchSize {
    /// These three, in the order of the fields.
    pub const fn new(leaves: usize, playouts: u32, block_size: u32) -> Self {
        LaunchSize { leaves, playouts, block_size }
    }
}

/// Plays each of some leaves out many times, and answers later with the sums.
pub trait BlockEvaluator<G: Game> {
    /// Why an evaluation can fail.
    type Error;

    /// Starts on `leaves`, each with its number of playouts. An earlier launch that is still
    /// unanswered has been cancelled.
    ///
    /// The playouts are numbered from `first_stream` on, wrapping. Each number has random choices of
    /// its own, and a search uses no number twice.
    fn launch(
        &mut self,
        leaves: &mut dyn Iterator<Item = (&G, u32)>,
        first_stream: u64,
    ) -> Result<(), Self::Error>;

    /// The totals of the last launch, if it has finished, as
    /// [`backup_blocks`](crate::Batch::backup_blocks) takes them. It does not wait.
    fn poll(&mut self) -> Result<Poll<&[Total]>, Self::Error>;

    /// Forgets the [best game](BlockEvaluator::best_game), since the search starts again from `root`.
    fn restart(&mut self, root: &G) -> Result<(), Self::Error> {
        let _ = root;
        Ok(())
    }

    /// Hears that the root has moved on to one of the positions that followed it. By default, that is a
    /// [restart](BlockEvaluator::restart).
    fn advance(&mut self, root: &G) -> Result<(), Self::Error> {
        self.restart(root)
    }

    /// For one player: the end of the best playout so far, if the evaluator keeps that.
    fn best_game(&self) -> Option<G> {
        None
    }
}
