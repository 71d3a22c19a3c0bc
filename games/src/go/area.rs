//! Sets of vertices in the one layout that serves every size, for questions that are seldom asked.

use super::bits::{Bits, WORDS};
use super::{Go, Move};

pub(super) type Area = Bits<u64, WORDS>;

impl Area {
    pub const NOWHERE: Area = Bits([0; WORDS]);

    pub fn meets(self, other: Area) -> bool {
        !(self & other).is_empty()
    }

    /// The connected parts.
    pub fn parts(mut self) -> impl Iterator<Item = Area> {
        core::iter::from_fn(move || {
            let word = self.0.iter().position(|&word| word != 0)?;
            let mut first = Area::NOWHERE;
            first.0[word] = 1 << self.0[word].trailing_zeros();
            let part = first.spread(self);
            self = self - part;
            Some(part)
        })
    }

    /// The vertex of a move; nowhere for a pass, or a vertex off a board of this size.
    pub fn at(mv: Move, size: u8) -> Area {
        if mv.column.max(mv.row) < size { Area::of(mv) } else { Area::NOWHERE }
    }
}

/// The empty vertices that only Black's `stones` reach, and those that only White's do.
pub(super) fn surrounded(board: Area, stones: [Area; 2]) -> [Area; 2] {
    let empty = board - (stones[0] | stones[1]);
    let [black, white] = stones.map(|side| side.spread(empty) & empty);
    [black - white, white - black]
}

impl Go {
    /// Black's stones, and White's.
    pub(super) fn areas(&self) -> [Area; 2] {
        let (size, mut stones) = (self.state.size, [Area::NOWHERE; 2]);
        Area::board(size).for_each(size, |vertex| {
            if let Some(colour) = self.stone(vertex.column, vertex.row) {
                stones[colour as usize] |= Area::of(vertex);
            }
        });
        stones
    }

    /// The stones of the chain on a vertex, and its liberties.
    fn chain_at(&self, vertex: Move) -> [Area; 2] {
        let ([black, white], at) = (self.areas(), Area::at(vertex, self.state.size));
        let chain = (at & black).spread(black) | (at & white).spread(white);
        [chain, (chain.neighbours() & Area::board(self.state.size)) - (black | white)]
    }

    /// Calls `each` for every stone of the chain on a vertex, from `a1` along each row.
    pub fn chain(&self, vertex: Move, each: impl FnMut(Move)) {
        self.chain_at(vertex)[0].for_each(self.state.size, each);
    }

    /// Calls `each` for every liberty of the chain on a vertex, from `a1` along each row.
    pub fn liberties(&self, vertex: Move, each: impl FnMut(Move)) {
        self.chain_at(vertex)[1].for_each(self.state.size, each);
    }
}

impl core::ops::BitOrAssign for Area {
    fn bitor_assign(&mut self, other: Area) {
        *self = *self | other;
    }
}
