//! Plain versions of the fast paths, cell by cell, to test those against.

use pleach_core::Rng;

use super::board::outcome;
use super::{Hex, MAX_SIZE};
use crate::Colour;
use crate::lanes::plain_rng;

/// The stones, row by row, with no gaps between the rows.
type Cells = [Option<Colour>; MAX_SIZE * MAX_SIZE];

/// The same as [`Hex::winner`], by following chains.
pub fn winner(position: &Hex) -> Option<Colour> {
    joined(&cells(position), position.size())
}

/// The rewards of one playout. It draws the same numbers from `rng`, and has the same result, as
/// Hex's own.
pub fn playout(position: &Hex, rng: &mut impl Rng) -> [f32; 2] {
    let mut rng = plain_rng(rng);
    let (start, area) = (cells(position), position.size().pow(2));
    let empty = || (0..area).filter(|&cell| start[cell].is_none());

    let mut board = start;
    for chunk in board[..area].chunks_mut(64) {
        let coins = rng.next_u64();
        for (index, cell) in chunk.iter_mut().enumerate() {
            cell.get_or_insert(if coins >> index & 1 == 1 { Colour::Black } else { Colour::White });
        }
    }

    let mover = position.to_move();
    let share = empty().count().div_ceil(2);
    let got = empty().filter(|&cell| board[cell] == Some(mover)).count();
    let too_many = if got > share { mover } else { mover.opponent() };
    let mut left = got.abs_diff(share);
    let bits = area.next_power_of_two().ilog2();
    while left > 0 {
        let random = rng.next_u64();
        for draw in 0..64 / bits {
            let cell = (random >> (draw * bits)) as usize % (1 << bits);
            if left > 0 && cell < area && start[cell].is_none() && board[cell] == Some(too_many) {
                board[cell] = Some(too_many.opponent());
                left -= 1;
            }
        }
    }
    outcome(joined(&board, position.size()).expect("a full board has a winner") == Colour::Black)
}

/// The rewards of one heavy playout, likewise.
pub fn heavy_playout(position: &Hex, rng: &mut impl Rng) -> [f32; 2] {
    let (mut rng, size, mut board) = (plain_rng(rng), position.size(), cells(position));
    let (mut open, mut left) = ([0; MAX_SIZE * MAX_SIZE], 0);
    for cell in (0..size * size).filter(|&cell| board[cell].is_none()) {
        (open[left], left) = (cell, left + 1);
    }
    let mut last = position.last_stone().map(|mv| position.cell(mv.column, mv.row));
    let mut mover = position.to_move();
    while left > 0 {
        let random = rng.next_u64();
        let mut replies = last.into_iter().flat_map(|last| mending(&board, size, last, mover));
        let reply = if random >> 63 == 0 { replies.next() } else { replies.next_back() };
        drop(replies);
        let cell = reply.unwrap_or(open[(((random & 0xffff_ffff) * left as u64) >> 32) as usize]);
        let place = open.iter().position(|&other| other == cell).expect("the cell is empty");
        (open[place], left) = (open[left - 1], left - 1);
        (board[cell], last, mover) = (Some(mover), Some(cell), mover.opponent());
    }
    outcome(joined(&board, size).expect("a full board has a winner") == Colour::Black)
}

/// The empty neighbours of `cell` that lie between two stones or edges of `colour`, clockwise.
fn mending(
    board: &Cells,
    size: usize,
    cell: usize,
    colour: Colour,
) -> impl DoubleEndedIterator<Item = usize> {
    let near = move |side: usize| {
        let (east, south) = [(0, -1), (1, -1), (1, 0), (0, 1), (-1, 1), (-1, 0)][side % 6];
        ((cell % size).wrapping_add_signed(east), (cell / size).wrapping_add_signed(south))
    };
    let stone = move |side: usize| match near(side) {
        (_, row) if row >= size => Some(Colour::Black),
        (column, _) if column >= size => Some(Colour::White),
        (column, row) => board[row * size + column],
    };
    let mends = move |&side: &usize| {
        [side + 5, side, side + 1].map(stone) == [Some(colour), None, Some(colour)]
    };
    (0..6).filter(mends).map(near).map(move |(column, row)| row * size + column)
}

fn cells(position: &Hex) -> Cells {
    let size = position.size();
    core::array::from_fn(|cell| position.stone((cell % size) as u8, (cell / size) as u8))
}

fn joined(cells: &Cells, size: usize) -> Option<Colour> {
    [Colour::Black, Colour::White].into_iter().find(|&colour| {
        // How far a cell is from the colour's first edge.
        let progress =
            |cell: usize| if colour == Colour::Black { cell / size } else { cell % size };
        let mut unseen = cells.map(|stone| stone == Some(colour));
        let (mut stack, mut len) = ([0; MAX_SIZE * MAX_SIZE], 0);
        for cell in (0..size * size).filter(|&cell| progress(cell) == 0) {
            stack[len] = cell;
            len += usize::from(core::mem::take(&mut unseen[cell]));
        }
        while len > 0 {
            len -= 1;
            let cell = stack[len];
            if progress(cell) == size - 1 {
                return true;
            }
            for (east, south) in [(1, 0), (-1, 0), (0, 1), (0, -1), (1, -1), (-1, 1)] {
                let column = (cell % size).wrapping_add_signed(east);
                let row = (cell / size).wrapping_add_signed(south);
                if column < size && row < size && core::mem::take(&mut unseen[row * size + column])
                {
                    stack[len] = row * size + column;
                    len += 1;
                }
            }
        }
        false
    })
}
