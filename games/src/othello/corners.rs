//! The corners, which can never be turned, and the squares that give them away.

use crate::lanes::Lanes;

pub(super) const CORNERS: u64 = 0x8100_0000_0000_0081;
const DIAGONAL: u64 = 0x0042_0000_0000_4200;
const ALONG_ROWS: u64 = 0x4200_0000_0000_0042;

/// The squares that touch an empty corner: diagonally, and along an edge.
#[inline(always)]
pub(super) fn next_to_empty<L: Lanes>(discs: L) -> (L, L) {
    let empty = L::splat(CORNERS).without(discs);
    let along_rows = empty.shl(1).or(empty.shr(1)).and(L::splat(ALONG_ROWS));
    let diagonal = along_rows.shl(8).or(along_rows.shr(8)).and(L::splat(DIAGONAL));
    (diagonal, along_rows.or(empty.shl(8)).or(empty.shr(8)))
}
