//! Questions about liberties.

use super::field::Field;
use super::set::{List, Set};
use super::{EDGE, EMPTY, Stone, other};

impl<const N: usize> Field<N> {
    /// Whether the mover may play on an empty point.
    #[inline(always)]
    pub fn is_legal(&self, point: usize) -> bool {
        if self.ring(point).beside(EMPTY) > 0 {
            return point != self.ko;
        }
        let mut breathes = false;
        for near in self.beside(point) {
            let (stone, safe) = (self.stone(near), self.liberty_count(near) > 1);
            breathes |= (stone == EMPTY) | self.has_stone(near) & ((stone == self.mover) == safe);
        }
        breathes & (point != self.ko)
    }

    /// The liberties that `stone` would have on an empty point. A captured chain counts as one for
    /// each side on which it touches the point, and one more if it is not a single stone.
    #[inline(always)]
    pub fn liberties_after(&self, point: usize, stone: Stone) -> u16 {
        let (mut shared, mut more, mut count) = (Set::<N>::NONE, false, 0);
        for near in self.beside(point) {
            shared.extend_if(self.stone(near) == stone, self.liberties(near));
        }
        for near in self.beside(point) {
            let taken = (self.stone(near) == other(stone)) & (self.liberty_count(near) == 1);
            count += u16::from(taken | (self.stone(near) == EMPTY) & !shared.contains(near));
            more |= taken & (self.length(near) > 1);
        }
        count + shared.size() + u16::from(more) - u16::from(shared.contains(point))
    }

    /// Whether the mover's stone on an empty point would have more than one liberty.
    #[inline(always)]
    pub fn is_safe(&self, point: usize) -> bool {
        point != self.ko
            && (self.ring(point).beside(EMPTY) > 1 || self.liberties_after(point, self.mover) > 1)
    }

    /// Whether `point` holds a chain with a liberty that the other side has too.
    pub fn shares_a_liberty(&self, point: usize) -> bool {
        let is_shared = |liberty| self.ring(liberty).beside(other(self.stone(point))) > 0;
        self.has_stone(point) && { *self.liberties(point) }.any(is_shared)
    }

    /// Whether a point is a false eye that the mover need not fill, and had better not: none of its
    /// chains there is in atari, and joined they would have two liberties. That may be a seki.
    #[inline(always)]
    pub fn is_spare_false_eye(&self, point: usize) -> bool {
        let ring = self.ring(point);
        ring.beside(self.mover) + ring.beside(EDGE) == 4
            && self.beside(point).into_iter().all(|near| self.liberty_count(near) != 1)
            && self.liberties_after(point, self.mover) <= 2
    }

    /// The stones that the mover would capture on an empty point, counted from each side.
    #[inline(always)]
    pub fn captures(&self, point: usize) -> u16 {
        let mut stones = 0;
        for near in self.beside(point) {
            let taken = (self.stone(near) == other(self.mover)) & (self.liberty_count(near) == 1);
            stones += u16::from(taken) * self.length(near);
        }
        stones
    }

    /// Adds the move that captures the opponent's chain of `stone`, if there is one.
    #[inline(always)]
    pub fn add_capture(&self, stone: usize, moves: &mut List) {
        if (self.stone(stone) == other(self.mover)) & (self.liberty_count(stone) == 1) {
            for point in *self.liberties(stone) {
                moves.push_if(point != self.ko, point);
            }
        }
    }

    /// Adds the moves that get the mover's chain of `stone` out of atari: by a capture, or by running.
    #[inline(always)]
    pub fn add_escapes(&self, stone: usize, moves: &mut List) {
        for stone in self.chain(stone) {
            for near in self.beside(stone) {
                self.add_capture(near, moves);
            }
        }
        for point in *self.liberties(stone) {
            moves.push_if(self.is_safe(point), point);
        }
    }

    /// Adds those of a chain's two liberties from which it would get more, if the mover is safe there.
    #[inline(always)]
    pub fn add_ways_out(&self, stone: usize, moves: &mut List) {
        for point in *self.liberties(stone) {
            let is_open = self.ring(point).beside(EMPTY) > 2;
            if (is_open || self.liberties_after(point, self.stone(stone)) > 2)
                && self.is_safe(point)
            {
                moves.push(point);
            }
        }
    }
}
