//! The only-move test: small Hex positions in which one move wins and all the others lose.

use pleach_games::hex::{Hex, Move};

use crate::legal_moves;

/// Playouts that are ample for one of these positions. The most open ones hold traps that textbook
/// UCT needs tens of thousands to see through.
pub fn playouts(board: &Hex) -> u64 {
    if legal_moves(board).len() == 12 { 300_000 } else { 60_000 }
}

/// The size, the moves so far, and the one that wins. The moves were drawn at random, and a test solves each
/// position.
const POSITIONS: [(usize, &str, &str); 24] = [
    (4, "a4 a3 c3 d1", "b2"),
    (4, "c1 b2 a2 b1", "c2"),
    (4, "d1 c3 b1 d4", "b3"),
    (4, "a3 b2 a1 c4", "b3"),
    (4, "c2 c1 a2 c4 a1", "b3"),
    (4, "b3 c1 b1 d1 d2", "b2"),
    (4, "d2 b2 b4 a2 b1", "d1"),
    (4, "c1 a1 d2 d1 b2", "b3"),
    (4, "b2 c2 a1 d2 a2 a3", "b3"),
    (4, "a1 a2 a3 a4 b2 d1", "c3"),
    (4, "c3 c4 a4 c1 b4 b1", "d1"),
    (4, "d1 a3 a4 d4 b1 c3", "b3"),
    (4, "b3 d2 b4 c1 c2 a1 c4", "d1"),
    (4, "b1 d2 c2 a4 c1 a2 b3", "b4"),
    (4, "b3 d1 a4 a1 b4 c2 c1", "b2"),
    (4, "c1 b3 c2 b4 b2 d3 a4", "a3"),
    (5, "a4 a5 b4 d4 a3 c5 c3 d2 a1 d5 c2 d1 b1 e3", "b5"),
    (5, "d3 b2 e4 e2 a5 c2 b3 c1 d1 a3 e1 c4 c3 a1", "d2"),
    (5, "d4 a5 c5 c1 b4 b3 a3 b2 c4 d1 b5 a2 e3 a1", "e1"),
    (5, "d5 a1 b4 e4 a2 a5 e1 a3 e2 c4 c5 d2 e5 c1", "d4"),
    (5, "a2 a4 e5 d2 b4 c5 e1 e2 b5 d5 a1 c4 b1 d3 d1", "b3"),
    (5, "c4 e5 b4 b1 b5 d2 a2 d4 b3 d3 e2 a4 e4 d1 c5", "b2"),
    (5, "d5 a5 e2 b5 d3 b3 d4 e1 a1 e3 d1 c2 c1 c5 b1", "d2"),
    (5, "e1 d3 c4 e3 c2 c5 b5 a2 e2 d2 b4 c3 c1 d5 a3", "b3"),
];

/// Twelve positions for each colour, with nine to twelve empty cells, and the move that wins. That
/// move never ends the game at once.
pub fn positions() -> [(Hex, Move); 24] {
    POSITIONS.map(|(size, moves, winning)| {
        let mut board = Hex::new(size).unwrap();
        moves.split(' ').for_each(|text| board.try_play(text.parse().unwrap()).unwrap());
        (board, winning.parse().unwrap())
    })
}

/// Asks `choose` for a move in each position with each of `seeds` seeds, and describes the misses.
pub fn misses(seeds: u64, mut choose: impl FnMut(Hex, u64) -> Move) -> Vec<String> {
    let mut misses = Vec::new();
    for (index, (board, winning)) in positions().into_iter().enumerate() {
        for seed in 0..seeds {
            let chosen = choose(board, seed);
            assert!(legal_moves(&board).contains(&chosen), "{chosen} is not legal");
            if chosen != winning {
                misses.push(format!("position {index}, seed {seed}: {chosen}, not {winning}"));
            }
        }
    }
    misses
}
