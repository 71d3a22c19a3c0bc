//! Swapping in Hex, and finishing a won game. To a search all winning moves are alike, so it would wander.

use pleach::matches::legal_moves;
use pleach::{Candidate, Streams};
use pleach_games::hex::{Hex, Move};
use pleach_games::{Colour, TunedPlayouts};

use super::consult::Consult;
use crate::board::Board;
use crate::error::Error;

/// Above this value the game is won.
const WON: f64 = 0.98;

pub fn choose(board: &Hex, search: &mut Consult<'_, Hex>) -> Result<Move, Error> {
    let after = |mv| board.after(mv);
    if let Some(last) = legal_moves(board).into_iter().find(|&mv| after(mv).winner().is_some()) {
        return Ok(last);
    }
    let report = search.search(None, 1.0)?;
    let (best, mover) = (report.moves[0], board.to_move());
    if best.proof.is_some() {
        return Ok(best.mv);
    }
    // The swap exchanges the sides, so it is worth just what the best stone is not.
    if best.value.is_some_and(|value| value < 0.5)
        && report.moves.iter().any(|row| row.mv == Move::SWAP && row.proof.is_none())
    {
        return Ok(Move::SWAP);
    }
    let needed = |mv| after(mv).stones_needed(mover).unwrap_or(usize::MAX);
    let wins = |row: &&Candidate<Move>| {
        let looks_won = row.proof.is_none() && row.value.is_none_or(|value| value > WON);
        after(row.mv).is_bridged(mover) || looks_won && always_wins(after(row.mv), mover)
    };
    let won = report.moves.iter().filter(|_| best.value > Some(WON));
    let mut shorter = won.filter(|row| needed(row.mv) < needed(best.mv));
    Ok(shorter.find(wins).unwrap_or(&best).mv)
}

/// However bad the stones look, the swap is as good.
pub fn can_swap(board: &Hex) -> bool {
    legal_moves(board).contains(&Move::SWAP)
}

/// Whether `colour` wins each of 1,024 playouts in which it keeps its bridges.
fn always_wins(board: Hex, colour: Colour) -> bool {
    let (rng, mut rewards) = (&mut Streams::new(1).take_one(), [[0.0; 2]; 16]);
    (0..64).all(|_| {
        TunedPlayouts::HEAVY.run(&mut [board; 16], &mut rewards, None, rng);
        rewards.iter().all(|rewards| rewards[colour as usize] == 1.0)
    })
}
