//! SameGame as a network sees it.

use core::cmp::Reverse;

use pleach_core::Observe;

use super::{MAX_COLOURS, Move, SameGame};

/// There is a plane for each of the 9 colours, with the bottom left first. An action is a block of a plane.
///
/// The commonest colour comes first, and among equals the one that has the first block. So the names of the colours do not
/// matter, and the last planes are empty if there are fewer. No other symmetry is left, since columns close to the left.
impl Observe for SameGame {
    fn shape(&self) -> [usize; 3] {
        let (width, height) = self.size();
        [MAX_COLOURS.into(), height, width]
    }

    fn observe(&self, planes: &mut [f32]) {
        let ((width, height), cells) = (self.size(), self.actions());
        let block = move |row| (0..width as u8).map(move |column| Move { column, row });
        let blocks = (0..height as u8).flat_map(block).enumerate();
        let blocks =
            blocks.filter_map(|(cell, block)| Some((cell, usize::from(self.colour(block)?) - 1)));
        let mut order = self.left.map(|blocks| (Reverse(blocks), cells));
        blocks.clone().for_each(|(cell, colour)| order[colour].1 = order[colour].1.min(cell));
        let places = order.map(|own| order.iter().filter(|&&other| other < own).count());
        blocks.for_each(|(cell, colour)| planes[places[colour] * cells + cell] = 1.0);
    }

    fn actions(&self) -> usize {
        self.size().0 * self.size().1
    }

    #[inline]
    fn action(&self, block: Move) -> usize {
        usize::from(block.row) * self.size().0 + usize::from(block.column)
    }
}
