//! Playouts that know something of their game.

use core::convert::Infallible;
use core::task::Poll;

use pleach_core::{Evaluator, InstructionSet, Leaves, Rng, Traces};

use crate::SimdGame;

/// A game for two that has heavy playouts: Hex, Othello or Go.
pub trait HeavyGame: SimdGame {
    /// Plays each position out once, into the reward of the same index, on no wider an instruction set
    /// than `limit`. The results are the same with each.
    fn heavy_playouts(
        limit: InstructionSet,
        positions: &[Self],
        rewards: &mut [[f32; 2]],
        traces: Option<&mut Traces<'_>>,
        rng: &mut impl Rng,
    );
}

/// An evaluator that runs a game's heavy playouts, up to an instruction set.
#[derive(Clone, Copy, Debug)]
pub struct HeavyPlayouts(pub InstructionSet);

impl Default for HeavyPlayouts {
    fn default() -> Self {
        HeavyPlayouts(InstructionSet::WIDEST)
    }
}

impl<G: HeavyGame> Evaluator<G> for HeavyPlayouts {
    type Error = Infallible;

    #[inline]
    fn submit(
        &mut self,
        leaves: Leaves<'_, G>,
        rng: &mut impl Rng,
    ) -> Result<Poll<()>, Infallible> {
        let (positions, rewards, mut traces) = leaves.into_traced_parts();
        G::heavy_playouts(self.0, positions, rewards, traces.as_mut(), rng);
        Ok(Poll::Ready(()))
    }
}
