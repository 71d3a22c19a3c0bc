//! Captures, suicide, ko and area, on bitboards. The tree and the playouts share them.

use super::bits::Bits;
use crate::lanes::Lanes;

/// The stones of a position, seen by the side to move.
#[derive(Clone, Copy)]
pub(super) struct Stones<L, const N: usize> {
    pub board: Bits<L, N>,
    pub own: Bits<L, N>,
    pub opposing: Bits<L, N>,
}

/// What a stone would do.
pub(super) struct Effect<L, const N: usize> {
    pub captured: Bits<L, N>,
    /// The vertex where the opponent may not take straight back.
    pub ko: Bits<L, N>,
    /// All ones in the lanes where the stone would have no liberty.
    pub suicide: L,
}

impl<L: Lanes, const N: usize> Stones<L, N> {
    #[inline(always)]
    pub fn empty(&self) -> Bits<L, N> {
        self.board - (self.own | self.opposing)
    }

    /// The effect of a stone on an empty vertex. A lane with no vertex has none.
    #[inline(always)]
    pub fn effect(&self, stone: Bits<L, N>) -> Effect<L, N> {
        let (around, empty) = (stone.neighbours(), self.empty() - stone);
        let breathing = empty.neighbours();
        let captured = without_liberties(around, self.opposing, breathing);
        let captures = captured.any();
        let suicide = without_liberties(stone.unless(captures), self.own | stone, breathing).any();
        let mut ko = captured.unless(((around & self.board) - self.opposing).any());
        if !ko.is_empty() {
            ko = ko.unless(ko.count().shr(1).where_nonzero());
        }
        Effect { captured, ko, suicide }
    }

    /// The mover's eyes: empty vertices that have only its stones beside them, and that the opponent
    /// has not made false by holding two of the diagonals, or one at the edge.
    #[inline(always)]
    pub fn eyes(&self, edge: Bits<L, N>) -> Bits<L, N> {
        let (left, right) = (self.opposing.left(), self.opposing.right());
        let (one, both) = (left | right, left & right);
        let (below, above) = (one.up(), one.down());
        let false_eyes = both.up() | both.down() | (below & above) | (edge & (below | above));
        self.empty() - ((self.board - self.own).neighbours() | false_eyes)
    }

    /// The mover's area less the opponent's, as a signed number.
    #[inline(always)]
    pub fn lead(&self) -> L {
        // A region that both sides reach counts for both, and so for neither.
        let [own, opposing] = self.reaches();
        own.count().sub(opposing.count())
    }

    /// For the mover and the opponent: the stones, and the empty regions that touch them.
    #[inline(always)]
    pub fn reaches(&self) -> [Bits<L, N>; 2] {
        let (empty, mut own, mut opposing) = (self.empty(), self.own, self.opposing);
        loop {
            let more_own = (own.neighbours() & empty) - own;
            let more_opposing = (opposing.neighbours() & empty) - opposing;
            if (more_own | more_opposing).is_empty() {
                return [own, opposing];
            }
            (own, opposing) = (own | more_own, opposing | more_opposing);
        }
    }
}

/// The chains of `stones` that hold one of `seeds` and have no liberty. `breathing` is the vertices
/// next to an empty one.
///
/// Life spreads from the liberties, and doubt from the seeds. It ends when life has reached every
/// seed, or doubt has filled its chains and met no life. That takes a few steps, where filling whole
/// chains would take dozens.
#[inline(always)]
fn without_liberties<L: Lanes, const N: usize>(
    seeds: Bits<L, N>,
    stones: Bits<L, N>,
    breathing: Bits<L, N>,
) -> Bits<L, N> {
    let mut alive = breathing & stones;
    let mut doubtful = (seeds & stones) - alive;
    while !doubtful.is_empty() {
        let spread = (doubtful.neighbours() & stones) - doubtful;
        if spread.is_empty() {
            break;
        }
        alive = alive | (alive.neighbours() & stones);
        doubtful = (doubtful | spread) - alive;
        doubtful = doubtful.only((doubtful & seeds).any());
    }
    doubtful
}
