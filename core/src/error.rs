//! What can go wrong in making or searching a tree.

use core::fmt;

/// A setting that cannot work, or a game or evaluator that broke its contract.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum TreeError {
    /// A number is outside its range.
    OutOfRange {
        /// What the number is.
        name: &'static str,
        /// The values that would do.
        allowed: &'static str,
        /// The value given.
        value: f64,
    },
    /// The game's reward range is empty or not finite.
    RewardRange {
        /// The least reward given.
        min: f32,
        /// The greatest reward given.
        max: f32,
    },
    /// The memory cannot hold the root and its children.
    PoolTooSmall {
        /// The bytes given.
        bytes: usize,
        /// The least that would do.
        needed: usize,
    },
    /// One of a batch's buffers has no room at all, as when the system refused it memory, or
    /// [`Inline`](crate::Inline) has none for a policy's traces.
    NoScratch,
    /// The policy reads all-moves-as-first counts, but the game does not
    /// [number](crate::Game::move_numbers) its moves.
    NoMoveNumbers,
    /// The solver is on, but the game is not for two, or the policy has
    /// [moments](crate::Policy::MOMENTS).
    NothingToProve,
    /// [Distinct leaves](crate::Batch::gather_distinct) were asked for without virtual loss, or under a
    /// policy that reads traces.
    NoDistinctLeaves,
    /// A game that is not over has no legal move.
    NoMoves,
    /// One position gave two different lists of legal moves.
    ChangingMoves,
    /// A position has more legal moves than a link or the [`Scratch`](crate::Scratch) can hold.
    TooManyMoves {
        /// The number of legal moves.
        moves: usize,
        /// The most that there is room for.
        limit: usize,
    },
    /// A move's code needs more than 16 bits, but its type is not [wide](crate::Move::WIDE).
    WideMove {
        /// The code.
        code: u64,
    },
    /// It is the turn of a player who has no reward.
    UnknownPlayer {
        /// The player whose turn it is.
        player: u8,
        /// The number of rewards.
        players: usize,
    },
    /// The weights of a chance event are negative, not finite, or all zero.
    ChanceWeights,
    /// A reward is NaN, or infinite under a policy that sums raw rewards, or the evaluator left it
    /// unset.
    RewardNotANumber,
    /// The game, the policy and the options do not go together, for this reason.
    Mismatch(&'static str),
    /// A move of a path is not among the children of its node.
    NotInTree {
        /// The move's index in the path.
        index: usize,
    },
    /// A move of a path is not legal.
    IllegalMove {
        /// The move's index in the path.
        index: usize,
    },
}

impl TreeError {
    /// `Ok` if `value` is finite and not negative, and otherwise [`TreeError::OutOfRange`].
    pub fn require_non_negative(name: &'static str, value: f32) -> Result<(), TreeError> {
        TreeError::require(
            value.is_finite() && value >= 0.0,
            name,
            "a finite number, 0 or more",
            value,
        )
    }

    /// `Ok` if `holds`, and otherwise [`TreeError::OutOfRange`] with the other arguments.
    pub fn require(
        holds: bool,
        name: &'static str,
        allowed: &'static str,
        value: impl Into<f64>,
    ) -> Result<(), TreeError> {
        if holds {
            Ok(())
        } else {
            Err(TreeError::OutOfRange { name, allowed, value: value.into() })
        }
    }
}

/// A playout can return only rewards. So its error is a NaN, with the cause in the bits that a NaN has to spare.
const NO_MOVES: u32 = 0x7fc0_dead;
const CHANCE_WEIGHTS: u32 = NO_MOVES + 1;

impl TreeError {
    /// What a playout returns when it meets this error.
    #[cold]
    #[doc(hidden)]
    pub fn as_reward(self) -> f32 {
        match self {
            TreeError::NoMoves => f32::from_bits(NO_MOVES),
            TreeError::ChanceWeights => f32::from_bits(CHANCE_WEIGHTS),
            _ => f32::NAN,
        }
    }

