//! Playouts across SIMD lanes, for the games that have them.

use pleach_core::{InstructionSet, Traces};

use crate::Colour;
use crate::lanes::{self, Kernel, Lanes, SeedSource};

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
