//! Hex's bitboards and lanes, against the plain board.

use pleach_games::TunedPlayouts;
use pleach_games::hex::{Hex, MAX_SIZE, MIN_SIZE, Move, reference};
use pleach_oracles::{assert_playouts_agree, legal_moves};

use crate::Choices;

/// Tries any moves, legal or not. The winner, the legal moves and the playouts of each position must
/// be those of the plain versions.
pub fn hex(bytes: &[u8]) {
    let mut choose = Choices::new(bytes);
    let (size, seed) = (choose.among(MIN_SIZE..=MAX_SIZE), choose.among(0..=u64::MAX));
    let mut board = Hex::new(size).unwrap().with_swap_rule(choose.yes());
    let mut boards = vec![board];
    while choose.remain() {
        let (column, row) = (choose.among(0..=size as u8 + 1), choose.among(0..=size as u8));
        // One column beyond those that are off the board stands for what is not a stone.
        let mv = if usize::from(column) > size { Move::SWAP } else { Move::at(column, row) };
        if mv == Move::SWAP && row % 2 == 1 {
            board.set_to_move(board.to_move().opponent());
            continue;
        }
        let before = board;
        let played = board.try_play(mv).is_ok();
        assert_eq!(played, legal_moves(&before).contains(&mv), "{mv}");
        assert_eq!(played, board != before);
        if played {
            assert_eq!(board.winner(), reference::winner(&board));
            boards.push(board);
        }
    }
    assert_playouts_agree(TunedPlayouts::LIGHT, &boards, reference::playout, seed);
}
