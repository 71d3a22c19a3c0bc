//! Othello as a network sees it.

use pleach_core::Observe;

use super::Othello;
use crate::observing::{turned, turned_action};

/// The cells of a plane that each row of discs stands for.
static ROWS: [[f32; 8]; 256] = {
    let (mut all, mut index) = ([[0.0; 8]; 256], 0);
    while index < 8 * 256 {
        all[index / 8][index % 8] = ((index / 8) >> (index % 8) & 1) as f32;
        index += 1;
    }
    all
};

/// There are two planes of 8 by 8, with `a1` first: the mover's discs, and the opponent's. An action is
/// `row * 8 + column`, or 64 for a pass. There are 8 symmetries.
impl Observe for Othello {
    fn shape(&self) -> [usize; 3] {
        [2, 8, 8]
    }

    #[inline]
    fn observe(&self, planes: &mut [f32]) {
        let planes = planes[..128].as_chunks_mut::<64>().0;
        for (plane, discs) in planes.iter_mut().zip([self.own, self.opposing]) {
            for (cells, row) in plane.as_chunks_mut().0.iter_mut().zip(discs.to_le_bytes()) {
                *cells = ROWS[usize::from(row)];
            }
        }
    }

    fn actions(&self) -> usize {
        65
    }

    #[inline]
    fn action(&self, mv: Self::Move) -> usize {
        mv.0.into()
    }

    fn symmetries(&self) -> usize {
        8
    }

    fn turned_index(&self, symmetry: usize, index: usize) -> usize {
        turned(8, symmetry, index)
    }

    fn turned_action(&self, symmetry: usize, action: usize) -> usize {
        turned_action(8, symmetry, action)
    }
}
