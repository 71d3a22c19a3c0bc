//! The rules and the playouts of Othello.

use pleach_core::{Game, Turn, random_below, random_playout};
use pleach_games::TunedPlayouts;
use pleach_games::othello::{Error, Move, Othello, reference};
use pleach_games::{Colour, perft};
use pleach_oracles::{after_random_moves, assert_playouts_agree, data, legal_moves, rng};

fn after(moves: &str) -> Result<Othello, Error> {
    let mut board = Othello::new();
    moves.split_whitespace().try_for_each(|text| board.try_play(text.parse()?))?;
    Ok(board)
}

#[test]
fn perft_is_the_published_one_to_depth_11() {
    let Some(rows) = data::table("othello/perft.tsv") else { return };
    for row in &rows[..11] {
        assert_eq!(perft(&Othello::new(), row[0].parse().unwrap()).to_string(), row[1]);
    }
}

#[test]
fn the_shortest_game_gives_the_winner_the_empty_squares() {
    let board = after("e6 f4 e3 f6 g5 d6 e7 f5 c5").unwrap();
    assert_eq!((board.turn(), board.score(), board.rewards()), (Turn::Over, 64, [1.0, 0.0]));
    assert_eq!(after("e6 f4 e3 f6 g5 d6 e7 f5 c5 pass"), Err(Error::GameOver));
    assert_eq!(after("F5").unwrap().score(), 3);
}

#[test]
fn a_blocked_player_passes_and_no_other_may() {
    let mut squares = [None; 64];
    (squares[0], squares[1]) = (Some(Colour::White), Some(Colour::Black));
    let mut board = Othello::from_squares(&squares, Colour::Black);
    assert_eq!(legal_moves(&board), [Move::PASS]);
    board.try_play(Move::PASS).unwrap();
    assert_eq!(legal_moves(&board), ["c1".parse().unwrap()]);

    assert_eq!(after("pass"), Err(Error::MayNotPass(Colour::Black)));
    assert_eq!(after("d4"), Err(Error::Occupied(Colour::White)));
    assert_eq!(after("f5 a1"), Err(Error::TurnsNothing(Colour::White)));
    for text in ["i1", "a9", "a0", "a", "a11", "é"] {
        assert_eq!(after(text), Err(Error::Spelling));
    }
}

#[test]
fn every_path_gives_the_results_of_the_reference_at_every_stage() {
    let random = &mut rng(1);
    let boards: Vec<_> = (0..1500)
        .map(|_| after_random_moves(Othello::new(), random_below(66, random) as usize, random))
        .collect();
    assert!(
        boards.iter().any(Othello::must_pass)
            && boards.iter().any(|board| board.turn() == Turn::Over)
    );
    assert_playouts_agree(TunedPlayouts::LIGHT, &boards, reference::playout, 1);
    (0..70).for_each(|len| {
        assert_playouts_agree(TunedPlayouts::LIGHT, &boards[..len], reference::playout, len as u64)
    });
}

#[test]
fn playouts_have_the_odds_of_random_moves() {
    let random = &mut rng(2);
    for moves in [0, 41, 52] {
        let board = after_random_moves(Othello::new(), moves, random);
        let mut rewards = vec![[0.0; 2]; 30_000];
        Othello::playouts(&mut vec![board; 30_000], &mut rewards, random);
        let difference: f32 =
            rewards.iter().map(|fast| fast[0] - random_playout(&mut { board }, random)[0]).sum();
        assert!(difference.abs() / 30_000.0 < 0.015, "after {moves} moves");
    }
}
