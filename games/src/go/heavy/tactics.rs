//! Questions about liberties.

use super::field::Field;
use super::set::{List, Set};
use super::{EDGE, EMPTY, Stone, other};

impl<const N: usize> Field<N> {
    /// Whether the mover may play on an empty point.
    #[inline(always)]
    pub fn is_legal(&self, point: usize) -> bool {
        let gives_breath = |near: usize| {
            self.has_stone(near)
                && (self.stone(near) == self.mover) == (self.liberty_count(near) > 1)
        };
        point != self.ko
            && (self.ring(point).beside(EMPTY) > 0
                || self.beside(point).into_iter().any(gives_breath))
    }

    /// The liberties that `stone` would have on an empty point. A captured chain counts as one for
    /// each side on which it touches the point, and one more if it is not a single stone.
    #[inline]
    pub fn liberties_after(&self, point: usize, stone: Stone) -> u16 {
        let (mut liberties, mut more) = (Set::<N>::NONE, false);
        for near in self.beside(point) {
            match self.stone(near) {
                EMPTY => drop(liberties.insert(near)),
                EDGE => (),
                same if same == stone => liberties |= self.liberties(near),
                _ if self.liberty_count(near) == 1 => {
                    liberties.insert(near);
                    more |= self.length(near) > 1;
                }
                _ => (),
            }
        }
        liberties.remove(point);
        liberties.size() + u16::from(more)
    }

    /// Whether the mover's stone on an empty point would have more than one liberty.
    #[inline(always)]
    pub fn is_safe(&self, point: usize) -> bool {
        point != self.ko
            && (self.ring(point).beside(EMPTY) > 1 || self.liberties_after(point, self.mover) > 1)
    }

    /// The stones that the mover would capture on an empty point, counted from each side.
    #[inline]
    pub fn captures(&self, point: usize) -> u16 {
        let taken =
            |&near: &usize| self.stone(near) == other(self.mover) && self.liberty_count(near) == 1;
        self.beside(point).into_iter().filter(taken).map(|near| self.length(near)).sum()
    }

    /// Adds the move that captures the opponent's chain of `stone`, if there is one.
    #[inline(always)]
    pub fn add_capture(&self, stone: usize, moves: &mut List) {
        if self.stone(stone) == other(self.mover) && self.liberty_count(stone) == 1 {
            self.liberties(stone)
                .filter(|&point| point != self.ko)
                .for_each(|point| moves.push(point));
        }
    }

    /// Adds the moves that get the mover's chain of `stone` out of atari: by a capture, or by running.
    pub fn add_escapes(&self, stone: usize, moves: &mut List) {
        for near in self.chain(stone).flat_map(|stone| self.beside(stone)) {
            self.add_capture(near, moves);
        }
        self.liberties(stone)
            .filter(|&point| self.is_safe(point))
            .for_each(|point| moves.push(point));
    }

    /// Adds those of a chain's two liberties from which it would get more, if the mover is safe there.
    pub fn add_ways_out(&self, stone: usize, moves: &mut List) {
        let opens = |&point: &usize| {
            self.liberties_after(point, self.stone(stone)) > 2 && self.is_safe(point)
        };
        self.liberties(stone).filter(opens).for_each(|point| moves.push(point));
    }
}
