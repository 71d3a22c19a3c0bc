//! The rules and the notation of Hex.

use pleach_core::{Game, Turn};
use pleach_games::hex::{Error, Hex, MAX_SIZE, MIN_SIZE, Move, reference};
use pleach_games::{Colour, perft};
use pleach_oracles::{Solver, hex_after_random_moves, legal_moves, rng};

fn after(mut board: Hex, moves: &str) -> Result<Hex, Error> {
    moves.split_whitespace().try_for_each(|text| board.try_play(text.parse()?))?;
    Ok(board)
}

fn empty(size: usize) -> Hex {
    Hex::new(size).unwrap()
}

#[test]
fn chains_run_along_one_diagonal_and_not_the_other() {
    let winner = |moves| after(empty(3), moves).unwrap().winner();
    assert_eq!(winner("c1 a1 b2 b1 a3"), Some(Colour::Black));
    assert_eq!(winner("a1 c1 b2 b1 c3"), None);
    assert_eq!(winner("a1 a3 b1 b2 c3 c1"), Some(Colour::White));
    assert_eq!(winner("a2 a1 b2 b1 c2"), None);
}

#[test]
fn the_winner_and_the_moves_agree_with_the_plain_board_at_every_size() {
    let (random, mut winners) = (&mut rng(1), [0; 2]);
    for size in (MIN_SIZE..=MAX_SIZE).flat_map(|size| [size; 12]) {
        let mut board = hex_after_random_moves(size, size * size / 3, random);
        while reference::winner(&board).is_none() {
            assert_eq!(board.turn(), Turn::Player(board.to_move() as u8));
            let cells =
                (0..size as u8).flat_map(|row| (0..size as u8).map(move |column| (column, row)));
            let free = cells.filter(|&(column, row)| board.stone(column, row).is_none());
            let legal = legal_moves(&board);
            assert_eq!(legal, free.map(|(column, row)| Move::at(column, row)).collect::<Vec<_>>());
            board
                .try_play(legal[pleach_core::random_below(legal.len() as u32, random) as usize])
                .unwrap();
        }
        let winner = board.to_move().opponent();
        assert_eq!((board.winner(), reference::winner(&board)), (Some(winner), Some(winner)));
        assert_eq!((board.turn(), board.rewards()[winner as usize]), (Turn::Over, 1.0));
        winners[winner as usize] += 1;
    }
    assert!(winners.iter().all(|&wins| wins > 50));
}

#[test]
fn the_winning_openings_of_small_boards_are_the_known_ones() {
    for (size, expected) in [(2, "b1 a2"), (3, "c1 a2 b2 c2 a3")] {
        let moves = Solver::default().moves(&empty(size)).into_iter();
        let wins: Vec<_> =
            moves.filter(|(_, v)| v[0] == 1.0).map(|(mv, _)| mv.to_string()).collect();
        assert_eq!(wins.join(" "), expected);
    }
}

#[test]
fn perft_counts_what_arithmetic_does() {
    assert_eq!(perft(&empty(11), 0), 1);
    assert_eq!(perft(&empty(11), 3), 121 * 120 * 119);
    assert_eq!(perft(&empty(11).with_swap_rule(true), 3), 121 * (120 * 119 + 120));
    // Black's 8 chains of three, in any order, among two White moves, end the game at move 5.
    let (five, ended) = (9 * 8 * 7 * 6 * 5, 8 * 6 * 6 * 5);
    assert_eq!(perft(&empty(3), 6), (five - ended) * 4 + ended);
}

#[test]
fn a_swap_mirrors_the_stone_and_gives_black_the_turn() {
    let start = empty(19).with_swap_rule(true);
    let board = after(start, "s2 SWAP").unwrap();
    assert_eq!((board.stone(18, 1), board.stone(1, 18)), (None, Some(Colour::White)));
    assert_eq!((board.to_move(), legal_moves(&board).len()), (Colour::Black, 360));
    let small = after(empty(2).with_swap_rule(true), "b1 swap-pieces a1 b2").unwrap();
    assert_eq!(small.winner(), Some(Colour::White));
}

#[test]
fn each_illegal_move_has_its_reason() {
    let swap = empty(3).with_swap_rule(true);
    for (board, moves, error) in [
        (empty(3), "d1", Error::OffBoard { size: 3 }),
        (empty(3), "a4", Error::OffBoard { size: 3 }),
        (empty(3), "a1 b1 b1", Error::Occupied(Colour::White)),
        (empty(2), "a1 b1 a2 b2", Error::GameOver(Colour::Black)),
        (empty(3), "a1 swap", Error::NoSwapRule),
        (swap, "swap", Error::SwapOutOfTurn),
        (swap, "a1 swap swap", Error::SwapOutOfTurn),
        (swap, "a1 b1 c1 swap", Error::SwapOutOfTurn),
    ] {
        assert_eq!(after(board, moves), Err(error), "{moves}");
    }
    assert_eq!([1, 20].map(Hex::new), [Err(Error::Size(1)), Err(Error::Size(20))]);
}

#[test]
fn moves_are_read_in_either_case_and_written_in_lower() {
    assert_eq!("I10".parse(), Ok(Move::at(8, 9)));
    for mv in legal_moves(&after(empty(19).with_swap_rule(true), "a1").unwrap()) {
        assert_eq!(mv.to_string().to_uppercase().parse(), Ok(mv));
        assert_eq!(mv.to_string(), mv.to_string().to_lowercase());
    }
    for text in ["", "a", "1", "a0", "a01", "a+1", "1a", "aa1", "a1b", "a256", "é1", "a1é", "pass"]
    {
        assert_eq!(text.parse::<Move>(), Err(Error::Spelling), "{text}");
    }
}
