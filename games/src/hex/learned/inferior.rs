//! Cells that can be filled, and moves that need not be tried, after Philip Henderson, *Playing and Solving the Game of Hex*.
//!
//! - A cell is *dead* if its colour can never matter. A neighbour on which a side's stone would make it so is that side's *killer* of it.
//! - Two cells that are each other's killers for one side are *captured*: if the opponent takes one, that side takes the other.
//! - Filling dead and captured cells does not change who wins.
//! - If the mover can win, it can do so with a move that is not filled, that the opponent cannot kill, and that another of its moves
//!   would not kill or capture.

use super::sheet::{EMPTY, OPPOSING, OWN, POINTS, Sheet};
use crate::hex::rings::is_dead;

/// For the mover's neighbours and, above those six bits, the opponent's: the sides of each one's killers, or all ones if the cell is dead.
static KILLERS: [[u8; 2]; 1 << 12] = {
    let (mut killers, mut case) = ([[0; 2]; _], 0);
    while case < 6 << 12 {
        let (ring, side) = (case / 6, 1 << (case % 6));
        let (own, opposing) = (ring as u32 & 63, ring as u32 >> 6);
        if own & opposing == 0 && is_dead(own, opposing) {
            killers[ring] = [u8::MAX; 2];
        } else if own & opposing == 0 && (own | opposing) & side == 0 {
            killers[ring][0] |= is_dead(own | side, opposing) as u8 * side as u8;
            killers[ring][1] |= is_dead(own, opposing | side) as u8 * side as u8;
        }
        case += 1;
    }
    killers
};

impl Sheet {
    #[inline(always)]
    fn killers(&self, point: usize, stone: u8) -> u8 {
        let bits = |side: usize| {
            [0, 1, 64, 0][usize::from(self.stones[self.beside(point, side)] & 3)] << side
        };
        KILLERS[(0..6).map(bits).sum::<usize>() % KILLERS.len()][usize::from(stone == OPPOSING)]
    }

    /// If the empty cell at `point` is dead, itself; and if `stone`'s side has captured it, the other cell of that pair.
    #[inline(always)]
    fn partner(&self, point: usize, stone: u8) -> Option<usize> {
        match self.killers(point, stone) {
            0 => None,
            u8::MAX => Some(point),
            sides => {
                let is_mutual = |&side: &usize| {
                    sides >> side & 1 == 1
                        && self.killers(self.beside(point, side), stone) >> ((side + 3) % 6) & 1
                            == 1
                };
                (0..6).find(is_mutual).map(|side| self.beside(point, side))
            }
        }
    }

    /// Fills the dead and the captured cells, and those that this leaves dead or captured.
    pub fn fill(&mut self) {
        let mut is_changed = true;
        while core::mem::take(&mut is_changed) {
            for (point, stone) in self.cells().flat_map(|point| [(point, OWN), (point, OPPOSING)]) {
                if self.stones[point] == EMPTY
                    && let Some(other) = self.partner(point, stone)
                {
                    (self.stones[point], self.stones[other], is_changed) = (stone, stone, true);
                }
            }
        }
    }

    /// On a [filled](Sheet::fill) sheet: one of the opponent's killers of the empty cell at `point`.
    pub fn killer(&self, point: usize) -> Option<usize> {
        let sides = self.killers(point, OPPOSING);
        (sides != 0).then(|| self.beside(point, sides.trailing_zeros() as usize))
    }

    /// On a [filled](Sheet::fill) sheet: the points of the moves that are worth trying.
    pub fn contenders(&mut self) -> [bool; POINTS] {
        let mut contenders = [false; POINTS];
        for point in self.cells() {
            contenders[point] = self.stones[point] == EMPTY && self.killers(point, OPPOSING) == 0;
        }
        // Only a move that still contends puts others out, so no two put each other out.
        for point in self.cells() {
            if contenders[point] {
                self.stones[point] = OWN;
                for near in (0..6).map(|side| self.beside(point, side)) {
                    if self.stones[near] == EMPTY
                        && let Some(other) = self.partner(near, OWN)
                    {
                        (contenders[near], contenders[other]) = (false, false);
                    }
                }
                self.stones[point] = EMPTY;
            }
        }
        contenders
    }
}
