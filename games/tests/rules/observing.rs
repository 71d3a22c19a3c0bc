//! The games as a network sees them.

use std::collections::HashMap;

use pleach_core::{Game, Observe, Turn, random_below};
use pleach_games::go::{Go, Rules};
use pleach_games::hex::Hex;
use pleach_games::othello::Othello;
use pleach_games::samegame::SameGame;
use pleach_oracles::{legal_moves, rng};

fn planes<G: Observe>(position: &G) -> Vec<f32> {
    let mut planes = vec![0.0; position.shape().iter().product()];
    position.observe(&mut planes);
    planes
}

/// The indices of its ones.
fn ones(position: &impl Observe) -> Vec<usize> {
    planes(position)
        .iter()
        .enumerate()
        .filter(|(_, own)| **own == 1.0)
        .map(|(index, _)| index)
        .collect()
}

fn after<G: Game<Move: std::str::FromStr>>(mut position: G, moves: &str) -> G {
    moves.split(' ').for_each(|text| position.play(text.parse().ok().unwrap()));
    position
}

/// Plays random games beside their images under each symmetry, which must stay legal, look turned, and end alike.
/// `starts` gives the image of the start.
fn assert_symmetric<G: Observe>(start: &G, symmetries: &[usize]) {
    let (random, mut keys) = (&mut rng(1), HashMap::new());
    for &symmetry in symmetries.iter().cycle().take(24) {
        let (mut position, mut image) = (start.clone(), start.clone());
        while let Turn::Player(mover) = position.turn() {
            let (own, turned) = (planes(&position), planes(&image));
            assert!(
                (0..own.len())
                    .all(|index| turned[position.turned_index(symmetry, index)] == own[index])
            );
            let seen = keys.entry(position.cache_key().unwrap()).or_insert((mover, own.clone()));
            assert!(*seen == (mover, own), "two positions share a key");

            let moves = legal_moves(&position);
            assert_eq!(legal_moves(&image).len(), moves.len());
            let mv = moves[random_below(moves.len() as u32, random) as usize];
            let action = position.action(mv);
            assert!(action < start.actions() && position.move_of(action) == Some(mv));
            image.play(image.move_of(position.turned_action(symmetry, action)).unwrap());
            position.play(mv);
        }
        assert_eq!((image.turn(), image.rewards()), (Turn::Over, position.rewards()));
        assert!(position.move_of(0).is_none());
    }
}

#[test]
fn a_turned_game_plays_the_same() {
    let (hex, go) = (Hex::new(4).unwrap().with_swap_rule(true), Go::new(5).unwrap());
    assert_eq!([hex.symmetries(), go.symmetries(), Othello::new().symmetries()], [2, 8, 8]);
    assert_symmetric(&hex, &[0, 1]);
    assert_symmetric(&Hex::new(9).unwrap(), &[1]);
    assert_symmetric(&go, &[0, 1, 2, 3, 4, 5, 6, 7]);
    // The others exchange the colours of the first four discs, so they get a start that has all 8.
    assert_symmetric(&Othello::new(), &[0, 3, 4, 7]);
    let ring = |cell: usize| [cell / 8, cell % 8].map(|line| line.max(7 - line)).into_iter().max();
    let disc = |cell| {
        [pleach_games::Colour::Black, pleach_games::Colour::White].get(ring(cell)? - 4).copied()
    };
    assert_symmetric(
        &Othello::from_squares(&std::array::from_fn(disc), disc(27).unwrap()),
        &[1, 2, 5, 6],
    );
    assert_symmetric(&SameGame::random(7, 5, 3, &mut rng(1)).unwrap(), &[0]);

    let mut images = Vec::from_iter((0..8).map(|symmetry| go.turned_action(symmetry, 1)));
    images.sort();
    assert_eq!(images, [1, 3, 5, 9, 15, 19, 21, 23]);
}

#[test]
fn the_mover_sees_its_own_side_first() {
    assert_eq!(ones(&Othello::new()), [28, 35, 64 + 27, 64 + 36]);
    assert_eq!(ones(&after(Othello::new(), "d3")), [36, 64 + 19, 64 + 27, 64 + 28, 64 + 35]);

    // For White, b1 is in the second row.
    let hex = Hex::new(3).unwrap();
    assert_eq!(
        (ones(&after(hex, "b1")), after(hex, "b1").action("c1".parse().unwrap())),
        (vec![9 + 3], 6)
    );
    assert_eq!(ones(&after(hex, "b1 c1")), [1, 9 + 2]);
    let swapping =
        ["b1", "b1 swap", "b1 c1"].map(|moves| ones(&after(hex.with_swap_rule(true), moves)).len());
    assert_eq!(swapping, [10, 1, 2]);
}

#[test]
fn go_shows_the_ko_a_pass_and_the_komi() {
    let ko = after(Go::new(4).unwrap(), "b1 c1 a2 d2 b3 c3 pass b2 c2");
    let plane = |position: &Go, plane: usize| planes(position)[16 * plane..][..16].to_vec();
    assert_eq!(ones(&ko), [2, 7, 10, 16 + 1, 16 + 4, 16 + 6, 16 + 9, 32 + 5]);
    assert_eq!(plane(&ko, 4), [0.75; 16]);
    let mut passed = after(ko, "pass");
    assert_eq!([2, 3, 4].map(|index| plane(&passed, index)), [[0.0; 16], [1.0; 16], [-0.75; 16]]);
    let key = passed.cache_key();
    passed.set_komi(6.5).unwrap();
    assert_ne!(passed.cache_key(), key);
    // Black has a stone more on the board, and has taken one.
    passed.set_rules(Rules::Japanese);
    assert_eq!(plane(&passed, 4), [-0.65; 16]);
}

#[test]
fn samegame_looks_the_same_whatever_its_colours_are_called() {
    let rows = [[2, 2, 1], [3, 2, 1], [3, 0, 0]];
    let named = |names: [u8; 4]| {
        SameGame::new(3, 3, |block| names[rows[usize::from(block.row)][usize::from(block.column)]])
    };
    for names in [[0, 1, 2, 3], [0, 9, 4, 1]] {
        assert_eq!(ones(&named(names).unwrap()), [0, 1, 4, 9 + 2, 9 + 5, 18 + 3, 18 + 6]);
    }
}

#[test]
fn a_transposition_has_the_same_key() {
    let (hex, go) = (Hex::new(5).unwrap(), Go::new(5).unwrap());
    assert_eq!(after(hex, "a1 b2 c3").cache_key(), after(hex, "c3 b2 a1").cache_key());
    assert_eq!(after(go.clone(), "a1 b2 c3").cache_key(), after(go, "c3 b2 a1").cache_key());
    assert_eq!(
        after(Othello::new(), "d3 c3 c4").cache_key(),
        after(Othello::new(), "c4 c3 d3").cache_key()
    );
}
