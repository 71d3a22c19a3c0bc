//! What the search needs to know of a game: its rules, moves, rewards and playouts.

mod conformance;
mod families;
pub(crate) mod moves;
mod observe;
pub(crate) mod playout;
pub(crate) mod reward;
mod traces;

pub use conformance::{Violation, check_game};
pub use families::Families;
pub use moves::{MAX_MOVES, Move};
pub use observe::Observe;
use playout::watched_playout;
pub use playout::{random_outcome, random_playout};
pub use rand_core::Rng;
pub use reward::{RewardRange, Rewards, Total, followed_by};
pub use traces::Traces;

pub use crate::random::{Stream, random_below, random_fraction};

/// What happens next in a position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Turn {
    /// This player chooses a move. The number is an index into [`Game::Rewards`].
    Player(u8),
    /// One of the legal moves happens at random, by [`Game::chance_weight`].
    Chance,
    /// The game has ended.
    Over,
}

/// A position in a game of any number of players, with or without chance.
///
/// The same moves from the same position must always lead to the same position: randomness belongs
/// in [`Turn::Chance`]. Players may pass or move twice, and positions may repeat. The search clones
/// positions often, so keep them small and off the heap. The [crate] page has an example.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a `Game`",
    note = "if it is a `pleach::AnyGame`, start with `AnySearch::builder`, or make a `Game` of it by `pleach::problems::Listed::new`"
)]
pub trait Game: Clone {
    /// A move, or the outcome of a chance event.
    type Move: Move;
    /// One reward for each player: `[f32; PLAYERS]`.
    type Rewards: Rewards;

    /// Whether moves earn [rewards along the way](Game::step_rewards), or have a [discount](Game::discount).
    ///
    /// A value is then a return: all that is earned from there on. That has no known range, so the
    /// policy must need none, as with [`Normalised`](crate::Normalised) and [`Gumbel`](crate::Gumbel).
    /// A [playout](Game::playout) of your own must give the return too. It costs 8 more bytes a slot for
    /// one player, and 16 for two or three.
    const STEP_REWARDS: bool = false;

    /// Whose turn it is.
    fn turn(&self) -> Turn;

    /// Calls `each` once for every legal move, in an order that depends only on the position.
    ///
    /// The search asks only while the game is not over, and then there must be at least one move:
    /// make a pass a move.
    fn legal_moves(&self, each: impl FnMut(Self::Move));

    /// Plays one of the legal moves.
    fn play(&mut self, mv: Self::Move);

    /// What each player gets, within [`reward_range`](Game::reward_range). More is better.
    ///
    /// Called when the game is over, or when a playout reaches its
    /// [limit](Game::playout_limit), where an estimate or a draw will do. With
    /// [rewards along the way](Game::STEP_REWARDS), it is what comes on top of those, which is often 0.
    fn rewards(&self) -> Self::Rewards;

    /// What each player earned by the move that led to this position. It needs
    /// [`STEP_REWARDS`](Game::STEP_REWARDS).
    #[inline(always)]
    fn step_rewards(&self) -> Self::Rewards {
        Self::Rewards::all(0.0)
    }

    /// What later rewards count for, from -1 to 1: the move that led here is worth its
    /// [`step_rewards`](Game::step_rewards), plus this times the value of this position. It needs
    /// [`STEP_REWARDS`](Game::STEP_REWARDS).
    #[inline(always)]
    fn discount(&self) -> f32 {
        1.0
    }

    /// A hash of all that an evaluator can see of this position, so that a cache of evaluations can tell
    /// when it comes again. Without one, the position is not cached.
    #[inline(always)]
    fn cache_key(&self) -> Option<u64> {
        None
    }

    /// The least and the greatest reward. Asked of the root position, and of each that is
    /// [observed](Observe).
    ///
    /// It is 0 to 1 unless you replace this. Rewards outside it are clamped, and
    /// [counted](crate::Tree::clamped_rewards): so with rewards of -1, 0 and 1 and this range, a loss is as
    /// good as a draw.
    fn reward_range(&self) -> RewardRange {
        RewardRange::new(0.0, 1.0)
    }

