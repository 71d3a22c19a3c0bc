//! Finishing a won game of Hex. To a search all winning moves are alike, so it would wander.

use std::collections::VecDeque;

use pleach::{Candidate, Game};
use pleach_games::Colour;
use pleach_games::hex::{Hex, Move};

use super::{Consult, Manners};
use crate::failure::Failure;
use crate::games::legal_moves;

/// Above this value the game is won, and moves within `ALIKE` of the best are as good.
const WON: f64 = 0.98;
const ALIKE: f64 = 0.002;

impl Manners for Hex {
    fn moves_left(&self) -> u32 {
        legal_moves(self).len() as u32 / 4 + 4
    }

    fn choose(&self, _: bool, search: Consult<'_, Hex>) -> Result<Move, Failure> {
        let after = |mv| {
            let mut board = *self;
            board.play(mv);
            board
        };
        if let Some(last) = legal_moves(self).into_iter().find(|&mv| after(mv).winner().is_some()) {
            return Ok(last);
        }
        let report = search(None)?;
        let (best, value) = (report.moves[0], report.value.unwrap_or(0.0));
        let as_good = |row: &&Candidate<Move>| {
            value > WON && row.value >= Some(value - ALIKE) && row.visits >= best.visits / 4
        };
        let moves = report.moves.iter().filter(as_good).map(|row| row.mv);
        Ok(moves.min_by_key(|&mv| stones_needed(&after(mv), self.to_move())).unwrap_or(best.mv))
    }
}

/// The fewest stones that would join the edges of `colour`.
fn stones_needed(board: &Hex, colour: Colour) -> usize {
    let size = board.size() as u8;
    // Cells are seen as Black sees them. Those that cost no stone go to the front of the queue.
    let mut queue: VecDeque<_> = (0..size).map(|across| (across, 0, 0)).collect();
    let mut seen = vec![false; board.size().pow(2)];
    let mut fewest = usize::MAX;
    while let Some((across, along, before)) = queue.pop_front() {
        let index = usize::from(along) * board.size() + usize::from(across);
        let (column, row) = if colour == Colour::Black { (across, along) } else { (along, across) };
        if across.max(along) >= size
            || board.stone(column, row) == Some(colour.opponent())
            || std::mem::replace(&mut seen[index], true)
        {
            continue;
        }
        let needed = before + usize::from(board.stone(column, row).is_none());
        if along == size - 1 {
            fewest = fewest.min(needed);
        }
        for (right, down) in [(1, 0), (-1, 0), (0, 1), (0, -1), (1, -1), (-1, 1)] {
            let next = (across.wrapping_add_signed(right), along.wrapping_add_signed(down), needed);
            if needed == before { queue.push_front(next) } else { queue.push_back(next) }
        }
    }
    fewest
}
