//! Chess, with the rules and the moves of the crate cozy-chess. A count of material values the leaves, and the solver finds mates.
//!
//! Give it a position in Forsyth-Edwards notation, or it takes one in which White mates in two by giving up the queen.

use cozy_chess::{Board, Color, GameStatus, Move, Piece};
use pleach::{AnyGame, AnySearch, Limits, Settings, Turn};

/// A board knows nothing of repetitions, so the only draws are stalemate and the rule of fifty moves.
#[derive(Clone)]
pub struct Chess(pub Board);

impl AnyGame for Chess {
    type Move = Move;
    type Rewards = [f32; 2]; // White's, and Black's.

    fn turn(&self) -> Turn {
        match self.0.status() {
            GameStatus::Ongoing => Turn::Player(self.0.side_to_move() as u8),
            _ => Turn::Over,
        }
    }

    fn legal_moves(&self, mut each: impl FnMut(Move)) {
        self.0.generate_moves(|moves| {
            moves.into_iter().for_each(&mut each);
            false
        });
    }

    fn play(&mut self, mv: Move) {
        self.0.play_unchecked(mv);
    }

    fn rewards(&self) -> [f32; 2] {
        match (self.0.status(), self.0.side_to_move()) {
            (GameStatus::Won, Color::White) => [0.0, 1.0],
            (GameStatus::Won, Color::Black) => [1.0, 0.0],
            _ => [0.5, 0.5],
        }
    }
}

/// Each side's chances, by its lead in pawns.
pub fn material(Chess(board): &Chess) -> [f32; 2] {
    let worth = Piece::ALL.into_iter().zip([1.0, 3.0, 3.0, 5.0, 9.0]);
    let count = |side, piece| board.colored_pieces(side, piece).len() as f32;
    let lead: f32 = worth
        .map(|(piece, pawns)| pawns * (count(Color::White, piece) - count(Color::Black, piece)))
        .sum();
    let white = 1.0 / (1.0 + (-lead / 4.0).exp());
    [white, 1.0 - white]
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let usual = "4kb1r/p2n1ppp/4q3/4p1B1/4P3/1Q6/PPP2PPP/2KR4 w k - 0 1";
    let board = std::env::args().nth(1).as_deref().unwrap_or(usual).parse()?;
    let builder = AnySearch::builder(Chess(board)).estimate(material);
    let mut search = builder.settings(Settings::default().solver(true)).build()?;
    let report = search.run(Limits::new().playouts(100_000))?;
    let best = report.best_move().ok_or("the game is over")?;
    match report.proof {
        Some(proof) => println!("{best} is a proved {proof:?}, after {} playouts", report.playouts),
        None => println!("{best} is worth {:.2}", report.value.unwrap_or(0.5)),
    }
    Ok(())
}
