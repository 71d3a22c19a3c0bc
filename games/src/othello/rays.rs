//! Legal moves and turned discs, on bitboards. Bit `row * 8 + column` is a square.
//!
//! Nothing here is a loop, for the reason that `nth_bit` gives.

use crate::lanes::Lanes;

/// All but the first column and the last.
const INNER: u64 = 0x7e7e_7e7e_7e7e_7e7e;

/// The runs of `opposing` discs that start next to some squares, along one line, in both directions.
#[derive(Clone, Copy)]
struct Runs<L, const STEP: u32> {
    up: L,
    down: L,
}

impl<L: Lanes, const STEP: u32> Runs<L, STEP> {
    #[inline(always)]
    fn new(from: L, opposing: L) -> Self {
        // A run that is not vertical ends before the side of the board, so it cannot wrap round.
        let inner = if STEP == 8 { opposing } else { opposing.and(L::splat(INNER)) };
        let (first_up, first_down) = (inner.and(from.shl(STEP)), inner.and(from.shr(STEP)));
        // After two discs, the other four of the longest run are taken two at a time.
        let pairs = inner.and(inner.shl(STEP));
        let up = if STEP == 1 {
            // A carry clears the whole run.
            inner.without(inner.add(first_up))
        } else {
            let up = first_up.or(inner.and(first_up.shl(STEP)));
            let up = up.or(pairs.and(up.shl(2 * STEP)));
            up.or(pairs.and(up.shl(2 * STEP)))
        };
        let down = first_down.or(inner.and(first_down.shr(STEP)));
        let down = down.or(pairs.shr(STEP).and(down.shr(2 * STEP)));
        Runs { up, down: down.or(pairs.shr(STEP).and(down.shr(2 * STEP))) }
    }

    /// The squares one step on from the runs' discs.
    #[inline(always)]
    fn beyond(self) -> L {
        self.up.shl(STEP).or(self.down.shr(STEP))
    }

    /// The runs that also start next to `square`, at their other end.
    #[inline(always)]
    fn met_by(self, square: L, opposing: L) -> L {
        let back = Self::new(square, opposing);
        self.up.and(back.down).or(self.down.and(back.up))
    }
}

/// The runs along all four lines.
#[derive(Clone, Copy)]
pub(super) struct Rays<L> {
    from: L,
    opposing: L,
    lines: (Runs<L, 1>, Runs<L, 8>, Runs<L, 7>, Runs<L, 9>),
}

impl<L: Lanes> Rays<L> {
    #[inline(always)]
    pub fn new(from: L, opposing: L) -> Self {
        let lines = (
            Runs::new(from, opposing),
            Runs::new(from, opposing),
            Runs::new(from, opposing),
            Runs::new(from, opposing),
        );
        Rays { from, opposing, lines }
    }

    /// The squares where the side whose discs the rays start from can move.
    #[inline(always)]
    pub fn moves(self) -> L {
        let (a, b, c, d) = self.lines;
        a.beyond().or(b.beyond()).or(c.beyond()).or(d.beyond()).without(self.from.or(self.opposing))
    }

    /// The discs that that side's move on `square` turns.
    #[inline(always)]
    pub fn turned(self, square: L) -> L {
        let Rays { lines: (a, b, c, d), opposing, .. } = self;
        let straight = a.met_by(square, opposing).or(b.met_by(square, opposing));
        straight.or(c.met_by(square, opposing)).or(d.met_by(square, opposing))
    }
}

/// The squares where the side that has `own` can move.
#[inline(always)]
pub(super) fn moves(own: u64, opposing: u64) -> u64 {
    Rays::new(own, opposing).moves()
}

/// Whether the side that has `own` can turn a single disc. It nearly always can, and this is a quarter of the work of
/// finding its [`moves`].
#[inline(always)]
pub(super) fn has_a_short_move(own: u64, opposing: u64) -> bool {
    let (empty, inner) = (!(own | opposing), opposing & INNER);
    let along = |step: u32, between: u64| {
        between & (own << step & empty >> step | own >> step & empty << step)
    };
    along(1, inner) | along(7, inner) | along(8, opposing) | along(9, inner) != 0
}

/// The discs that a move on the square with this `number` turns; none for 64, which is a pass.
#[inline(always)]
pub(super) fn turned(number: u32, own: u64, opposing: u64) -> u64 {
    // Each ray is up to seven steps from the square. It may wrap round, but no run does.
    let along = |ray: u64, run: u64| {
        let up = ray << (number & 63);
        // A carry passes over the run, and stops at the first square that is not in it.
        let end = (run | !up).wrapping_add(1) & up & own;
        let down = ray.reverse_bits() >> (!number & 63);
        let start = 1 << 63 >> (down & !run | 1).leading_zeros() & down & !run & own;
        end.saturating_sub(1) & up | start.wrapping_neg() << 1 & down
    };
    let inner = opposing & INNER;
    let straight = along(0xfe, inner) | along(0x0101_0101_0101_0100, opposing);
    let slanting = along(0x0002_0408_1020_4080, inner) | along(0x8040_2010_0804_0200, inner);
    if number < 64 { straight | slanting } else { 0 }
}
