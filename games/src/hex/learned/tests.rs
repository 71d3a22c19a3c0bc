//! The carriers of proofs, against plain minimax.

extern crate std;

use std::collections::HashSet;
use std::vec::Vec;

use pleach_core::{AtomicU64, Game, Turn};
use pleach_oracles::{Solver, after_random_moves, legal_moves, rng};

use super::graph::Graph;
use super::ledger::Ledger;
use super::outlook::Outlook;
use super::sheet::{OPPOSING, OWN, Sheet};
use super::study::Study;
use crate::hex::Hex;

/// Notes that nothing is known of a position, so that its connections are not looked for.
fn hide_connections(position: &Hex, ledger: Ledger<'_>) {
    let mut sheet = Sheet::of(position, false);
    sheet.fill();
    let graph = Graph::of(position, &sheet).unwrap();
    if [OWN, OPPOSING].iter().all(|&stone| graph.groups(&sheet, stone).is_some()) {
        let carrier = graph.filled_with(&sheet, OPPOSING);
        Outlook { is_won: false, moves: graph.all, carrier }.note(position, ledger);
    }
}

/// Decides a `position` depth first, and keeps it with each other that it decides, and whether that took a search. Connections would
/// settle so small a board at once, so they are hidden for the first `blind` moves.
fn decide(position: Hex, blind: u8, ledger: Ledger<'_>, decided: &mut Vec<(Hex, Outlook, bool)>) {
    if blind > 0 {
        hide_connections(&position, ledger);
    }
    let (study, moves) = (Study::of(position), legal_moves(&position));
    let update = || study.update(ledger, &[None; 19 * 19]).unwrap();
    let mut tried = HashSet::new();
    while !update().is_decided() {
        let is_open = |&&mv: &&_| !study.is_inferior(mv) && study.proof(update(), mv).is_none();
        let (&mv, mut after) = (moves.iter().find(is_open).unwrap(), position);
        assert!(tried.insert(mv), "nothing was learned from {mv}");
        after.play(mv);
        decide(after, blind.saturating_sub(1), ledger, decided);
    }
    decided.push((position, update(), !tried.is_empty()));
}

#[test]
fn the_winner_still_wins_if_the_loser_is_given_all_cells_outside_the_carrier() {
    let words: Vec<_> = (0..1 << 18).map(|_| AtomicU64::new(0)).collect();
    let (mut decided, mut solver, mut narrowed) = (Vec::new(), Solver::default(), [0; 2]);
    for (size, stones, seeds) in [(4, 4, 200), (5, 12, 200), (6, 23, 100)] {
        for seed in 0..seeds {
            let stones = stones + seed as usize % 2;
            let position = after_random_moves(Hex::new(size).unwrap(), stones, &mut rng(seed));
            if position.turn() != Turn::Over {
                decide(position, (seed / 2 % 4) as u8, Ledger(&words), &mut decided);
            }
        }
    }
    for (position, outlook, was_searched) in decided {
        let (mover, mut given) = (position.to_move(), position);
        let winner = if outlook.is_won { mover } else { mover.opponent() };
        for (number, mv) in legal_moves(&position).into_iter().enumerate() {
            if outlook.carrier >> number & 1 == 0 {
                given.set_stone(mv, Some(winner.opponent())).unwrap();
            }
        }
        given.set_to_move(mover);
        assert_eq!(solver.value(&given)[winner as usize], 1.0, "{position:?} {outlook:?}");
        narrowed[usize::from(outlook.is_won)] += usize::from(was_searched && given != position);
    }
    assert!(narrowed.iter().all(|&count| count > 100), "{narrowed:?}");
}