    /// Why a `reward` is not a finite number.
    #[inline]
    #[doc(hidden)]
    pub fn of_reward(reward: f32) -> TreeError {
        match reward.to_bits() {
            NO_MOVES => TreeError::NoMoves,
            CHANCE_WEIGHTS => TreeError::ChanceWeights,
            _ => TreeError::RewardNotANumber,
        }
    }

    /// `Ok` if every one of the `rewards` is a number.
    #[inline]
    #[doc(hidden)]
    pub fn require_numbers(rewards: &[f32]) -> Result<(), TreeError> {
        rewards
            .iter()
            .find(|reward| reward.is_nan())
            .map_or(Ok(()), |&nan| Err(Self::of_reward(nan)))
    }
}

impl fmt::Display for TreeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            // Most values began as f32, and would print with a tail of noise as f64.
            TreeError::OutOfRange { name, allowed, value } if f64::from(value as f32) == value => {
                write!(f, "{name} must be {allowed}, not {}", value as f32)
            }
            TreeError::OutOfRange { name, allowed, value } => {
                write!(f, "{name} must be {allowed}, not {value}")
            }
            TreeError::RewardRange { min, max } => {
                write!(f, "the reward range must be finite and rising, not {min} to {max}")
            }
            TreeError::PoolTooSmall { bytes, needed } => write!(
                f,
                "{bytes} bytes of memory cannot hold the root and its moves: give at least {needed}"
            ),
            TreeError::NoScratch => {
                f.write_str("there is no working memory for another batch: use fewer threads")
            }
            TreeError::NoMoveNumbers => f.write_str("RAVE needs a game that numbers its moves"),
            TreeError::NothingToProve => f.write_str(
                "the solver needs two players, and a policy of wins such as UCT or RAVE",
            ),
            TreeError::NoDistinctLeaves => f.write_str(
                "a batch evaluator needs virtual loss, and a policy such as PUCT: RAVE needs playouts",
            ),
            TreeError::NoMoves => f.write_str(
                "the game has no legal move but is not over: end it there, or give it a pass move",
            ),
            TreeError::ChangingMoves => f.write_str("a position gave two different lists of moves"),
            TreeError::TooManyMoves { moves, limit } => {
                write!(f, "a position has {moves} legal moves, but there is room for {limit}")
            }
            TreeError::WideMove { code } => {
                write!(f, "the move code {code} needs more than 16 bits: set Move::WIDE")
            }
            TreeError::UnknownPlayer { player, players } => write!(
                f,
                "it is the turn of player {player}, but the game has rewards for {players} \
                 players, numbered from 0"
            ),
            TreeError::ChanceWeights => f.write_str(
                "chance weights must be finite and not negative, and one must be positive",
            ),
            TreeError::RewardNotANumber => {
                f.write_str("a reward is not a finite number, or was never set")
            }
            TreeError::Mismatch(reason) => f.write_str(reason),
            TreeError::IllegalMove { index } => {
                write!(f, "the move at index {index} of the path is not legal")
            }
            TreeError::NotInTree { index } => {
                write!(f, "the move at index {index} of the path is not in the tree")
            }
        }
    }
}

impl core::error::Error for TreeError {}

/// Why [`Batch::search`](crate::Batch::search) failed. Its last batch was cancelled, so the
/// tree's counts are true.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SearchError<E> {
    /// The game or the evaluator broke its contract.
    Tree(TreeError),
    /// The evaluator returned this error.
    Evaluator(E),
}

impl<E: fmt::Display> fmt::Display for SearchError<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            SearchError::Tree(error) => error.fmt(f),
            SearchError::Evaluator(error) => write!(f, "the evaluator failed: {error}"),
        }
    }
}

impl<E: fmt::Debug + fmt::Display> core::error::Error for SearchError<E> {}
