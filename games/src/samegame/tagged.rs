//! A grid whose blocks have numbers, so that a move can be named by a block wherever that has fallen to.

use pleach_core::{Rng, random_below};

use super::board::{CLEARING_BONUS, worth};
use super::{MAX_COLOURS, MAX_SIZE, Move, SameGame};
use crate::keys::key_of;

/// The cells of a column. At least one at the top is empty, which is also below the next column's first.
const STRIDE: usize = 24;
/// More than the cells, with an empty column at each side.
const CELLS: usize = 1 << 10;
/// More than the number of any block.
const BLOCKS: usize = 1 << 9;

/// A position.
#[derive(Clone)]
pub struct Tagged {
    /// A block's colour times [`BLOCKS`], plus its number; 0 where there is none.
    cells: [u16; (MAX_SIZE + 2) * STRIDE],
    /// The cell of each block; 0 once it is gone.
    places: [u16; MAX_SIZE * MAX_SIZE],
    columns: usize,
    left: [u16; MAX_COLOURS as usize + 1],
    has_penalty: bool,
    pub(super) points: i32,
    /// A hash of the blocks that are gone, which are all that a position depends on.
    pub(super) hash: u64,
}

const _: () = assert!((MAX_SIZE + 2) * STRIDE <= CELLS && MAX_SIZE * MAX_SIZE <= BLOCKS);

impl Tagged {
    /// The same position.
    pub fn of(position: &SameGame) -> Tagged {
        let (has_penalty, points) = (position.has_penalty(), position.points());
        let mut grid = Tagged {
            cells: [0; _],
            places: [0; _],
            columns: 0,
            left: [0; _],
            has_penalty,
            points,
            hash: 0,
        };
        for number in 0..MAX_SIZE * MAX_SIZE {
            let (column, row) = (number / MAX_SIZE, number % MAX_SIZE);
            if let Some(colour) = position.colour(Move { column: column as u8, row: row as u8 }) {
                grid.put(
                    (usize::from(colour) * BLOCKS + number) as u16,
                    (column + 1) * STRIDE + row,
                );
                grid.left[usize::from(colour)] += 1;
                grid.columns = column + 1;
            }
        }
        grid
    }

    /// The blocks that are left of each colour, by its number.
    pub fn left(&self) -> &[u16] {
        &self.left
    }

    /// The score if the game ends here, and the blocks that are left.
    #[inline(always)]
    pub(super) fn end(&self) -> (i32, u16) {
        let blocks = self.left.iter().sum();
        let penalty: i32 =
            self.left.iter().filter(|&&left| left > 0).map(|&left| worth(left)).sum();
        let extra =
            if blocks == 0 { CLEARING_BONUS } else { -penalty * i32::from(self.has_penalty) };
        (self.points + extra, blocks)
    }

    #[inline(always)]
    pub(super) fn colour(&self, cell: usize) -> u8 {
        (usize::from(self.cells[cell]) / BLOCKS) as u8
    }

    #[inline(always)]
    pub(super) fn block(&self, cell: usize) -> u16 {
        self.cells[cell] % BLOCKS as u16
    }

    /// Where a `block` is, unless it is gone.
    #[inline(always)]
    pub(super) fn cell(&self, block: u16) -> Option<usize> {
        Some(self.places[usize::from(block)].into()).filter(|&cell| cell != 0)
    }

    /// The move on a `cell`.
    pub(super) fn named(cell: usize) -> Move {
        Move { column: (cell / STRIDE - 1) as u8, row: (cell % STRIDE) as u8 }
    }

    /// Whether the block on a `cell` touches another of its colour.
    #[inline(always)]
    pub(super) fn can_go(&self, cell: usize) -> bool {
        beside(cell)
            .into_iter()
            .fold(false, |any, near| any | (self.colour(near) == self.colour(cell)))
    }

    /// The cell of a random move. It is of the colour that is `held` only if there is no other.
    #[inline(always)]
    pub(super) fn random_move(&self, held: u8, rng: &mut impl Rng) -> Option<usize> {
        let (mut moves, mut count, mut last) = ([0; BLOCKS], 0, 0);
        for bottom in (1..=self.columns).map(|column| column * STRIDE) {
            for cell in (bottom..).take_while(|&cell| self.cells[cell] != 0) {
                let colour = self.colour(cell);
                let is_move =
                    (self.colour(cell + 1) == colour) | (self.colour(cell + STRIDE) == colour);
                moves[count % BLOCKS] = cell as u16;
                count += usize::from(is_move & (colour != held));
                last = if is_move { cell } else { last };
            }
        }
        let cell = if count > 0 {
            moves[random_below(count as u32, rng) as usize % BLOCKS].into()
        } else {
            last
        };
        (cell != 0).then_some(cell)
    }

    /// Removes the group on a `cell`, and returns its size.
    #[inline(always)]
    pub(super) fn play(&mut self, cell: usize) -> u16 {
        let (colour, mut group) = (self.colour(cell), heapless::Vec::<u16, BLOCKS>::new());
        let (mut done, mut columns) = (0, 0u32);
        self.lift(cell, &mut group);
        while let Some(cell) = group.get(done).map(|&cell| usize::from(cell)) {
            (done, columns) = (done + 1, columns | 1 << (cell / STRIDE));
            for near in beside(cell) {
                if self.colour(near) == colour {
                    self.lift(near, &mut group);
                }
            }
        }
        // From the right, so that closing a column moves none that is still to be done.
        while let Some(column) = columns.checked_ilog2() {
            columns ^= 1 << column;
            self.settle(column as usize);
        }
        self.left[usize::from(colour)] -= done as u16;
        self.points += worth(done as u16);
        done as u16
    }

    #[inline(always)]
    fn lift(&mut self, cell: usize, group: &mut heapless::Vec<u16, BLOCKS>) {
        let block = self.block(cell);
        (self.places[usize::from(block)], self.cells[cell]) = (0, 0);
        self.hash ^= key_of([block.into()]);
        group.push(cell as u16).ok();
    }

    #[inline(always)]
    fn put(&mut self, block: u16, cell: usize) {
        (self.cells[cell], self.places[usize::from(block) % BLOCKS]) = (block, cell as u16);
    }

    /// Lets the blocks of a `column` fall, and closes it if it has none.
    #[inline(always)]
    fn settle(&mut self, column: usize) {
        let (bottom, mut top) = (column * STRIDE, column * STRIDE);
        let mut filled = (0..STRIDE).fold(0u32, |rows, row| {
            rows | u32::from(self.cells[bottom..][..STRIDE][row] != 0) << row
        });
        // Those under the first gap stay.
        top += filled.trailing_ones() as usize;
        filled &= filled + 1;
        while filled != 0 {
            let block = core::mem::take(&mut self.cells[bottom + filled.trailing_zeros() as usize]);
            self.put(block, top);
            (top, filled) = (top + 1, filled & (filled - 1));
        }
        if top == bottom {
            self.cells.copy_within(bottom + STRIDE..(self.columns + 2) * STRIDE, bottom);
            self.places
                .iter_mut()
                .for_each(|place| *place -= u16::from(*place > bottom as u16) * STRIDE as u16);
            self.columns -= 1;
        }
    }
}

#[inline(always)]
fn beside(cell: usize) -> [usize; 4] {
    [cell + 1, cell - 1, cell + STRIDE, cell - STRIDE]
}
