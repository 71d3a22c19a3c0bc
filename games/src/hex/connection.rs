//! Whether stones join north to south, with no branches and no search.
//!
//! Give every cell the colour that most of three have: itself, its eastern neighbour and its
//! southern one. A chain survives that step, one cell nearer the north-west, and no new chain
//! appears. Beyond the east edge all is white, and beyond the south edge all is black. After
//! `2 * (size - 1)` steps the corner `a1` has the winner's colour. This is the reduction of the
//! game of Y, in which Hex is a special position.

use core::array;

use super::{MAX_SIZE, MIN_SIZE, WORDS};
use crate::lanes::Lanes;

/// On a host, the code is compiled once for each number of words. On bare metal flash is dearer than
/// time, so there is one version, which has room for the largest board and loops over what it uses.
pub(super) const ONE_VERSION: bool = cfg!(target_os = "none");

/// The cells that have an eastern neighbour.
const fn inner(size: usize) -> [u64; WORDS] {
    let (mut mask, mut cell, mut column) = ([0; WORDS], 0, 1);
    while cell < size * size {
        mask[cell / 64] |= ((column < size) as u64) << (cell % 64);
        (cell, column) = (cell + 1, if column < size { column + 1 } else { 1 });
    }
    mask
}

/// Those of each size, for a host.
static INNER: [[u64; WORDS]; MAX_SIZE + 1 - MIN_SIZE] = {
    let (mut masks, mut size) = ([[0; WORDS]; _], MIN_SIZE);
    while size <= MAX_SIZE {
        masks[size - MIN_SIZE] = inner(size);
        size += 1;
    }
    masks
};

/// The masks of a board of this size.
#[derive(Clone, Copy)]
pub(super) struct Shape(pub u8);

impl Shape {
    #[inline(always)]
    pub fn area(self) -> u32 {
        u32::from(self.0).pow(2)
    }

    /// The words that the cells reach into.
    #[inline(always)]
    pub fn words(self) -> usize {
        self.area().div_ceil(64) as usize
    }

    /// The words to work on in arrays of `N`, which have room for the board.
    #[inline(always)]
    pub fn words_in<const N: usize>(self) -> usize {
        if ONE_VERSION { self.words().min(N) } else { N }
    }

    /// One word of the mask of all cells.
    #[inline]
    pub fn cells(self, word: usize) -> u64 {
        first_cells(self.area(), word)
    }

    /// Whether the stones of one board join north to south.
    #[inline(always)]
    pub fn joins(self, stones: [u64; WORDS]) -> bool {
        1 == match self.words() {
            ..=2 if !ONE_VERSION => self.joins_north_to_south([stones[0], stones[1]]),
            _ => self.joins_north_to_south(stones),
        }
    }

    /// Bit `i` says whether the stones of lane `i` join north to south. They must lie on the board.
    #[inline(always)]
    pub fn joins_north_to_south<L: Lanes, const N: usize>(self, mut stones: [L; N]) -> u32 {
        let (size, side) = (u32::from(self.0), usize::from(self.0));
        let inner = if ONE_VERSION { &inner(side) } else { &INNER[side - MIN_SIZE] };
        let last_row: [u64; N] =
            array::from_fn(|word| self.cells(word) & !first_cells(self.area() - size, word));
        for _ in 0..2 * (size - 1) {
            for word in 0..self.words_in::<N>() {
                let (own, next) = (stones[word], *stones.get(word + 1).unwrap_or(&L::splat(0)));
                let east = own.shr_from(next, 1).and(L::splat(inner[word]));
                let south = own.shr_from(next, size).or(L::splat(last_row[word]));
                stones[word] = own.majority(east, south);
            }
        }
        stones[0].shl(63).top_bits()
    }
}

/// One word of the mask of the first `count` cells.
#[inline]
fn first_cells(count: u32, word: usize) -> u64 {
    !u64::MAX.unbounded_shl(count.saturating_sub(64 * word as u32))
}
