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
    /// All ones in the lanes where the stone would have a liberty.
    pub lives: L,
}

impl<L: Lanes, const N: usize> Stones<L, N> {
    #[inline(always)]
    pub fn empty(&self) -> Bits<L, N> {
        self.board - (self.own | self.opposing)
    }

    /// The effect of a stone on an empty vertex. A lane with no vertex captures nothing, and does not live.
    #[inline(always)]
    pub fn effect(&self, stone: Bits<L, N>) -> Effect<L, N> {
        let (around, empty) = (stone.neighbours(), self.empty() - stone);
        let breathing = empty.neighbours();
        let (mut is_open, mut breathes) = (L::splat(0), L::splat(0));
        let seeds = Bits::from_fn(
            #[inline(always)]
            |w| {
                let (room, own) = (around.0[w].and(empty.0[w]), around.0[w].and(self.own.0[w]));
                is_open = is_open.or(room.or(own));
                breathes = breathes.or(room.or(own.and(breathing.0[w])));
                around.0[w].and(self.opposing.0[w])
            },
        );
        let captured = without_liberties(seeds, self.opposing, breathing);
        let is_open = is_open.where_nonzero();
        let mut lives = breathes.or(captured.folded()).where_nonzero();
        let in_doubt = is_open.without(lives);
        if !in_doubt.is_zero() {
            let smothered = without_liberties(stone.only(in_doubt), self.own | stone, breathing);
            lives = lives.or(in_doubt.without(smothered.any()));
        }
        let ko = captured.only(captured.at_most_one().without(is_open));
        Effect { captured, ko, lives }
    }

    /// The mover's eyes: empty vertices that have only its stones beside them, and that the opponent
    /// has not made false by holding two of the diagonals, or one at the edge.
    #[inline(always)]
    pub fn eyes(&self, edge: Bits<L, N>) -> Bits<L, N> {
        let (empty, others) = (self.empty(), self.board - self.own);
        let (left, right) = (self.opposing.left(), self.opposing.right());
        let (one, both) = (left | right, left & right);
        Bits::from_fn(
            #[inline(always)]
            |w| {
                let is_false = one
                    .up_in(w)
                    .majority(one.down_in(w), edge.0[w])
                    .or(both.up_in(w))
                    .or(both.down_in(w));
                empty.0[w].without(others.neighbours_in(w).or(is_false))
            },
        )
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
    alive.grow::<true>(&stones);
    alive.grow::<false>(&stones);
    let mut doubtful = (seeds & stones) - alive;
    while !doubtful.is_empty() {
        let before = doubtful;
        doubtful.grow::<true>(&stones);
        if (doubtful - before).is_empty() {
            break;
        }
        alive.grow::<true>(&stones);
        alive.grow::<false>(&stones);
        doubtful = doubtful - alive;
        doubtful = doubtful.only((doubtful & seeds).any());
    }
    doubtful
}
