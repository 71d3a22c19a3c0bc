//! The playouts that the games come with.

use core::convert::Infallible;
use core::task::Poll;

use pleach_core::{Evaluator, Game, InstructionSet, Leaves, Rewards, Rng, Traces};

/// A game that has [`TunedPlayouts`]: any of this crate's.
pub trait TunedGame: PlayOut {}

impl<G: PlayOut> TunedGame for G {}

/// No other crate can name it.
pub trait PlayOut: Game {
    /// It passes the work to a function that is not generic, and so is compiled once, in this crate.
    fn play_out(
        how: TunedPlayouts,
        positions: &mut [Self],
        rewards: &mut [Self::Rewards],
        traces: Option<&mut Traces<'_>>,
        rng: &mut impl Rng,
    );

    /// [`Evaluator::playout_moves`], for a game of one player.
    fn play_out_moves(
        &mut self,
        _how: TunedPlayouts,
        _rng: &mut impl Rng,
        _each: impl FnMut(Self::Move),
    ) -> Option<Self::Rewards> {
        None
    }
}

/// An evaluator that runs a game's light or heavy playouts, by default on the widest instruction set
/// that the processor has.
///
/// ```
/// use pleach_core::Streams;
/// use pleach_games::{TunedPlayouts, hex::Hex};
///
/// let [black, white] = TunedPlayouts::HEAVY.run_one(&mut Hex::new(11)?, &mut Streams::new(1).take_one());
/// assert_eq!(black + white, 1.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TunedPlayouts {
    pub(crate) kind: Kind,
    pub(crate) limit: InstructionSet,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Light,
    Heavy,
    #[cfg(feature = "learned")]
    Learned,
}

impl TunedPlayouts {
    /// Uniformly random playouts, which are also the game's [own](Game::playouts).
    pub const LIGHT: TunedPlayouts =
        TunedPlayouts { kind: Kind::Light, limit: InstructionSet::WIDEST };
    /// Playouts that know something of the game.
    pub const HEAVY: TunedPlayouts = TunedPlayouts { kind: Kind::Heavy, ..TunedPlayouts::LIGHT };
    /// The best that the game has, with the feature `learned`. For Othello that is a learned value in place of a playout, which needs a
    /// finer [resolution](pleach_core::Settings::resolution) than its games do. For the others it is the heavy playouts.
    #[cfg(feature = "learned")]
    pub const LEARNED: TunedPlayouts =
        TunedPlayouts { kind: Kind::Learned, ..TunedPlayouts::LIGHT };

    /// The same playouts on no wider an instruction set than `limit`. The results are the same with each.
    #[must_use]
    pub const fn up_to(self, limit: InstructionSet) -> Self {
        TunedPlayouts { limit, ..self }
    }

    /// Whether they are heavy or learned, and not light.
    pub const fn is_heavy(self) -> bool {
        !matches!(self.kind, Kind::Light)
    }

    /// Plays each position out once, into the reward of the same index. In a game for two, `traces` are
    /// told who ends up with each cell, or who played there.
    #[inline(always)]
    pub fn run<G: TunedGame>(
        self,
        positions: &mut [G],
        rewards: &mut [G::Rewards],
        traces: Option<&mut Traces<'_>>,
        rng: &mut impl Rng,
    ) {
        G::play_out(self, positions, rewards, traces, rng);
    }

    /// Plays one position out. Many at once are quicker.
    #[inline]
    pub fn run_one<G: TunedGame>(self, position: &mut G, rng: &mut impl Rng) -> G::Rewards {
        let mut rewards = [G::Rewards::all(0.0)];
        self.run(core::slice::from_mut(position), &mut rewards, None, rng);
        rewards[0]
    }
}

impl<G: TunedGame> Evaluator<G> for TunedPlayouts {
    type Error = Infallible;

    #[inline]
    fn submit(
        &mut self,
        leaves: Leaves<'_, G>,
        rng: &mut impl Rng,
    ) -> Result<Poll<()>, Infallible> {
        let (positions, rewards, mut traces) = leaves.into_traced_parts();
        self.run(positions, rewards, traces.as_mut(), rng);
        Ok(Poll::Ready(()))
    }

    fn playout_moves(
        &mut self,
        position: &mut G,
        rng: &mut impl Rng,
        each: impl FnMut(G::Move),
    ) -> Option<G::Rewards> {
        position.play_out_moves(*self, rng, each)
    }
}

/// Implements [`PlayOut`] for a game whose light playouts are in lanes, given its heavy and its learned ones.
macro_rules! light_in_lanes {
    ($game:ty, $heavy:expr, $learned:expr) => {
        impl $crate::tuned::PlayOut for $game {
            #[inline(always)]
            fn play_out(
                how: $crate::TunedPlayouts,
                positions: &mut [Self],
                rewards: &mut [[f32; 2]],
                traces: Option<&mut pleach_core::Traces<'_>>,
                rng: &mut impl pleach_core::Rng,
            ) {
                #[inline(never)]
                fn light(
                    limit: pleach_core::InstructionSet,
                    positions: &[$game],
                    rewards: &mut [[f32; 2]],
                    traces: Option<&mut pleach_core::Traces<'_>>,
                    rng: &mut dyn $crate::lanes::SeedSource,
                ) {
                    $crate::in_lanes::run::<_, false>(limit, positions, rewards, traces, rng);
                }
                use $crate::tuned::Kind;
                match how.kind {
                    Kind::Light => light(how.limit, positions, rewards, traces, rng),
                    Kind::Heavy => $heavy(how.limit, positions, rewards, traces, rng),
                    #[cfg(feature = "learned")]
                    Kind::Learned => $learned(how.limit, positions, rewards, traces, rng),
                }
            }
        }
    };
}

/// The playout methods of [`Game`], which are the light ones.
macro_rules! light_playouts {
    () => {
        #[inline]
        fn playout(&mut self, rng: &mut impl pleach_core::Rng) -> Self::Rewards {
            $crate::TunedPlayouts::LIGHT.run_one(self, rng)
        }

        #[inline]
        fn playouts(
            positions: &mut [Self],
            rewards: &mut [Self::Rewards],
            rng: &mut impl pleach_core::Rng,
        ) {
            $crate::TunedPlayouts::LIGHT.run(positions, rewards, None, rng);
        }

        #[inline]
        fn traced_playouts(
            positions: &mut [Self],
            rewards: &mut [Self::Rewards],
            traces: &mut pleach_core::Traces<'_>,
            rng: &mut impl pleach_core::Rng,
        ) {
            $crate::TunedPlayouts::LIGHT.run(positions, rewards, Some(traces), rng);
        }
    };
}

pub(crate) use {light_in_lanes, light_playouts};
