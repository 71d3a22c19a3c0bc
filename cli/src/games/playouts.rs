//! The playouts of a game for two, of the kind that the flags ask for.

use std::convert::Infallible;
use std::task::Poll;

use pleach::{Evaluator, InstructionSet, Leaves, Rng};
use pleach_games::{HeavyGame, HeavyPlayouts, SimdPlayouts};

use crate::args::PlayoutKind;

#[derive(Clone)]
pub struct OfKind(pub PlayoutKind, pub InstructionSet);

impl<G: HeavyGame> Evaluator<G> for OfKind {
    type Error = Infallible;

    #[inline]
    fn submit(
        &mut self,
        leaves: Leaves<'_, G>,
        rng: &mut impl Rng,
    ) -> Result<Poll<()>, Infallible> {
        match self.0 {
            PlayoutKind::Light => SimdPlayouts(self.1).submit(leaves, rng),
            PlayoutKind::Heavy => HeavyPlayouts(self.1).submit(leaves, rng),
        }
    }
}