    /// How likely `outcome` is on a [`Turn::Chance`], relative to the other legal moves.
    ///
    /// Weights are finite and not negative, and at least one is positive.
    fn chance_weight(&self, outcome: Self::Move) -> f32 {
        let _ = outcome;
        1.0
    }

    /// The number of moves after which a [`random_playout`] is cut short, so that cycles end.
    fn playout_limit(&self) -> u32 {
        10_000
    }

    /// Estimates this position by playing it out once. The position is not used again, so it may
    /// be left in any state. In a game for one, replace [`playout_moves`](Game::playout_moves) in place of this.
    #[inline]
    fn playout(&mut self, rng: &mut impl Rng) -> Self::Rewards {
        self.playout_moves(rng, |_| ())
    }

    /// Plays each position out once, into the reward of the same index. Replace this to run several
    /// playouts side by side.
    #[inline]
    fn playouts(positions: &mut [Self], rewards: &mut [Self::Rewards], rng: &mut impl Rng) {
        for (position, reward) in positions.iter_mut().zip(rewards) {
            *reward = position.playout(rng);
        }
    }

    /// A playout that calls `each` for each move, and leaves the position at its end. It is a [`random_playout`] unless you replace it.
    ///
    /// A search for one player repeats its best playouts this way, from the same random numbers, to report their moves. It reports none
    /// if this gives other rewards than [`playouts`](Game::playouts) did.
    #[inline]
    fn playout_moves(
        &mut self,
        rng: &mut impl Rng,
        mut each: impl FnMut(Self::Move),
    ) -> Self::Rewards {
        watched_playout(self, rng, |_, _, mv| each(mv))
    }

    /// How promising each legal move looks to the player who chooses, for a policy with
    /// [priors](crate::Policy::PRIORS). Only the ratios matter. A weight that is negative or not
    /// finite counts as 0, and if all are 0 they count as equal.
    #[inline]
    fn priors(&self) -> impl FnMut(Self::Move) -> f32 {
        |_| 1.0
    }

    /// One more than the greatest [`move_number`](Game::move_number). Asked of the root position.
    fn move_numbers(&self) -> usize {
        0
    }

    /// For [`Rave`](crate::Rave): a number that moves share if they are the same wherever they occur,
    /// such as a stone's cell. Every position of a game gives the same. Chance outcomes have none,
    /// nor need passes.
    fn move_number(&self, mv: Self::Move) -> Option<usize> {
        let _ = mv;
        None
    }

    /// [`playouts`](Game::playouts) that record their moves, for [`Rave`](crate::Rave). These are
    /// uniformly random: a game that has playouts of its own should replace this too.
    #[inline]
    fn traced_playouts(
        positions: &mut [Self],
        rewards: &mut [Self::Rewards],
        traces: &mut Traces<'_>,
        rng: &mut impl Rng,
    ) {
        for (leaf, (position, reward)) in positions.iter_mut().zip(rewards).enumerate() {
            *reward = watched_playout(position, rng, |position, turn, mv| {
                let Turn::Player(player) = turn else { return };
                let number = position.move_number(mv);
                number.into_iter().for_each(|number| traces.record(leaf, player, number));
            });
        }
    }

    // What follows is for the adapters of `pleach` and of its Python package.

    #[doc(hidden)]
    const FAMILIES: Families = Families::Fixed;

    /// Where families grow: the root's position is about to go down the tree, with one playout.
    #[doc(hidden)]
    fn start_descent(&mut self, _rng: &mut impl Rng) {}

    /// Where families are widened: the number of moves that a node with so many visits lets in.
    #[doc(hidden)]
    fn width_after(&self, _visits: u32) -> u32 {
        0
    }

    /// Whether a search should keep its best sequence of moves.
    #[inline(always)]
    #[doc(hidden)]
    fn has_best_sequence(&self) -> bool {
        Self::Rewards::PLAYERS == 1
    }

    /// The positions that follow this one will be no nodes of a tree, so they are not worth remembering.
    #[inline(always)]
    #[doc(hidden)]
    fn leave_the_tree(&mut self) {}
}
