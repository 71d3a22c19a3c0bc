//! Legal moves and turned discs, on bitboards. Bit `row * 8 + column` is a square.
//!
//! Nothing in lanes is a loop. LLVM moves instructions past a loop before it unrolls it, and regroups them by vector as it does so.
//! Then the vectors of a pair no longer take turns, which costs a fifth of the speed.

use crate::lanes::Lanes;

/// All but the first column and the last.
const INNER: u64 = 0x7e7e_7e7e_7e7e_7e7e;

/// Seven steps of 1, 8, 7 and 9 from square 0. Such a ray may wrap round the board, but no run does.
const ROW: u64 = 0xfe;
const COLUMN: u64 = 0x0101_0101_0101_0100;
const BY_7: u64 = 0x0002_0408_1020_4080;
const BY_9: u64 = 0x8040_2010_0804_0200;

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

    /// The discs that that side's move on the square with this `number` turns. The square must be empty.
    #[inline(always)]
    pub fn turned(self, number: L) -> L {
        let (a, b, c, d) = self.lines;
        let above = run_above(number, ROW, a.down).or(run_above(number, COLUMN, b.down));
        let above = above.or(run_above(number, BY_7, c.down)).or(run_above(number, BY_9, d.down));
        // A borrow goes only upwards, so the runs below are found on the board upside down.
        let flipped = number.xor(L::splat(56));
        let below = run_above(flipped, COLUMN, b.up.swap_bytes())
            .or(run_above(flipped, BY_9, c.up.swap_bytes()))
            .or(run_above(flipped, BY_7, d.up.swap_bytes()));
        // But that leaves a row as it is. There, all below the highest gap is struck out.
        let ray = L::splat(ROW.reverse_bits()).shr_each(number.xor(L::splat(63)));
        let gaps = ray.without(a.up);
        let gaps = gaps.or(gaps.shr(1));
        let gaps = gaps.or(gaps.shr(2));
        above.or(below.swap_bytes()).or(ray.without(gaps.or(gaps.shr(4))))
    }
}

/// The part of `runs` that starts next to the square with this `number`, along its `ray`.
#[inline(always)]
fn run_above<L: Lanes>(number: L, ray: u64, runs: L) -> L {
    let ray = L::splat(ray).shl_each(number);
    ray.without(runs).sub(L::splat(1)).and(ray).and(runs)
}

/// The squares where the side that has `own` can move. It is a loop, so that the compiler can put the four lines in one vector.
#[inline(always)]
pub(super) fn moves(own: u64, opposing: u64) -> u64 {
    let mut beyond = 0;
    for (step, inner) in [1, 8, 7, 9].into_iter().zip([INNER, u64::MAX, INNER, INNER]) {
        let (run, twice) = (opposing & inner, 2 * step);
        let (up, down, pairs) = (run & own << step, run & own >> step, run & run << step);
        let (up, down) = (up | run & up << step, down | run & down >> step);
        let (up, down) = (up | pairs & up << twice, down | pairs >> step & down >> twice);
        let (up, down) = (up | pairs & up << twice, down | pairs >> step & down >> twice);
        beyond |= up << step | down >> step;
    }
    beyond & !(own | opposing)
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
    let along = |ray: u64, run: u64| {
        let up = ray << (number & 63);
        // A carry passes over the run, and stops at the first square that is not in it.
        let end = (run | !up).wrapping_add(1) & up & own;
        let down = ray.reverse_bits() >> (!number & 63);
        let start = 1 << 63 >> (down & !run | 1).leading_zeros() & down & !run & own;
        end.saturating_sub(1) & up | start.wrapping_neg() << 1 & down
    };
    let inner = opposing & INNER;
    let straight = along(ROW, inner) | along(COLUMN, opposing);
    let slanting = along(BY_7, inner) | along(BY_9, inner);
    if number < 64 { straight | slanting } else { 0 }
}
