//! Shapes that have room for only one eye.

use super::field::Field;
use super::set::{List, Set};
use super::{EDGE, EMPTY};

/// No larger shape is killed by one move.
const LARGEST: usize = 6;

impl<const N: usize> Field<N> {
    /// The point that leaves one eye to a small space beside the opponent's `stone`.
    #[inline(always)]
    pub fn vital_point(&self, stone: usize) -> Option<usize> {
        let mut starts = List::default();
        for near in self.beside(stone) {
            let ring = self.ring(near);
            let walled = (ring.beside(self.mover) == 0) & matches!(ring.beside(EMPTY), 1 | 2);
            starts.push_if(walled & (self.stone(near) == EMPTY), near);
        }
        for &start in &*starts {
            let region = self.enclosed(start.into()).filter(|region| region.len() > 2);
            if let Some(point) = region.and_then(|region| self.outline(&region).0) {
                return Some(point);
            }
        }
        None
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

    /// The empty region of `start`, if it is small, and touches none of the mover's stones, as `start` does not.
    #[inline(always)]
    fn enclosed(&self, start: usize) -> Option<List> {
        let (mut region, mut seen, mut done) = (List::default(), Set::<N>::NONE, 0);
        seen.insert(start);
        region.push(start);
        while let Some(&point) = region.get(done) {
            let mut touches = false;
            for near in self.beside(point.into()) {
                let is_empty = self.stone(near) == EMPTY;
                touches |= is_empty & (self.ring(near).sides(self.mover) != 0);
                region.push_if(is_empty & seen.insert(near), near);
            }
            if touches | (region.len() > LARGEST) {
                return None;
            }
            done += 1;
        }
        Some(region)
    }

    /// The vital point of joined `points` if they have one, and their blocks of two by two.
    fn outline(&self, points: &[u16]) -> (Option<usize>, usize) {
        let (mut centre, mut links, mut all) = ((0, 0), 0, Set::<N>::NONE);
        points.iter().for_each(|&point| _ = all.insert(point.into()));
        for &point in points {
            let inside = |near: &&usize| all.contains(**near);
            let degree = self.beside(point.into()).iter().filter(inside).count();
            (centre, links) = (centre.max((degree, point.into())), links + degree);
        }
        if let Some(point) = self.bent_four(points, &all) {
            return (Some(point), 0);
        }
        let loops = links / 2 + 1 - points.len();
        // Three in a row, the pyramid, the cross, the bulky five and the rabbity six.
        let vital = matches!(
            (points.len(), centre.0, loops),
            (3, 2, 0) | (4, 3, 0) | (5, 4, 0) | (5, 3, 1) | (6, 4, 1)
        );
        (vital.then_some(centre.1), loops)
    }

    /// The vital point of `points`, which are `all`, if they are a bent four in the corner: the one
    /// beside the corner on the longer side. The ko that follows is the attacker's, who can start it when
    /// no threat is left.
    fn bent_four(&self, points: &[u16], all: &Set<N>) -> Option<usize> {
        let edges = |point: usize| self.ring(point).beside(EDGE);
        let degree =
            |point| self.beside(point).into_iter().filter(|&near| all.contains(near)).count();
        let points = <[u16; 4]>::try_from(points).ok()?.map(usize::from);
        let bends = points.iter().any(|&point| edges(point) == 2 && degree(point) == 2);
        let on_the_edge = points.iter().all(|&point| edges(point) > 0);
        let vital = points.into_iter().find(|&point| edges(point) == 1 && degree(point) == 2);
        vital.filter(|_| bends && on_the_edge)
    }
}
