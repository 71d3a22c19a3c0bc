//! What a move looks like before it is searched.

use super::rings::{Cell, Rows};
use super::{Hex, Move};
use crate::Colour;

pub(super) struct Priors {
    rows: Rows,
    size: u8,
    mover: Colour,
    last: Option<Move>,
    /// The cells that mend a bridge into which the last stone intruded.
    replies: [Option<Cell>; 3],
}

impl Priors {
    pub fn of(position: &Hex) -> Priors {
        let (rows, last, mut replies) = (Rows::of(position), position.last_stone(), [None; 3]);
        if let Some(last) = last.map(Cell::of) {
            let sides = (0..6).filter(|side| rows.ring(last).replies() >> side & 1 == 1);
            replies
                .iter_mut()
                .zip(sides)
                .for_each(|(reply, side)| *reply = Some(last.neighbour(side)));
        }
        Priors { rows, size: position.size, mover: position.mover, last, replies }
    }

    pub fn weight(&self, mv: Move) -> f32 {
        if mv == Move::SWAP {
            // No playout swaps, so RAVE knows nothing of it, and only its prior can get it tried.
            return 64.0;
        }
        let ring = self.rows.ring(Cell::of(mv));
        if ring.is_dead() {
            return 1.0 / 16.0;
        }
        let [own, other] = [self.mover, self.mover.opponent()].map(|colour| ring.sides(colour));
        let empty = !(own | other);
        let spans = |stones: u32, between: u32| stones & between >> 1 & stones >> 2 & 63 != 0;
        let line = [mv.column, mv.row].map(|at| at.min(self.size - 1 - at));
        let distance = self.last.map_or(u8::MAX, |last| distance(last, mv));
        let features = [
            (self.replies.contains(&Some(Cell::of(mv))), 4.0),
            // It joins two stones that an opposing one has come between, or parts two of the opponent's.
            (spans(own, other), 2.0),
            (spans(other, own), 2.0),
            // It fills an own bridge.
            (spans(own, empty), 0.5),
            (line[0].min(line[1]) == 0, 0.5),
            (distance == 1, 2.0),
            (distance == 2, 1.5),
        ];
        features.into_iter().map(|(has, factor)| if has { factor } else { 1.0 }).product()
    }
}

/// The steps from one cell to another.
fn distance(a: Move, b: Move) -> u8 {
    a.column
        .abs_diff(b.column)
        .max(a.row.abs_diff(b.row))
        .max((a.column + a.row).abs_diff(b.column + b.row))
}
