//! How near a side is to joining its edges.

use heapless::Deque;

use super::{Hex, MAX_SIZE};
use crate::Colour;

/// A cell as Black sees it: across the board, and along it towards the far edge. The rows just beyond a
/// side's own edges are cells too, which that side holds.
type Cell = (i8, i8);

const CELLS: usize = MAX_SIZE * (MAX_SIZE + 2);

/// The steps to a cell's neighbours, in order round it.
const STEPS: [Cell; 6] = [(0, -1), (1, -1), (1, 0), (0, 1), (-1, 1), (-1, 0)];

const ROOM: &str = "each cell adds to the queue only once";

fn step((across, along): Cell, side: u8) -> Cell {
    let (right, down) = STEPS[usize::from(side % 6)];
    (across + right, along + down)
}

fn index((across, along): Cell) -> usize {
    (along + 1) as usize * MAX_SIZE + across as usize
}

/// The two cells that the bridge from `cell` on this `side` spans.
fn span(cell: Cell, side: u8) -> [Cell; 2] {
    [step(cell, side), step(cell, side + 1)]
}

/// How a line came to a stone.
#[derive(Clone, Copy)]
enum Way {
    Edge,
    Neighbour(Cell),
    Bridge(Cell, u8),
}

impl Hex {
    /// Whether `colour` has a cell, or `None` if it is empty.
    fn has(&self, colour: Colour, (across, along): Cell) -> Option<bool> {
        let size = self.size() as i8;
        if !(0..size).contains(&across) || !(0..size).contains(&along) {
            return Some((0..size).contains(&across) && [-1, size].contains(&along));
        }
        let (column, row) = if colour == Colour::Black { (across, along) } else { (along, across) };
        self.stone(column as u8, row as u8).map(|stone| stone == colour)
    }

    /// Whether a line of stones and bridges is found to join the edges of `colour`. No two of its bridges share
    /// a cell, so it cannot be cut. Where bridges overlap, such a line may be missed.
    #[doc(hidden)]
    pub fn is_bridged(&self, colour: Colour) -> bool {
        let (size, mut ways) = (self.size() as i8, [None; CELLS]);
        // Bridges wait at the front until no neighbour is left.
        let mut open = Deque::<(Cell, Way), { 12 * CELLS }>::new();
        (0..size).for_each(|across| open.push_back(((across, -1), Way::Edge)).ok().expect(ROOM));
        while let Some((cell, way)) = open.pop_back() {
            if self.has(colour, cell) != Some(true) || ways[index(cell)].is_some() {
                continue;
            } else if cell.1 == size {
                return true;
            }
            ways[index(cell)] = Some(way);
            let line = core::iter::successors(Some(way), |&way| match way {
                Way::Edge => None,
                Way::Neighbour(from) | Way::Bridge(from, _) => ways[index(from)],
            });
            let is_free = |other: Cell| {
                let spans = |way| matches!(way, Way::Bridge(from, side) if span(from, side).contains(&other));
                self.has(colour, other).is_none() && !line.clone().any(spans)
            };
            for side in 0..6 {
                let pair = span(cell, side);
                if pair.into_iter().all(is_free) {
                    open.push_front((step(pair[0], side + 1), Way::Bridge(cell, side)))
                        .ok()
                        .expect(ROOM);
                }
                open.push_back((pair[0], Way::Neighbour(cell))).ok().expect(ROOM);
            }
        }
        false
    }

    /// The fewest stones that would join the edges of `colour`; `None` if they are cut off from each other.
    pub fn stones_needed(&self, colour: Colour) -> Option<usize> {
        let (size, mut seen) = (self.size() as i8, [false; CELLS]);
        // Cells that cost no stone go to the front of the queue.
        let mut queue = Deque::<(Cell, u16), { 6 * CELLS }>::new();
        (0..size).for_each(|across| queue.push_back(((across, -1), 0)).expect(ROOM));
        while let Some((cell, before)) = queue.pop_front() {
            let owned = self.has(colour, cell);
            if owned == Some(false) || core::mem::replace(&mut seen[index(cell)], true) {
                continue;
            } else if cell.1 == size {
                return Some(before.into());
            }
            for next in (0..6).map(|side| step(cell, side)) {
                match owned {
                    Some(_) => queue.push_front((next, before)).expect(ROOM),
                    None => queue.push_back((next, before + 1)).expect(ROOM),
                }
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::hex::Move;

    #[test]
    fn bridges_count_only_while_they_are_whole_and_share_no_cell() {
        for (black, white, bridged, needed) in [
            ("d2 c4 b6", "", true, 4),
            ("d2 c4 b6", "c3", false, 4),
            ("d2 c4 b6 d3", "c3", true, 3),
            ("d2 c4 b6", "e1", false, 4),
            // The bridges from d2 to c4 and from c4 to e3 both need d3.
            ("d2 c4 e3 f3 f4 f5 f6", "e2 b5 c5 b4", false, 3),
        ] {
            for colour in [Colour::Black, Colour::White] {
                let mut board = Hex::new(7).unwrap();
                for (cells, stone) in [(black, colour), (white, colour.opponent())] {
                    for cell in cells.split_whitespace() {
                        let (a, b) = cell.parse::<Move>().unwrap().cell().unwrap();
                        let (column, row) = if colour == Colour::Black { (a, b) } else { (b, a) };
                        board.set_stone(Move::at(column, row), Some(stone)).unwrap();
                    }
                }
                let found = (board.is_bridged(colour), board.stones_needed(colour));
                assert_eq!(found, (bridged, Some(needed)), "{black}; {white}");
            }
        }
    }
}
