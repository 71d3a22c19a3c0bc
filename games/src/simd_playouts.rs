//! Playouts across SIMD lanes, for the games that have them.

use core::convert::Infallible;
use core::task::Poll;

use pleach_core::{Evaluator, Game, InstructionSet, Leaves, Rng, Traces};

use crate::Colour;
use crate::lanes::{self, Kernel, Lanes, SeedSource};

/// A game whose playouts run across SIMD lanes: Hex, Othello or Go.
pub trait SimdGame: Game<Rewards = [f32; 2]> {
    /// Plays each position out once, into the reward of the same index, on the widest instruction
    /// set up to `limit` that the processor has. The results are the same with each.
    #[inline]
    fn playouts_up_to(
        limit: InstructionSet,
        positions: &[Self],
        rewards: &mut [[f32; 2]],
        rng: &mut impl Rng,
    ) {
        Self::traced_playouts_up_to(limit, positions, rewards, None, rng);
    }

    /// The same playouts, which record who ends up with each cell, or who played there.
    fn traced_playouts_up_to(
        limit: InstructionSet,
        positions: &[Self],
        rewards: &mut [[f32; 2]],
        traces: Option<&mut Traces<'_>>,
        rng: &mut impl Rng,
    );
}

/// An evaluator that holds a game's own playouts to an instruction set, to measure or test it.
#[derive(Clone, Copy, Debug)]
pub struct SimdPlayouts(pub InstructionSet);

impl<G: SimdGame> Evaluator<G> for SimdPlayouts {
    type Error = Infallible;

    #[inline]
    fn submit(
        &mut self,
        leaves: Leaves<'_, G>,
        rng: &mut impl Rng,
    ) -> Result<Poll<()>, Infallible> {
        let (positions, rewards, mut traces) = leaves.into_traced_parts();
        G::traced_playouts_up_to(self.0, positions, rewards, traces.as_mut(), rng);
        Ok(Poll::Ready(()))
    }
}

/// Takes the index of a position, a side, and a bitboard of the numbers of that side's moves.
pub(crate) type Recorder<'a> = Option<&'a mut dyn FnMut(usize, Colour, &[u64])>;

/// How one game's light or heavy playouts run on any lanes.
pub(crate) trait InLanes<const HEAVY: bool = false>: Sized {
    /// See [`Kernel::SERIAL`].
    const SERIAL: bool;
    /// With fewer playouts than this, one lane is faster than vectors that are nearly empty.
    const FEWEST: usize;

    /// Positions that share a vector must agree in this.
    fn shape(&self) -> u8;

    /// Plays out at least one position, all of one shape. It must be inlined.
    fn play_out<L: Lanes>(
        positions: &[Self],
        rewards: &mut [[f32; 2]],
        record: Recorder<'_>,
        rng: &mut dyn SeedSource,
    );
}

pub(crate) fn run<G: InLanes<HEAVY>, const HEAVY: bool>(
    limit: InstructionSet,
    positions: &[G],
    rewards: &mut [[f32; 2]],
    mut traces: Option<&mut Traces<'_>>,
    rng: &mut dyn SeedSource,
) {
    struct Job<'a, G, const HEAVY: bool>(
        &'a [G],
        &'a mut [[f32; 2]],
        Recorder<'a>,
        &'a mut dyn SeedSource,
    );

    impl<G: InLanes<HEAVY>, const HEAVY: bool> Kernel for Job<'_, G, HEAVY> {
        const SERIAL: bool = G::SERIAL;

        #[inline(always)]
        fn run<L: Lanes>(self) {
            G::play_out::<L>(self.0, self.1, self.2, self.3);
        }
    }

    let mut first = 0;
    for positions in positions.chunk_by(|a, b| a.shape() == b.shape()) {
        let rewards = &mut rewards[first..][..positions.len()];
        let limit = if positions.len() < G::FEWEST { InstructionSet::Portable } else { limit };
        let mut record = traces.as_deref_mut().map(|traces| {
            move |index: usize, side: Colour, moves: &[u64]| {
                traces.record_all(first + index, side as u8, moves.iter().copied());
            }
        });
        let record = record.as_mut().map(|record| record as _);
        lanes::dispatch(limit, Job::<G, HEAVY>(positions, rewards, record, &mut *rng));
        first += positions.len();
    }
}

/// Implements [`SimdGame`] for a game that is [`InLanes`].
macro_rules! simd_game {
    ($game:ty) => {
        impl $crate::SimdGame for $game {
            #[inline]
            fn traced_playouts_up_to(
                limit: pleach_core::InstructionSet,
                positions: &[Self],
                rewards: &mut [[f32; 2]],
                traces: Option<&mut pleach_core::Traces<'_>>,
                rng: &mut impl pleach_core::Rng,
            ) {
                // Not generic, so it is compiled once, in this crate.
                #[inline(never)]
                fn run(
                    limit: pleach_core::InstructionSet,
                    positions: &[$game],
                    rewards: &mut [[f32; 2]],
                    traces: Option<&mut pleach_core::Traces<'_>>,
                    rng: &mut dyn $crate::lanes::SeedSource,
                ) {
                    $crate::simd_playouts::run::<_, false>(limit, positions, rewards, traces, rng);
                }
                run(limit, positions, rewards, traces, rng);
            }
        }
    };
}

/// The playout methods of [`Game`], for a game that is [`InLanes`].
macro_rules! playouts_in_lanes {
    () => {
        #[inline]
        fn playout(&mut self, rng: &mut impl pleach_core::Rng) -> [f32; 2] {
            let mut rewards = [[0.0; 2]];
            Self::playouts(core::slice::from_mut(self), &mut rewards, rng);
            rewards[0]
        }

        #[inline]
        fn playouts(
            positions: &mut [Self],
            rewards: &mut [[f32; 2]],
            rng: &mut impl pleach_core::Rng,
        ) {
            let limit = pleach_core::InstructionSet::WIDEST;
            $crate::SimdGame::playouts_up_to(limit, positions, rewards, rng);
        }

        #[inline]
        fn traced_playouts(
            positions: &mut [Self],
            rewards: &mut [[f32; 2]],
            traces: &mut pleach_core::Traces<'_>,
            rng: &mut impl pleach_core::Rng,
        ) {
            let limit = pleach_core::InstructionSet::WIDEST;
            $crate::SimdGame::traced_playouts_up_to(limit, positions, rewards, Some(traces), rng);
        }
    };
}

pub(crate) use {playouts_in_lanes, simd_game};
