//! The empty cells of a board and one side's groups of stones, and which of them touch.

use heapless::Vec;
use pleach_core::Game;

use super::sheet::{EMPTY, OWN, POINTS, Sheet};
use crate::hex::{Hex, MAX_SIZE, Move};

/// A bit for each empty cell, by its number.
pub(super) type Cells = u128;

/// The most empty cells that a graph can have.
pub(super) const CELLS: usize = Cells::BITS as usize;
/// The most groups. Any others are left out, which can only hide connections.
pub(super) const GROUPS: usize = 32;

/// A position's empty cells, which are numbered in the order of its moves. Those that its sheet has filled touch no other.
pub(super) struct Graph {
    /// The number of the cell at each point; 255 if there is none.
    numbers: [u8; POINTS],
    pub all: Cells,
    /// For each cell: its neighbours, and the cells that it is bridged to. A bridge's two cells are the neighbours that its ends share.
    pub beside: [Cells; CELLS],
    pub bridged: [Cells; CELLS],
}

impl Graph {
    /// `None` if there are too many empty cells.
    pub fn of(position: &Hex, sheet: &Sheet) -> Option<Graph> {
        let all = Cells::MAX.unbounded_shr(Cells::BITS.checked_sub(position.empty_cells.into())?);
        let mut graph = Graph { numbers: [u8::MAX; _], all, beside: [0; _], bridged: [0; _] };
        let mut count = 0;
        position.legal_moves(|mv| {
            if mv != Move::SWAP {
                (graph.numbers[sheet.point(mv)], count) = (count, count + 1);
            }
        });
        for point in sheet.cells().filter(|&point| sheet.stones[point] == EMPTY) {
            let number = usize::from(graph.numbers[point]);
            for side in 0..6 {
                let [near, next] = [side, side + 1].map(|side| sheet.beside(point, side));
                graph.beside[number] |= graph.open_cell(sheet, near);
                if sheet.stones[near] == EMPTY && sheet.stones[next] == EMPTY {
                    graph.bridged[number] |= graph.open_cell(sheet, sheet.beside(near, side + 1));
                }
            }
        }
        Some(graph)
    }

    /// The cells that the `sheet` has filled with `stone`.
    pub fn filled_with(&self, sheet: &Sheet, stone: u8) -> Cells {
        let points = sheet.cells().filter(|&point| sheet.stones[point] == stone);
        points.fold(0, |cells, point| cells | self.cell(point))
    }

    /// The cell at a `point`, unless it is filled.
    #[inline(always)]
    fn open_cell(&self, sheet: &Sheet, point: usize) -> Cells {
        if sheet.stones[point] == EMPTY { self.cell(point) } else { 0 }
    }

    /// The empty cell at a `point`, or none.
    #[inline(always)]
    pub fn cell(&self, point: usize) -> Cells {
        Cells::unbounded_shl(1, self.numbers[point].into())
    }

    /// The empty cells beside each group of `stone`'s side. The first two groups are its edges. `None` if those are joined.
    pub fn groups(&self, sheet: &Sheet, stone: u8) -> Option<Vec<Cells, GROUPS>> {
        let (size, mut groups) = (sheet.size, Vec::new());
        // The stones on the board that are in no group yet.
        let mut loose = [false; POINTS];
        for point in (0..size).flat_map(|along| sheet.at(0, along)..sheet.at(size, along)) {
            loose[point] = sheet.stones[point] == stone;
        }
        let line = |at: usize| {
            (0..size).map(
                move |other| if stone == OWN { sheet.at(other, at) } else { sheet.at(at, other) },
            )
        };
        for at in [0, size - 1] {
            if at > 0 && line(at).any(|point| sheet.stones[point] == stone && !loose[point]) {
                return None;
            }
            groups
                .push(line(at).fold(0, |all, point| all | self.spread(sheet, point, &mut loose)))
                .ok();
        }
        for point in sheet.cells() {
            // A group with one liberty joins nothing.
            if loose[point]
                && let beside = self.spread(sheet, point, &mut loose)
                && beside.count_ones() > 1
            {
                groups.push(beside).ok();
            }
        }
        Some(groups)
    }

    /// Takes the group at `start` out of the `loose` stones, and returns the empty cells beside it. An empty cell stands for itself.
    fn spread(&self, sheet: &Sheet, start: usize, loose: &mut [bool; POINTS]) -> Cells {
        let (mut due, mut beside) = (Vec::<u16, { MAX_SIZE * MAX_SIZE }>::new(), 0);
        let mut meet = |point: usize, due: &mut Vec<u16, _>| {
            beside |= self.open_cell(sheet, point);
            if core::mem::take(&mut loose[point]) {
                due.push(point as u16).ok();
            }
        };
        meet(start, &mut due);
        while let Some(point) = due.pop() {
            (0..6).for_each(|side| meet(sheet.beside(point.into(), side), &mut due));
        }
        beside
    }
}

/// The numbers of some cells.
#[inline(always)]
pub(super) fn numbers(mut cells: Cells) -> impl Iterator<Item = usize> {
    core::iter::from_fn(
        #[inline(always)]
        move || {
            let number = (cells != 0).then(|| cells.trailing_zeros() as usize % CELLS);
            cells &= cells.wrapping_sub(1);
            number
        },
    )
}
