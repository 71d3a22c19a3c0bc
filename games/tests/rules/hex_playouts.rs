//! Hex's playouts on every instruction set. One that the processor lacks runs a narrower one.

use pleach_core::{Game, InstructionSet, Turn, random_below, random_playout};
use pleach_games::TunedPlayouts;
use pleach_games::hex::{Hex, MAX_SIZE, MIN_SIZE, reference};
use pleach_oracles::{
    ConstantRng, assert_playouts_agree, hex_after_random_moves, legal_moves, rng,
};

fn black_share(board: Hex, set: InstructionSet, playouts: usize) -> f64 {
    let (random, mut rewards, mut wins) = (&mut rng(1), [[0.0; 2]; 64], 0.0);
    for _ in 0..playouts / 64 {
        TunedPlayouts::LIGHT.up_to(set).run(&mut [board; 64], &mut rewards, None, random);
        wins += rewards.iter().map(|rewards| f64::from(rewards[0])).sum::<f64>();
    }
    wins / playouts as f64
}

#[test]
fn black_wins_52_3_percent_of_the_empty_board() {
    for &set in InstructionSet::ALL {
        // The standard error is 0.00025.
        let share = black_share(Hex::new(11).unwrap(), set, 1 << 22);
        assert!((share - 0.523).abs() < 0.001, "{set}: {share}");
    }
}

#[test]
fn every_path_gives_the_winners_of_the_reference_at_every_size_and_stage() {
    let random = &mut rng(1);
    let mut mixed = Vec::new();
    for size in MIN_SIZE..=MAX_SIZE {
        let boards: Vec<_> = (0..70)
            .map(|index| {
                let moves =
                    if index == 0 { 0 } else { random_below((size * size) as u32 + 1, random) };
                let mut board = hex_after_random_moves(size, moves as usize, random);
                if index % 5 == 4 {
                    board.set_to_move(board.to_move().opponent());
                }
                board
            })
            .collect();
        // Every length, so that each lane is the last of a short vector once.
        (0..=boards.len()).for_each(|len| {
            assert_playouts_agree(
                TunedPlayouts::LIGHT,
                &boards[..len],
                reference::playout,
                len as u64,
            )
        });
        mixed.extend(&boards[..size]);
    }
    assert_playouts_agree(TunedPlayouts::LIGHT, &mixed, reference::playout, 1);
}

/// The chance that Black wins if both sides move at random.
fn exact_share(board: &Hex) -> f64 {
    if board.turn() == Turn::Over {
        return board.rewards()[0].into();
    }
    let moves = legal_moves(board);
    let after = |&mv: &_| {
        let mut next = *board;
        next.play(mv);
        exact_share(&next)
    };
    moves.iter().map(after).sum::<f64>() / moves.len() as f64
}

#[test]
fn fillings_have_the_odds_of_random_moves() {
    let (random, mut open) = (&mut rng(2), 0);
    for size in MIN_SIZE..=MAX_SIZE {
        let boards = std::iter::repeat_with(|| {
            hex_after_random_moves(size, (size * size).saturating_sub(6 + size % 3), random)
        });
        let board = boards.into_iter().find(|board| board.winner().is_none()).unwrap();
        let (exact, found) =
            (exact_share(&board), black_share(board, InstructionSet::WIDEST, 1 << 16));
        assert!((exact - found).abs() < 0.008, "size {size}: {found}, not {exact}");
        open += usize::from(exact > 0.1 && exact < 0.9);
    }
    assert!(open >= 12, "too many boards were already decided");

    let board = hex_after_random_moves(8, 21, random);
    let wins: f32 = (0..40_000).map(|_| random_playout(&mut board.clone(), random)[0]).sum();
    let found = black_share(board, InstructionSet::WIDEST, 1 << 18);
    assert!((f64::from(wins) / 40_000.0 - found).abs() < 0.01);
}

#[test]
fn a_generator_stuck_at_zero_hangs_nothing() {
    let rewards = Hex::new(11).unwrap().playout(&mut ConstantRng(0));
    assert_eq!(rewards[0] + rewards[1], 1.0);
}
