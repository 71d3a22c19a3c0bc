//! What is known for certain of a node.

use crate::game::{RewardRange, Rewards};

/// How a game for two ends if both play perfectly, for one of them. They sort from worst to best.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Proof {
    /// This player gets the least reward, and the other the greatest.
    Loss = 1,
    /// Both get the reward halfway between.
    Draw = 2,
    /// This player gets the greatest reward, and the other the least.
    Win = 3,
}

impl Proof {
    /// The same end, for the other player.
    #[must_use]
    pub const fn opposite(self) -> Proof {
        match self {
            Proof::Loss => Proof::Win,
            Proof::Draw => Proof::Draw,
            Proof::Win => Proof::Loss,
        }
    }

    /// What a player can force by choosing among `moves`: a win if one wins, and otherwise the best
    /// of them once all are proved.
    #[inline]
    pub fn of_choice(moves: impl IntoIterator<Item = Option<Proof>>) -> Option<Proof> {
        let (mut best, mut open) = (None, false);
        for proof in moves {
            (best, open) = (best.max(proof), open || proof.is_none());
        }
        best.filter(|&best| best == Proof::Win || !open)
    }

    /// A chance event is proved when all its `outcomes` agree.
    pub(crate) fn of_chance(mut outcomes: impl Iterator<Item = Option<Proof>>) -> Option<Proof> {
        outcomes.next()?.filter(|&first| outcomes.all(|other| other == Some(first)))
    }

    /// For `player`, at the end of a game. Other rewards than a win, a loss or a draw prove nothing.
    pub(crate) fn of_end(rewards: impl Rewards, player: u8, range: RewardRange) -> Option<Proof> {
        let (rewards, player) = (rewards.as_ref(), usize::from(player));
        let shares = [player, 1 - player].map(|player| range.scale(rewards[player]));
        let fits = |proof: &Proof| shares == [proof.share(), proof.opposite().share()];
        [Proof::Loss, Proof::Draw, Proof::Win].into_iter().find(fits)
    }

    /// The reward, scaled to 0..1.
    pub(crate) fn share(self) -> f32 {
        f32::from(self as u8 - 1) / 2.0
    }

    /// The inverse of `proof as u64`. Any other number is no proof.
    #[inline(always)]
    #[doc(hidden)]
    pub const fn from_code(code: u64) -> Option<Proof> {
        match code {
            1 => Some(Proof::Loss),
            2 => Some(Proof::Draw),
            3 => Some(Proof::Win),
            _ => None,
        }
    }
}
