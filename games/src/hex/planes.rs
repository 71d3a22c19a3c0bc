//! Hex as a network sees it.

use pleach_core::Observe;

use super::{Hex, Move};
use crate::Colour;
use crate::observing::{turned, turned_action};

/// Among those of a square, the symmetries that keep each side's edges and each cell's neighbours.
const SYMMETRIES: [usize; 2] = [0, 3];

/// The mover always joins the first row to the last: for White, rows and columns are exchanged.
///
/// There are three planes, with `a1` first: the mover's stones, the opponent's, and ones while a swap may yet be played. An
/// action is a cell of a plane, or the number after those for the swap. Symmetry 1 is a half turn.
impl Observe for Hex {
    fn shape(&self) -> [usize; 3] {
        [3, self.size(), self.size()]
    }

    fn observe(&self, planes: &mut [f32]) {
        let (cells, sides) = (self.size().pow(2), [self.mover, self.mover.opponent()]);
        for (plane, side) in planes.chunks_mut(cells).zip(sides) {
            for row in 0..self.size {
                let mut columns = self.columns(row, |word| self.stones[side as usize][word]);
                while columns != 0 {
                    plane[self.action(Move::at(columns.trailing_zeros() as u8, row))] = 1.0;
                    columns &= columns - 1;
                }
            }
        }
        if self.swap_is_to_come() {
            planes[2 * cells..].fill(1.0);
        }
    }

    fn actions(&self) -> usize {
        self.size().pow(2) + 1
    }

    #[inline]
    fn action(&self, mv: Move) -> usize {
        match mv.cell() {
            Some((column, row)) if self.mover == Colour::Black => self.cell(column, row),
            Some((column, row)) => self.cell(row, column),
            None => self.size().pow(2),
        }
    }

    fn symmetries(&self) -> usize {
        SYMMETRIES.len()
    }

    fn turned_index(&self, symmetry: usize, index: usize) -> usize {
        turned(self.size(), SYMMETRIES[symmetry], index)
    }

    fn turned_action(&self, symmetry: usize, action: usize) -> usize {
        turned_action(self.size(), SYMMETRIES[symmetry], action)
    }
}
