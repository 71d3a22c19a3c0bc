//! Playouts that keep their bridges, after Broderick Arneson, Ryan Hayward and Philip Henderson, *Monte
//! Carlo Tree Search in Hex*.
//!
//! Two stones of a colour, or a stone and its edge, are bridged if they share two empty neighbours.
//! When the opponent takes one of those, the playout takes the other; if it broke several bridges,
//! a coin picks the first or the last of them, clockwise from the north-west. Any other move is random.

use core::hint::select_unpredictable;

use pleach_core::{InstructionSet, Rng, Traces};

use super::board::outcome;
use super::connection::Shape;
use super::rings::{CELLS, Cell, Rows};
use super::{Hex, Move};
use crate::Colour;
use crate::lanes::{PlainRng, SeedSource, dispatch_plain, plain_rng};

/// Each move waits for the one before, so two playouts take turns, and the processor works on both.
#[inline(never)]
pub(super) fn playouts(
    limit: InstructionSet,
    positions: &[Hex],
    rewards: &mut [[f32; 2]],
    mut traces: Option<&mut Traces<'_>>,
    rng: &mut dyn SeedSource,
) {
    dispatch_plain(
        limit,
        #[inline(always)]
        || {
            let mut boards = [const { Board::BLANK }; 2];
            for (pair, (positions, rewards)) in
                positions.chunks(2).zip(rewards.chunks_mut(2)).enumerate()
            {
                let [one, other] = &mut boards;
                let mut first = Playout::new(&positions[0], one, plain_rng(rng));
                if let Some(position) = positions.get(1) {
                    let mut second = Playout::new(position, other, plain_rng(rng));
                    for _ in 0..first.open.min(second.open) {
                        first.step();
                        second.step();
                    }
                    second.finish();
                }
                first.finish();
                for (index, (position, reward)) in positions.iter().zip(rewards).enumerate() {
                    let traces = traces.as_deref_mut();
                    *reward = score(position, &boards[index].rows, 2 * pair + index, traces);
                }
            }
        },
    );
}

/// The rewards of a playout that has filled these `rows`.
#[inline(always)]
fn score(position: &Hex, rows: &Rows, leaf: usize, traces: Option<&mut Traces<'_>>) -> [f32; 2] {
    let (shape, black) = (Shape(position.size), rows.black(position.size()));
    if let Some(traces) = traces {
        let [old_black, old_white] = &position.stones;
        let white = |word: usize| shape.cells(word) & !(black[word] | old_white[word]);
        traces.record_all(
            leaf,
            Colour::Black as u8,
            (0..shape.words()).map(|word| black[word] & !old_black[word]),
        );
        traces.record_all(leaf, Colour::White as u8, (0..shape.words()).map(white));
    }
    outcome(shape.joins(black))
}

/// What a playout keeps in registers.
struct Playout<'a> {
    board: &'a mut Board,
    rng: PlainRng,
    /// The number of empty cells.
    open: usize,
    mover: Colour,
    last: Cell,
    replies: u8,
}

impl<'a> Playout<'a> {
    #[inline(always)]
    fn new(position: &Hex, board: &'a mut Board, rng: PlainRng) -> Self {
        let mut open = 0;
        for row in 0..position.size {
            let mut columns = position.empty_columns(row);
            // A taken cell is listed too, and then written over, since a branch would cost more.
            for cell in (Cell::of(Move::at(0, row)).0..).take(position.size()) {
                board.put(open as u16, cell);
                (open, columns) = (open + (columns & 1) as usize, columns >> 1);
            }
        }
        board.rows = Rows::of(position);
        let last = position.last_stone().map(Cell::of);
        let replies = last.map_or(0, |last| board.rows.ring(last).replies());
        Playout { board, rng, open, mover: position.mover, last: last.unwrap_or(Cell(0)), replies }
    }

    /// Whether a move is a reply cannot be predicted, so nothing here branches on it.
    #[inline(always)]
    fn step(&mut self) {
        let (board, random, replies) = (&mut *self.board, self.rng.next_u64(), self.replies);
        let drawn =
            board.cells[(((random & 0xffff_ffff) * self.open as u64) >> 32) as usize % CELLS];
        let reply = self.last.end_neighbour(replies, random >> 63 != 0);
        let cell = Cell(select_unpredictable(replies == 0, drawn, reply.0));
        // The last of the list takes its place.
        self.open -= 1;
        board.put(board.places[usize::from(cell.0) % CELLS], board.cells[self.open % CELLS]);
        // The ring is read before the stone is written, so as not to wait for that.
        self.replies = board.rows.ring(cell).round(self.mover).replies();
        board.rows.place(cell, self.mover);
        (self.last, self.mover) = (cell, self.mover.opponent());
    }

    #[inline(always)]
    fn finish(mut self) {
        while self.open > 0 {
            self.step();
        }
    }
}

/// The stones, the empty cells in no order, and where each is in that list.
struct Board {
    rows: Rows,
    cells: [u16; CELLS],
    places: [u16; CELLS],
}

impl Board {
    const BLANK: Board = Board { rows: Rows::BLANK, cells: [0; _], places: [0; _] };

    #[inline(always)]
    fn put(&mut self, place: u16, cell: u16) {
        (self.cells[usize::from(place) % CELLS], self.places[usize::from(cell) % CELLS]) =
            (cell, place);
    }
}
