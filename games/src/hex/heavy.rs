//! Playouts that keep their bridges, after Broderick Arneson, Ryan Hayward and Philip Henderson, *Monte
//! Carlo Tree Search in Hex*.
//!
//! Two stones of a colour, or a stone and its edge, are bridged if they share two empty neighbours.
//! When the opponent takes one of those, the playout takes the other; if it broke several bridges,
//! a coin picks the first or the last of them, clockwise from the north-west. Any other move is random.

use core::hint::select_unpredictable;

use pleach_core::{Game, InstructionSet, Rng, Traces};

use super::board::outcome;
use super::connection::Shape;
use super::rings::{CELLS, Cell, Rows};
use super::{Hex, Move};
use crate::lanes::{PlainRng, plain_rng};
use crate::{Colour, HeavyGame};

impl HeavyGame for Hex {
    #[inline]
    fn heavy_playouts(
        _: InstructionSet,
        positions: &[Hex],
        rewards: &mut [[f32; 2]],
        mut traces: Option<&mut Traces<'_>>,
        rng: &mut impl Rng,
    ) {
        for (leaf, (position, reward)) in positions.iter().zip(rewards).enumerate() {
            *reward = play_out(position, leaf, traces.as_deref_mut(), plain_rng(rng));
        }
    }
}

#[inline(never)]
fn play_out(
    position: &Hex,
    leaf: usize,
    traces: Option<&mut Traces<'_>>,
    mut rng: PlainRng,
) -> [f32; 2] {
    let mut open = Open { cells: [0; _], places: [0; _], len: 0 };
    position.legal_moves(|mv| {
        if mv != Move::SWAP {
            open.push(Cell::of(mv));
        }
    });
    let (mut rows, mut mover) = (Rows::of(position), position.mover);
    let (mut last, mut replies) = position
        .last_stone()
        .map(Cell::of)
        .map_or((Cell(0), 0), |last| (last, rows.ring(last).replies()));
    // Whether a move is a reply cannot be predicted, so nothing here branches on it.
    while open.len > 0 {
        let random = rng.next_u64();
        let drawn = open.cells[(((random & 0xffff_ffff) * open.len as u64) >> 32) as usize % CELLS];
        let side = select_unpredictable(
            random >> 63 == 0,
            replies.trailing_zeros(),
            (replies | 1).ilog2(),
        );
        last = Cell(select_unpredictable(replies == 0, drawn, last.neighbour(side).0));
        open.remove(last);
        rows.place(last, mover);
        (replies, mover) = (rows.ring(last).replies(), mover.opponent());
    }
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

/// The empty cells in no order, and where each is in that list.
struct Open {
    cells: [u16; CELLS],
    places: [u16; CELLS],
    len: usize,
}

impl Open {
    #[inline(always)]
    fn push(&mut self, cell: Cell) {
        self.put(self.len as u16, cell.0);
        self.len += 1;
    }

    /// The last cell takes the place of this one.
    #[inline(always)]
    fn remove(&mut self, cell: Cell) {
        self.len -= 1;
        self.put(self.places[usize::from(cell.0) % CELLS], self.cells[self.len % CELLS]);
    }

    #[inline(always)]
    fn put(&mut self, place: u16, cell: u16) {
        (self.cells[usize::from(place) % CELLS], self.places[usize::from(cell) % CELLS]) =
            (cell, place);
    }
}
