//! Games whose moves have any type.

use pleach_core::game::followed_by;

use crate::{RewardRange, Rewards, Rng, TreeError, Turn, random_below, random_fraction};

/// A [`Game`](crate::Game) whose moves need no code: they may be strings, tuples, enums with data, or another crate's type.
/// [`AnySearch::builder`](crate::AnySearch::builder) searches it, and the [module](crate::problems) has an example.
///
/// Each method means what it does in `Game`. The tree keeps a move's place in the list of legal moves, so a search lists them once
/// more for each move that it makes inside the tree. To test your game, use [`check_any_game`](super::check_any_game).
pub trait AnyGame: Clone {
    /// A move, or the outcome of a chance event.
    type Move: Clone + PartialEq;
    /// One reward for each player: `[f32; PLAYERS]`.
    type Rewards: Rewards;

    /// Whether moves earn [rewards along the way](crate::Game::STEP_REWARDS), or have a discount.
    const STEP_REWARDS: bool = false;

    /// Whose turn it is.
    fn turn(&self) -> Turn;

    /// Calls `each` once for every legal move, in an order that depends only on the position. So do not take
    /// them from a `HashSet`.
    ///
    /// The search asks only while the game is not over, and then there must be at least one move.
    fn legal_moves(&self, each: impl FnMut(Self::Move));

    /// Plays one of the legal moves.
    fn play(&mut self, mv: Self::Move);

    /// What each player gets, within the [range](AnyGame::reward_range), when the game is over or a playout is cut short.
    fn rewards(&self) -> Self::Rewards;

    /// What each player earned by the last move, with [`STEP_REWARDS`](AnyGame::STEP_REWARDS).
    fn step_rewards(&self) -> Self::Rewards {
        Self::Rewards::all(0.0)
    }

    /// What later rewards count for, with [`STEP_REWARDS`](AnyGame::STEP_REWARDS).
    fn discount(&self) -> f32 {
        1.0
    }

    /// A hash of all that a batch evaluator can see of this position, for a [cache](crate::Builder::cache).
    fn cache_key(&self) -> Option<u64> {
        None
    }

    /// The least and the greatest reward: 0 to 1 unless you replace this. Rewards outside it are clamped.
    fn reward_range(&self) -> RewardRange {
        RewardRange::new(0.0, 1.0)
    }

    /// How likely `outcome` is on a [`Turn::Chance`], relative to the other legal moves.
    fn chance_weight(&self, outcome: &Self::Move) -> f32 {
        let _ = outcome;
        1.0
    }

    /// How promising each legal move looks, for a policy with [priors](crate::Game::priors).
    fn priors(&self) -> impl FnMut(&Self::Move) -> f32 {
        |_| 1.0
    }

    /// The number of moves after which a random playout is cut short, so that cycles end.
    fn playout_limit(&self) -> u32 {
        10_000
    }

    /// Estimates this position by playing it out once. The position may be left in any state. In a game for one, replace
    /// [`playout_moves`](AnyGame::playout_moves) in place of this.
    fn playout(&mut self, rng: &mut impl Rng) -> Self::Rewards {
        self.playout_moves(rng, |_| ())
    }

    /// A playout that shows `each` move before it plays it, and leaves the position at its end. So a search for one player can
    /// report its [best sequence](crate::Report::best_sequence). The moves are uniformly random unless you replace this.
    fn playout_moves(
        &mut self,
        rng: &mut impl Rng,
        mut each: impl FnMut(&Self::Move),
    ) -> Self::Rewards {
        let (mut earned, mut weight, mut moves) =
            (Self::Rewards::all(0.0), 1.0, Vec::with_capacity(64));
        for _ in 0..self.playout_limit() {
            let turn = self.turn();
            if turn == Turn::Over {
                break;
            }
            match random_move(self, turn, &mut moves, rng).inspect(&mut each) {
                Ok(mv) => self.play(mv),
                Err(error) => return Self::Rewards::all(error.as_reward()),
            }
            if Self::STEP_REWARDS {
                earned = followed_by(earned, weight, self.step_rewards());
                weight *= self.discount();
            }
        }
        followed_by(earned, weight, self.rewards())
    }
}

/// [`pleach::random_outcome`](crate::random_outcome), for an [`AnyGame`].
pub fn random_outcome<G: AnyGame>(position: &G, rng: &mut impl Rng) -> Result<G::Move, TreeError> {
    let listed = super::Listed::new(position.clone());
    crate::random_outcome(&listed, rng).map(|outcome| listed[outcome].clone())
}

/// A player's move with even odds, or an outcome of chance by its weight. `moves` is working memory.
#[inline]
pub(super) fn random_move<G: AnyGame>(
    position: &G,
    turn: Turn,
    moves: &mut Vec<G::Move>,
    rng: &mut impl Rng,
) -> Result<G::Move, TreeError> {
    moves.clear();
    position.legal_moves(|mv| moves.push(mv));
    if moves.is_empty() {
        return Err(TreeError::NoMoves);
    } else if turn != Turn::Chance {
        return Ok(moves.swap_remove(random_below(moves.len() as u32, rng) as usize));
    }
    let weights = || moves.iter().map(|outcome| position.chance_weight(outcome));
    let total: f32 = weights().map(|weight| if weight >= 0.0 { weight } else { f32::NAN }).sum();
    let (mut left, mut found) = (random_fraction(rng) * total, None);
    for (index, weight) in weights().enumerate() {
        if weight > 0.0 && left >= 0.0 && total.is_finite() {
            (left, found) = (left - weight, Some(index));
        }
    }
    found.map(|index| moves.swap_remove(index)).ok_or(TreeError::ChanceWeights)
}
