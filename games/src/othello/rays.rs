//! Legal moves and turned discs, on bitboards. Bit `row * 8 + column` is a square.

use crate::lanes::Lanes;

/// The runs of `opposing` discs that start next to `from`, along one line, in both directions.
#[inline(always)]
fn runs<L: Lanes>(from: L, opposing: L, step: u32) -> (L, L) {
    // A run that is not vertical ends before the side of the board, so it cannot wrap round.
    let inner = if step == 8 { opposing } else { opposing.and(L::splat(0x7e7e_7e7e_7e7e_7e7e)) };
    let (mut up, mut down) = (inner.and(from.shl(step)), inner.and(from.shr(step)));
    (up, down) = (up.or(inner.and(up.shl(step))), down.or(inner.and(down.shr(step))));
    // The other four discs of the longest run are taken two at a time. As in `nth_bit`, a loop would be slower.
    let pairs = inner.and(inner.shl(step));
    up = up.or(pairs.and(up.shl(2 * step)));
    down = down.or(pairs.shr(step).and(down.shr(2 * step)));
    up = up.or(pairs.and(up.shl(2 * step)));
    down = down.or(pairs.shr(step).and(down.shr(2 * step)));
    (up, down)
}

/// The squares where the side that has `own` can move.
#[inline(always)]
pub(super) fn moves<L: Lanes>(own: L, opposing: L) -> L {
    #[inline(always)]
    fn along<L: Lanes>(own: L, opposing: L, step: u32) -> L {
        let (up, down) = runs(own, opposing, step);
        up.shl(step).or(down.shr(step))
    }
    let straight = along(own, opposing, 1).or(along(own, opposing, 8));
    straight.or(along(own, opposing, 7)).or(along(own, opposing, 9)).without(own.or(opposing))
}

/// The discs that a move on `square` turns.
#[inline(always)]
pub(super) fn turned<L: Lanes>(square: L, own: L, opposing: L) -> L {
    #[inline(always)]
    fn along<L: Lanes>(square: L, own: L, opposing: L, step: u32) -> L {
        let (up, down) = runs(square, opposing, step);
        let up = up.and(up.shl(step).and(own).where_nonzero());
        up.or(down.and(down.shr(step).and(own).where_nonzero()))
    }
    let straight = along(square, own, opposing, 1).or(along(square, own, opposing, 8));
    straight.or(along(square, own, opposing, 7)).or(along(square, own, opposing, 9))
}
