//! Shapes that have room for only one eye.

use super::field::Field;
use super::set::List;
use super::{EDGE, EMPTY, other};

/// No larger shape is killed by one move.
const LARGEST: usize = 6;

impl<const N: usize> Field<N> {
    /// The point that leaves one eye to a small space beside the opponent's `stone`.
    #[inline(always)]
    pub fn vital_point(&self, stone: usize) -> Option<usize> {
        self.beside(stone).into_iter().find_map(|near| self.outline(&self.enclosed(near)?).0)
    }

    /// Whether the mover's stone on `point` would make a chain whose capture leaves only one eye.
    pub fn makes_a_killing_shape(&self, point: usize) -> bool {
        let mut stones = List::default();
        stones.push(point);
        for near in self.beside(point) {
            if self.stone(near) == self.mover && !stones.contains(&(near as u16)) {
                self.chain(near).take(LARGEST).for_each(|stone| stones.push(stone));
            }
        }
        stones.len() <= LARGEST && {
            let (vital, loops) = self.outline(&stones);
            stones.len() <= 3 || vital.is_some() || (stones.len(), loops) == (4, 1)
        }
    }

    /// The empty region of `start`, if it is small, and touches none of the mover's stones.
    #[inline(always)]
    fn enclosed(&self, start: usize) -> Option<List> {
        let ring = self.ring(start);
        if self.stone(start) != EMPTY
            || ring.beside(self.mover) > 0
            || ring.beside(other(self.mover)) + ring.beside(EDGE) < 2
        {
            return None;
        }
        let (mut region, mut done) = (List::default(), 0);
        region.push(start);
        while let Some(&point) = region.get(done) {
            if region.len() > LARGEST || self.ring(point.into()).beside(self.mover) > 0 {
                return None;
            }
            for near in self.beside(point.into()) {
                if self.stone(near) == EMPTY && !region.contains(&(near as u16)) {
                    region.push(near);
                }
            }
            done += 1;
        }
        Some(region)
    }

    /// The vital point of joined `points` if they have one, and their blocks of two by two.
    fn outline(&self, points: &[u16]) -> (Option<usize>, usize) {
        let (mut centre, mut links) = ((0, 0), 0);
        for &point in points {
            let inside = |near: &&usize| points.contains(&(**near as u16));
            let degree = self.beside(point.into()).iter().filter(inside).count();
            (centre, links) = (centre.max((degree, point.into())), links + degree);
        }
        let loops = links / 2 + 1 - points.len();
        // Three in a row, the pyramid, the cross, the bulky five and the rabbity six.
        let vital = matches!(
            (points.len(), centre.0, loops),
            (3, 2, 0) | (4, 3, 0) | (5, 4, 0) | (5, 3, 1) | (6, 4, 1)
        );
        (vital.then_some(centre.1), loops)
    }
}
