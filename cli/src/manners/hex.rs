//! Swapping in Hex, and finishing a won game. To a search all winning moves are alike, so it would wander.

use std::collections::VecDeque;

use pleach::{Candidate, Game, InstructionSet, Streams};
use pleach_games::hex::{Hex, Move};
use pleach_games::{Colour, HeavyGame};

use super::{Consult, Manners};
use crate::failure::Failure;
use crate::games::legal_moves;

/// Above this value the game is won.
const WON: f64 = 0.98;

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
        let (best, mover) = (report.moves[0], self.to_move());
        if best.proof.is_some() {
            return Ok(best.mv);
        }
        // The swap exchanges the sides, so it is worth just what the best stone is not.
        if best.value.is_some_and(|value| value < 0.5)
            && report.moves.iter().any(|row| row.mv == Move::SWAP && row.proof.is_none())
        {
            return Ok(Move::SWAP);
        }
        let needed = |mv| stones_needed(&after(mv), mover);
        let looks_won = |row: &&Candidate<Move>| {
            row.proof.is_none() && row.value.is_none_or(|value| value > WON)
        };
        let won = report.moves.iter().filter(|_| best.value > Some(WON)).filter(looks_won);
        let mut shorter = won.map(|row| row.mv).filter(|&mv| needed(mv) < needed(best.mv));
        Ok(shorter.find(|&mv| always_wins(after(mv), mover)).unwrap_or(best.mv))
    }

    /// However bad the stones look, the swap is as good.
    fn must_play_on(&self) -> bool {
        legal_moves(self).contains(&Move::SWAP)
    }
}

/// Whether `colour` wins each of 1,024 playouts in which it keeps its bridges.
fn always_wins(board: Hex, colour: Colour) -> bool {
    let (rng, mut rewards) = (&mut Streams::new(1).take_one(), [[0.0; 2]; 16]);
    (0..64).all(|_| {
        Hex::heavy_playouts(InstructionSet::WIDEST, &[board; 16], &mut rewards, None, rng);
        rewards.iter().all(|rewards| rewards[colour as usize] == 1.0)
    })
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
