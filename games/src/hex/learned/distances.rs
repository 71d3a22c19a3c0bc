//! How far each cell is from each edge if the opponent blocks the best way at every step, after Jack van Rijswijck, *Computer
//! Hex: Are Bees Better than Fruitflies?*
//!
//! A stone is as far from an edge of its side as its second nearest neighbour is, or as a neighbouring stone of that side if that
//! is nearer. An empty cell is one further. So a bridge is one step, as a single cell would be.

use super::sheet::{EMPTY, OWN, POINTS, Sheet};

/// The mover's edges, north and south, and then the opponent's.
const EDGES: usize = 4;
/// The bytes that are worked on at once.
const VECTOR: usize = 32;
const CUT_OFF: u8 = u8::MAX;

/// For each point and edge: twice the distance, and 1 more for an empty cell.
pub(super) struct Distances([u8; POINTS * EDGES]);

impl Distances {
    /// Updates all points at once, until none changes.
    #[inline(always)]
    pub fn of(sheet: &Sheet) -> Distances {
        let (size, cells) = (sheet.size, sheet.cells());
        let [mut known, mut costs] = [[CUT_OFF; POINTS * EDGES]; 2];
        for line in 0..size {
            let (first, last) = (sheet.at(0, line), sheet.at(size - 1, line));
            let ends =
                [(sheet.at(line, 0), 0), (sheet.at(line, size - 1), 3), (first, 5), (last, 2)];
            for (edge, (cell, side)) in ends.into_iter().enumerate() {
                known[sheet.beside(cell, side) * EDGES + edge] = 0;
            }
            let row = &mut costs.as_chunks_mut().0[first..=last];
            for (cost, &stone) in row.iter_mut().zip(&sheet.stones[first..]) {
                *cost = match stone {
                    EMPTY => [3; EDGES],
                    OWN => [0, 0, CUT_OFF, CUT_OFF],
                    _ => [CUT_OFF, CUT_OFF, 0, 0],
                };
            }
        }
        let (start, length) = (cells.start * EDGES, (cells.len() * EDGES).next_multiple_of(VECTOR));
        let (costs, mut other) = (&costs[start..][..length], known);
        let (mut known, mut other) = (&mut known, &mut other);
        loop {
            let (own, next) = (&known[start..][..length], &mut other[start..][..length]);
            let mut near = [own; 6];
            for (side, near) in near.iter_mut().enumerate() {
                *near = &known[sheet.beside(cells.start, side) * EDGES..][..length];
            }
            let mut changes = 0;
            for at in 0..length {
                let (mut best, mut second) = (CUT_OFF, CUT_OFF);
                for near in &near {
                    (best, second) = (best.min(near[at]), second.min(best.max(near[at])));
                }
                let way = if best & 1 == 0 { best } else { second & !1 };
                next[at] = own[at].min(way.saturating_add(costs[at]));
                changes |= next[at] ^ own[at];
            }
            if changes == 0 {
                return Distances(*known);
            }
            (known, other) = (other, known);
        }
    }

    /// For the mover and the opponent, the sum of a point's distances to that side's edges. Each counts as at `most` so much.
    #[inline(always)]
    pub fn through(&self, point: usize, most: u8) -> [u8; 2] {
        let far = |edge: usize| (self.0[point * EDGES + edge] / 2).min(most);
        [far(0) + far(1), far(2) + far(3)]
    }
}

#[cfg(test)]
mod tests {
    use pleach_oracles::{after_random_moves, rng};

    use super::super::sheet::{OPPOSING, STEPS};
    use super::*;
    use crate::hex::{Hex, MAX_SIZE};

    /// Each cell's distance from one `edge`, by reaching out from it a step at a time.
    fn plain(sheet: &Sheet, edge: usize) -> [[Option<u8>; MAX_SIZE]; MAX_SIZE] {
        let (size, side) = (sheet.size as isize, [OWN, OPPOSING][edge / 2]);
        let (mut reached, on_board) = ([[None; MAX_SIZE]; MAX_SIZE], |at| (0..size).contains(&at));
        for steps in 0..100 {
            let mut is_changed = true;
            while core::mem::take(&mut is_changed) {
                for (x, y) in (0..sheet.size).flat_map(|x| (0..sheet.size).map(move |y| (x, y))) {
                    let stone = sheet.stones[sheet.at(x, y)];
                    let votes = STEPS.map(|(right, down)| {
                        let (x, y) = (x as isize + right, y as isize + down);
                        let (along, across) = if edge < 2 { (y, x) } else { (x, y) };
                        let far = if on_board(x) && on_board(y) {
                            reached[x as usize][y as usize]
                        } else {
                            (on_board(across) && along == [-1, size][edge % 2]).then_some(0)
                        };
                        let is_open = on_board(along)
                            && sheet.stones[sheet.step(sheet.at(0, 0), (x, y))] == EMPTY;
                        let counts = far.is_some_and(|far| far + u8::from(stone == EMPTY) <= steps);
                        u8::from(counts) * if is_open { 1 } else { 2 }
                    });
                    if reached[x][y].is_none()
                        && [EMPTY, side].contains(&stone)
                        && votes.iter().sum::<u8>() >= 2
                    {
                        (reached[x][y], is_changed) = (Some(steps), true);
                    }
                }
            }
        }
        reached
    }

    #[test]
    fn distances_are_those_of_a_plain_search() {
        for (size, seed) in
            [2, 5, 11, MAX_SIZE].into_iter().flat_map(|size| (0..6).map(move |seed| (size, seed)))
        {
            let stones = size * size * seed / 9;
            let position =
                after_random_moves(Hex::new(size).unwrap(), stones, &mut rng(seed as u64));
            let sheet = Sheet::of(&position, seed % 2 == 1);
            let (fast, plain) =
                (Distances::of(&sheet), [0, 1, 2, 3].map(|edge| plain(&sheet, edge)));
            for (x, y) in (0..size).flat_map(|x| (0..size).map(move |y| (x, y))) {
                let far = |edge: usize| plain[edge][x][y].unwrap_or(99);
                let expected = [far(0) + far(1), far(2) + far(3)];
                assert_eq!(fast.through(sheet.at(x, y), 99), expected, "{x} {y} of {position:?}");
            }
        }
    }
}
