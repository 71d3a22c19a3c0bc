//! Swapping in Hex, and finishing a won game. To a search all winning moves are alike, so it would wander.

use pleach::matches::legal_moves;
use pleach::{Candidate, Proof, Report, Streams};
use pleach_games::hex::{Hex, Move};
use pleach_games::{Colour, TunedPlayouts};

use super::consult::Consult;
use crate::board::Board;
use crate::error::Error;
use crate::moves;

/// Above this value the game is won.
const WON: f64 = 0.98;

pub fn choose(board: &Hex, search: &mut Consult<'_, Hex>) -> Result<Move, Error> {
    let after = |mv| board.after(mv);
    if let Some(last) = legal_moves(board).into_iter().find(|&mv| after(mv).winner().is_some()) {
        return Ok(last);
    }
    let report = search.search(None, 1.0)?;
    let (best, mover) = (report.moves[0], board.to_move());
    let needed = |mv| after(mv).stones_needed(mover).unwrap_or(usize::MAX);
    if best.proof.is_some() || best.mv == Move::SWAP {
        let sure = report.moves.iter().filter(|row| row.proof == Some(Proof::Win));
        return Ok(sure.map(|row| row.mv).min_by_key(|&mv| needed(mv)).unwrap_or(best.mv));
    }
    let wins = |row: &&Candidate<Move>| {
        let looks_won = row.proof.is_none() && row.value.is_none_or(|value| value > WON);
        after(row.mv).is_bridged(mover) || looks_won && always_wins(after(row.mv), mover)
    };
    let won = report.moves.iter().filter(|_| best.value > Some(WON));
    let mut shorter = won.filter(|row| needed(row.mv) < needed(best.mv));
    Ok(shorter.find(wins).unwrap_or(&best).mv)
}

/// Puts the swap first in a `report` if the best stone looks lost, and otherwise after that stone. The swap exchanges the sides, so it is
/// worth just what the best stone is not. The search would find that out slowly, since it shares its playouts between the two.
pub fn decide_the_swap(report: &mut Report<moves::Move>) {
    let swap = moves::Move::Hex(Move::SWAP);
    let Some(place) = report.moves.iter().position(|row| row.mv == swap) else { return };
    let Some(stone) = report.moves.iter().find(|row| row.mv != swap).copied() else { return };
    let (mut row, before) = (report.moves.remove(place), report.main_line.first().copied());
    if row.proof.is_none() && stone.value.is_some() {
        row.proof = stone.proof.map(Proof::opposite);
        // The playouts of both tell of the same position.
        let own = if stone.proof.is_some() {
            0.0
        } else {
            row.visits as f64 / (row.visits + stone.visits) as f64
        };
        row.value =
            stone.value.map(|value| own * row.value.unwrap_or(0.0) + (1.0 - own) * (1.0 - value));
    }
    let tried_are_lost =
        stone.value.is_none() && report.moves.iter().any(|row| row.proof == Some(Proof::Loss));
    let looks_better = row.value > Some(0.5) || row.value.is_some() && tried_are_lost;
    let takes = row.proof.map_or(looks_better, |proof| proof == Proof::Win);
    report.moves.insert(if takes { 0 } else { place.max(1) }, row);
    if !takes && stone.proof.is_none() && stone.value.is_some() {
        report.moves[0].value = row.value.map(|value| 1.0 - value);
    }
    let best = report.moves[0];
    (report.value, report.proof) = (best.value, best.proof);
    if before != Some(best.mv) {
        // After a swap, the same game goes on in a mirror.
        let mirrored = |mv| match mv {
            moves::Move::Hex(cell) => cell.cell().map(|(column, row)| Move::at(row, column).into()),
            _ => None,
        };
        let line = report.main_line.iter().copied().filter_map(mirrored);
        report.main_line = takes.then_some(swap).into_iter().chain(line).collect();
        if !takes && report.main_line.first() != Some(&best.mv) {
            report.main_line = vec![best.mv];
        }
    }
    let lines = std::mem::take(&mut report.side_lines);
    let line_of = |row: &Candidate<_>| {
        lines.iter().find(|line| line.first() == Some(&row.mv)).cloned().unwrap_or(vec![row.mv])
    };
    report.side_lines = report.moves[1..].iter().take(lines.len()).map(line_of).collect();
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
