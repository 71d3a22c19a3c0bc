//! Moves that the playouts of a count can afford to look for, and those of a search cannot: making two
//! eyes, and winning a capturing race.

use pleach_core::random_below;

use super::field::Field;
use super::set::List;
use super::{EDGE, EMPTY, other};
use crate::lanes::PlainRng;

/// A chain with more liberties is in no hurry.
const MOST_LIBERTIES: u16 = 3;
/// A larger space has room for two eyes, whatever is played in it.
const LARGEST_SPACE: usize = 8;

impl<const N: usize> Field<N> {
    /// Such a move, if there is one.
    pub fn urgent_move(&self, rng: &mut PlainRng) -> Option<usize> {
        self.has_stone(self.last).then(|| self.race(rng).or_else(|| self.second_eye()))?
    }

    /// If the last stone is in a small space of the mover's: a move that cuts that space in two.
    fn second_eye(&self) -> Option<usize> {
        let space = self.space(self.last, 0)?;
        let cuts =
            |point| self.space(self.last, point).is_some_and(|part| part.len() + 1 < space.len());
        let mut points = space.iter().map(|&point| usize::from(point));
        points.find(|&point| self.stone(point) == EMPTY && self.is_safe(point) && cuts(point))
    }

    /// The points that `start` reaches without crossing `wall` or the mover's stones, if they are few.
    fn space(&self, start: usize, wall: usize) -> Option<List> {
        let (mut space, mut done) = (List::default(), 0);
        space.push(start);
        while let Some(&point) = space.get(done) {
            for near in self.beside(point.into()) {
                let open = near != wall && ![self.mover, EDGE].contains(&self.stone(near));
                space.push_if(open && !space.contains(&(near as u16)), near);
            }
            if space.len() > LARGEST_SPACE {
                return None;
            }
            done += 1;
        }
        Some(space)
    }

    /// If the last stone has left one of the mover's chains short of liberties: a move that takes a
    /// liberty from a neighbouring chain that has no more.
    fn race(&self, rng: &mut PlainRng) -> Option<usize> {
        let mut moves = List::default();
        for own in self.beside(self.last) {
            let liberties = self.liberty_count(own);
            if self.stone(own) != self.mover || !(2..=MOST_LIBERTIES).contains(&liberties) {
                continue;
            }
            for rival in self.chain(own).flat_map(|stone| self.beside(stone)) {
                if self.stone(rival) == other(self.mover) && self.liberty_count(rival) <= liberties
                {
                    for point in *self.liberties(rival) {
                        moves.push_if(
                            self.is_safe(point) && !moves.contains(&(point as u16)),
                            point,
                        );
                    }
                }
            }
        }
        (!moves.is_empty()).then(|| moves[random_below(moves.len() as u32, rng) as usize].into())
    }
}
