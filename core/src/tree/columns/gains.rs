//! What the move into a node earned, and what later rewards count for, in a game with
//! [rewards along the way](Game::STEP_REWARDS).
//!
//! ```text
//!  63              32 31        0      63              32 31              0
//! [ player 0's reward | discount ]    [ player 2's reward | player 1's reward ]    and so on, a column for each two
//! ```
//!
//! A node then sums returns: its gain, plus the discount times the return of the next node on the way. That owes
//! nothing to the nodes above it, so it is still right when the root moves.
//!
//! A new node's words may hold anything. A playout writes them on its way down, and reads them on its way up. Others may
//! write meanwhile, but only the same values.

use crate::error::TreeError;
use crate::game::{Game, Rewards, followed_by};
use crate::sync::{AtomicU64, Ordering};

#[derive(Clone, Copy)]
pub(crate) struct Gain<R> {
    pub rewards: R,
    pub discount: f32,
}

impl<R: Rewards> Gain<R> {
    pub const NEEDS_RAW_REWARDS: TreeError = TreeError::Mismatch(
        "rewards along the way have no known range: use a policy that needs none, such as Normalised or Gumbel",
    );

    /// That of the move into `position`; `None` in a game that has none.
    #[inline(always)]
    pub fn of<G: Game<Rewards = R>>(position: &G) -> Result<Option<Self>, TreeError> {
        let (rewards, discount) = (position.step_rewards(), position.discount());
        let mut each = rewards.as_ref().iter();
        if !G::STEP_REWARDS {
            // This is a constant for a game that has left the two methods alone.
            return if discount == 1.0 && each.all(|&reward| reward == 0.0) {
                Ok(None)
            } else {
                Err(TreeError::Mismatch(
                    "the game has step rewards or a discount: set STEP_REWARDS",
                ))
            };
        }
        TreeError::require(discount.abs() <= 1.0, "a discount", "-1 to 1", discount)?;
        let finite = each.all(|reward| reward.is_finite());
        finite.then_some(Some(Gain { rewards, discount })).ok_or(TreeError::RewardNotANumber)
    }

    /// The return of this gain, and then what is worth `later`.
    #[inline(always)]
    pub fn followed_by(self, later: R) -> R {
        followed_by(self.rewards, self.discount, later)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Gains<'t> {
    columns: &'t [AtomicU64],
    slots: usize,
}

impl<'t> Gains<'t> {
    /// How many columns they take.
    #[inline(always)]
    pub const fn columns<G: Game>() -> usize {
        if G::STEP_REWARDS { (1 + G::Rewards::PLAYERS).div_ceil(2) } else { 0 }
    }

    /// The last of `all` the columns, which have so many `slots`.
    #[inline(always)]
    pub fn at_end_of<G: Game>(all: &'t [AtomicU64], slots: usize) -> Self {
        Gains { columns: &all[all.len() - Gains::columns::<G>() * slots..], slots }
    }

    /// Starts bringing a node's first word into the cache, if there is one.
    #[cfg(feature = "std")]
    #[inline(always)]
    pub fn prefetch(self, node: usize) {
        self.columns.get(node).into_iter().for_each(crate::sync::prefetch);
    }

    #[inline(always)]
    pub fn set<R: Rewards>(self, node: usize, gain: Gain<R>) {
        let half = |index: usize| match index.checked_sub(1) {
            Some(player) => gain.rewards.as_ref().get(player).map_or(0, |reward| reward.to_bits()),
            None => gain.discount.to_bits(),
        };
        for column in 0..=R::PLAYERS / 2 {
            let word = u64::from(half(2 * column + 1)) << 32 | u64::from(half(2 * column));
            self.columns[column * self.slots + node].store(word, Ordering::Relaxed);
        }
    }

    #[inline(always)]
    pub fn get<R: Rewards>(self, node: usize) -> Gain<R> {
        let half = |index: usize| {
            let word = self.columns[index / 2 * self.slots + node].load(Ordering::Relaxed);
            f32::from_bits((word >> (index % 2 * 32)) as u32)
        };
        let mut rewards = R::all(0.0);
        rewards.as_mut().iter_mut().zip(1..).for_each(|(reward, index)| *reward = half(index));
        Gain { rewards, discount: half(0) }
    }
}
