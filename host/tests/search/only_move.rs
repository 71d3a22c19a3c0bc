//! The search finds the only winning move.

use pleach::{Builder, FinalMove, Game, Limits, Policy, Search, Sem, Settings, random_below};
use pleach_games::Colour;
use pleach_games::hex::Hex;
use pleach_oracles::{Solver, legal_moves, only_move, rng};

fn assert_finds_it<P: Policy + Sync>(
    seeds: u64,
    configure: impl Fn(Builder<Hex>) -> Builder<Hex, P>,
) {
    let misses = only_move::misses(seeds, |board, seed| {
        let mut search = configure(Search::builder(board).seed(seed)).build().unwrap();
        search
            .run(Limits::new().playouts(only_move::playouts(&board)))
            .unwrap()
            .best_move()
            .unwrap()
    });
    assert_eq!(misses, [""; 0]);
}

#[test]
fn on_one_thread_for_many_seeds() {
    assert_finds_it(8, |builder| builder.threads(1));
}

#[test]
#[ignore = "long: verification/run long"]
fn on_several_threads_and_with_other_settings() {
    let usual = Settings::default();
    assert_finds_it(2, |builder| builder.threads(4));
    assert_finds_it(1, |builder| builder.threads(2).settings(usual.virtual_loss(false)));
    assert_finds_it(1, |builder| builder.threads(1).settings(usual.packet(1).expand_after(1)));
    assert_finds_it(1, |builder| {
        builder.threads(1).final_move(FinalMove::LowerBound { sigma: 3.0 })
    });
}

#[test]
fn each_position_has_one_winning_move_which_does_not_end_the_game() {
    let mut solver = Solver::default();
    for (mut board, winning) in only_move::positions() {
        let mover = board.to_move() as usize;
        let wins = solver.moves(&board).into_iter().filter(|(_, value)| value[mover] == 1.0);
        assert_eq!(wins.map(|(mv, _)| mv).collect::<Vec<_>>(), [winning]);
        board.play(winning);
        assert_eq!(board.winner(), None);
    }
}

#[test]
fn the_test_has_both_colours_and_random_play_fails_it() {
    let positions = only_move::positions();
    let black = positions.iter().filter(|(board, _)| board.to_move() == Colour::Black);
    assert_eq!((black.count(), positions.len()), (12, 24));

    let random = &mut rng(1);
    let misses = only_move::misses(20, |board, _| {
        let moves = legal_moves(&board);
        moves[random_below(moves.len() as u32, random) as usize]
    });
    assert!(misses.len() > 24 * 20 * 8 / 10);
}

#[test]
fn sem_finds_it_too() {
    assert_finds_it(2, |builder| builder.policy(Sem::default()).threads(1));
}
