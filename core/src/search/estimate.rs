//! The evaluator that is only a function.

use core::convert::Infallible;
use core::task::Poll;

use super::{Evaluator, Leaves};
use crate::game::{Game, Rng, Turn};

/// Values each leaf by a function from a position to each player's reward, in the game's
/// [range](Game::reward_range).
///
/// The function is never asked about a finished game: that gets the game's own [rewards](Game::rewards).
/// So a count of material need know nothing of checkmate. In a game with chance, it may be asked about a
/// position in which chance moves next. It gives [`Gumbel`](crate::Gumbel) no [estimates](Leaves::set_estimate).
#[derive(Clone, Copy, Debug)]
pub struct Estimate<F>(pub F);

impl<G: Game, F: FnMut(&G) -> G::Rewards> Evaluator<G> for Estimate<F> {
    type Error = Infallible;

    #[inline(always)]
    fn submit(&mut self, leaves: Leaves<'_, G>, _: &mut impl Rng) -> Result<Poll<()>, Infallible> {
        let (positions, rewards) = leaves.into_parts();
        for (position, rewards) in positions.iter().zip(rewards) {
            let is_over = position.turn() == Turn::Over;
            *rewards = if is_over { position.rewards() } else { (self.0)(position) };
        }
        Ok(Poll::Ready(()))
    }
}
