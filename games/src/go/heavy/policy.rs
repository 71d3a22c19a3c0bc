//! The moves of a heavy playout.
//!
//! The first of these rules that has a move gives it, but each is skipped now and then, so that no
//! blind spot decides every playout:
//!
//! 1. Take the vital point of an eye space beside the last stone.
//! 2. Capture the last stone, or save a chain that it has put in atari.
//! 3. Where a chain at the last stone has two liberties, take the one that leads out.
//! 4. Make one of the shapes next to the last stone.
//! 5. Capture anywhere.
//! 6. Play at random, but in no own eye nor a false one in seki, and putting no more than one own stone in atari.
//! 7. Give up a chain whose capture leaves one eye. Any other self-atari would spoil a seki.

use pleach_core::{Rng, random_below};

use super::EMPTY;
use super::field::Field;
use super::set::List;
use crate::lanes::PlainRng;

impl<const N: usize> Field<N> {
    /// The mover's next move; `None` to pass.
    #[inline(always)]
    pub fn choose(&mut self, rng: &mut PlainRng) -> Option<usize> {
        let dice = rng.next_u64().to_le_bytes();
        let applies = |rule: usize, share: f32| dice[rule] < (share * 255.0) as u8;
        let (last, mut moves) = (self.last, List::default());
        if self.has_stone(last) {
            if applies(0, 0.8)
                && let Some(point) = self.vital_point(last)
            {
                return Some(point);
            }
            // The chains with one liberty, and those with two.
            let (mut urgent, mut short) = (List::default(), List::default());
            for near in self.beside(last) {
                let (own, liberties) = (self.stone(near) == self.mover, self.liberty_count(near));
                urgent.push_if(own & (liberties == 1), near);
                short.push_if(own & (liberties == 2), near);
            }
            short.push_if(self.liberty_count(last) == 2, last);
            if applies(1, 0.9) & (!urgent.is_empty() | (self.liberty_count(last) == 1)) {
                self.add_capture(last, &mut moves);
                for &stone in &*urgent {
                    self.add_escapes(stone.into(), &mut moves);
                }
            }
            if moves.is_empty() & applies(2, 0.75) & !short.is_empty() {
                for &stone in &*short {
                    self.add_ways_out(stone.into(), &mut moves);
                }
            }
            if !moves.is_empty() {
                return Some(moves[random_below(moves.len() as u32, rng) as usize].into());
            }
            for near in self.around(last) {
                let asks = (self.stone(near) == EMPTY) & self.ring(near).asks(self.mover);
                moves.push_if(asks & applies(3, 0.95), near);
            }
            while !moves.is_empty() {
                let point = moves.take(random_below(moves.len() as u32, rng) as usize);
                if self.is_safe(point) {
                    return Some(point);
                }
            }
        }
        if applies(4, 0.5) {
            for head in self.ataris {
                if self.has_stone(head)
                    & (self.head(head) == head)
                    & (self.liberty_count(head) == 1)
                {
                    self.add_capture(head, &mut moves);
                } else {
                    self.ataris.remove(head);
                }
            }
            if !moves.is_empty() {
                return Some(moves[random_below(moves.len() as u32, rng) as usize].into());
            }
        }
        self.random_move(rng)
    }

    #[inline(always)]
    fn random_move(&mut self, rng: &mut PlainRng) -> Option<usize> {
        let mut sacrifice = None;
        for left in (1..=self.empty_points).rev() {
            let point = self.exchange_empties(random_below(left as u32, rng) as usize, left - 1);
            let ring = self.ring(point);
            if ring.is_eye(self.mover) | !self.is_legal(point) || self.is_spare_false_eye(point) {
                continue;
            } else if (ring.beside(self.mover) == 0) | (ring.beside(EMPTY) > 1)
                || self.is_safe(point)
                || self.captures(point) > 0
            {
                return Some(point);
            } else if sacrifice.is_none() && self.makes_a_killing_shape(point) {
                sacrifice = Some(point);
            }
        }
        sacrifice.filter(|_| self.mover != self.cautious)
    }
}
