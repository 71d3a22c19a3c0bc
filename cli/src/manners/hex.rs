//! Swapping in Hex, and finishing a won game. To a search all winning moves are alike, so it would wander.

use std::collections::{HashSet, VecDeque};

use pleach::{Candidate, Streams};
use pleach_games::hex::{Hex, Move};
use pleach_games::{Colour, TunedPlayouts};

use super::{Consult, Manners};
use crate::failure::Failure;
use crate::games::legal_moves;
use crate::records::Recorded;

/// Above this value the game is won.
const WON: f64 = 0.98;

impl Manners for Hex {
    fn moves_left(&self) -> u32 {
        legal_moves(self).len() as u32 / 4 + 4
    }

    fn choose(&self, _: bool, search: &mut dyn Consult<Hex>) -> Result<Move, Failure> {
        let after = |mv| self.after(&[mv]);
        if let Some(last) = legal_moves(self).into_iter().find(|&mv| after(mv).winner().is_some()) {
            return Ok(last);
        }
        let report = search.search(None, 1.0)?;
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
        let wins = |row: &&Candidate<Move>| {
            let looks_won = row.proof.is_none() && row.value.is_none_or(|value| value > WON);
            is_bridged(&after(row.mv), mover) || looks_won && always_wins(after(row.mv), mover)
        };
        let won = report.moves.iter().filter(|_| best.value > Some(WON));
        let mut shorter = won.filter(|row| needed(row.mv) < needed(best.mv));
        Ok(shorter.find(wins).unwrap_or(&best).mv)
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
        TunedPlayouts::HEAVY.run(&mut [board; 16], &mut rewards, None, rng);
        rewards.iter().all(|rewards| rewards[colour as usize] == 1.0)
    })
}

/// A cell as Black sees it: across the board, and along it towards the far edge.
type Cell = (i32, i32);

/// The steps to a cell's neighbours, in order round it.
const STEPS: [Cell; 6] = [(0, -1), (1, -1), (1, 0), (0, 1), (-1, 1), (-1, 0)];

fn step((across, along): Cell, side: usize) -> Cell {
    (across + STEPS[side % 6].0, along + STEPS[side % 6].1)
}

/// Whether `colour` has a cell, or `None` if it is empty. It has the rows just beyond its own edges.
fn has(board: &Hex, colour: Colour, (across, along): Cell) -> Option<bool> {
    let size = board.size() as i32;
    if !(0..size).contains(&across) || !(0..size).contains(&along) {
        return Some((0..size).contains(&across) && [-1, size].contains(&along));
    }
    let (column, row) = if colour == Colour::Black { (across, along) } else { (along, across) };
    board.stone(column as u8, row as u8).map(|stone| stone == colour)
}

/// Whether a line of stones and bridges joins the edges of `colour`. No two bridges share a cell, so
/// it cannot be cut.
fn is_bridged(board: &Hex, colour: Colour) -> bool {
    let size = board.size() as i32;
    let mut open: Vec<_> = (0..size).map(|across| ((across, -1), Vec::new())).collect();
    let mut seen = HashSet::new();
    while let Some((cell, spanned)) = open.pop() {
        if has(board, colour, cell) != Some(true) || !seen.insert(cell) {
            continue;
        } else if cell.1 == size {
            return true;
        }
        for side in 0..6 {
            let pair = [step(cell, side), step(cell, side + 1)];
            if pair
                .iter()
                .all(|cell| has(board, colour, *cell).is_none() && !spanned.contains(cell))
            {
                open.insert(0, (step(pair[0], side + 1), [&spanned[..], &pair].concat()));
            }
            open.push((pair[0], spanned.clone()));
        }
    }
    false
}

/// The fewest stones that would join the edges of `colour`.
fn stones_needed(board: &Hex, colour: Colour) -> usize {
    let size = board.size() as i32;
    // Cells that cost no stone go to the front of the queue.
    let mut queue: VecDeque<_> = (0..size).map(|across| ((across, -1), 0)).collect();
    let mut seen = HashSet::new();
    while let Some((cell, before)) = queue.pop_front() {
        let owned = has(board, colour, cell);
        if owned == Some(false) || !seen.insert(cell) {
            continue;
        } else if cell.1 == size {
            return before;
        }
        for next in (0..6).map(|side| step(cell, side)) {
            match owned {
                Some(_) => queue.push_front((next, before)),
                None => queue.push_back((next, before + 1)),
            }
        }
    }
    usize::MAX
}

#[cfg(test)]
mod tests {
    use super::*;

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
                let found = (is_bridged(&board, colour), stones_needed(&board, colour));
                assert_eq!(found, (bridged, needed), "{black}; {white}");
            }
        }
    }
}
