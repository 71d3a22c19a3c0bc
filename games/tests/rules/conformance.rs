//! The conformance check passes on every game, and fails on broken ones.

use std::cell::Cell;

use pleach_core::{Game, Move, Rng, Turn, check_game};
use pleach_games::go::Go;
use pleach_games::hex::Hex;
use pleach_games::othello::Othello;
use pleach_games::samegame::SameGame;
use pleach_oracles::{Generated, Table, rng};

#[test]
fn every_game_conforms() {
    let random = &mut rng(1);
    for size in [2, 5, 12, 19] {
        assert_eq!(check_game(&Hex::new(size).unwrap().with_swap_rule(true), 20, random), Ok(()));
        assert_eq!(check_game(&Go::new(size).unwrap(), 60 / size as u32, random), Ok(()));
        for colours in [1, 3, 9] {
            let grid = SameGame::random(size, size + 1, colours, random).unwrap();
            assert_eq!(check_game(&grid, 20, random), Ok(()));
        }
    }
    assert_eq!(check_game(&Othello::new(), 100, random), Ok(()));
    assert_eq!(
        check_game(&Generated::<3> { seed: 1, width: 5, depth: 9, chance: true }, 100, random),
        Ok(())
    );
}

#[derive(Clone, Copy, PartialEq)]
struct Code(u64);

impl Move for Code {
    fn encode(self) -> u64 {
        self.0
    }

    fn decode(code: u64) -> Code {
        Code(code & !8)
    }
}

/// A game of a few moves, with the fault that the check's rule of these words must find.
#[derive(Clone)]
struct Faulty<'a> {
    fault: &'a str,
    left: u8,
    calls: &'a Cell<u8>,
}

impl Faulty<'_> {
    fn toss(&self, fault: &str) -> u8 {
        if self.fault == fault { self.calls.replace(1 - self.calls.get()) } else { 0 }
    }
}

impl Game for Faulty<'_> {
    type Move = Code;
    type Rewards = [f32; 1];

    fn turn(&self) -> Turn {
        if self.left == 0 { Turn::Over } else { Turn::Player(0) }
    }

    fn legal_moves(&self, each: impl FnMut(Code)) {
        let second = match self.fault {
            "listed twice" => 0,
            "gives the move back" => 8,
            "fit 16 bits" => 1 << 16,
            _ => 1 + u64::from(self.toss("same order")),
        };
        [0, second].into_iter().map(Code).for_each(each);
    }

    fn play(&mut self, _: Code) {
        self.left = self.left.saturating_sub(1 + self.toss("a clone"));
    }

    fn rewards(&self) -> [f32; 1] {
        [1.0]
    }

    fn playout(&mut self, _: &mut impl Rng) -> [f32; 1] {
        [match self.fault {
            "finished game" => 0.5,
            "every playout" => 2.0,
            _ => 1.0,
        }]
    }
}

#[test]
fn each_fault_is_found_and_named() {
    fn rule(game: impl Game) -> &'static str {
        check_game(&game, 10, &mut rng(1)).err().map_or("none", |violation| violation.rule)
    }
    for fault in [
        "none",
        "listed twice",
        "gives the move back",
        "fit 16 bits",
        "same order",
        "a clone",
        "finished game",
        "every playout",
    ] {
        let found = rule(Faulty { fault, left: 4, calls: &Cell::new(0) });
        assert!(found.contains(fault), "{found}, not {fault}");
    }
    let chance = |weights: [f32; 2]| Table {
        turn: Turn::Chance,
        weights: weights.into(),
        ..Table::new(0, &[0.5; 2])
    };
    for (game, words) in [
        (Table::new(0, &[]), "has a legal move"),
        (Table::new(2, &[0.5]), "index into the rewards"),
        (Table::new(0, &[1.5]), "within the reward range"),
        (chance([1.0, -1.0]), "not negative"),
        (chance([0.0, 0.0]), "positive weight"),
    ] {
        assert!(rule(game).contains(words), "{words}");
    }
}
