//! Tic-tac-toe against itself, on all cores.

use pleach::{Game, Limits, Search, Turn};

const LINES: [u16; 8] = [0o7, 0o70, 0o700, 0o111, 0o222, 0o444, 0o421, 0o124];

/// Each player's marks, with a bit for each cell.
#[derive(Clone, Default)]
struct TicTacToe([u16; 2]);

impl TicTacToe {
    fn winner(&self) -> Option<usize> {
        self.0.iter().position(|marks| LINES.iter().any(|line| !marks & line == 0))
    }

    fn filled(&self) -> u16 {
        self.0[0] | self.0[1]
    }

    fn mover(&self) -> u8 {
        self.filled().count_ones() as u8 % 2
    }
}

impl Game for TicTacToe {
    type Move = u8;
    type Rewards = [f32; 2];

    fn turn(&self) -> Turn {
        let over = self.winner().is_some() || self.filled() == 0o777;
        if over { Turn::Over } else { Turn::Player(self.mover()) }
    }

    fn legal_moves(&self, each: impl FnMut(u8)) {
        (0..9).filter(|cell| self.filled() & 1 << cell == 0).for_each(each);
    }

    fn play(&mut self, cell: u8) {
        self.0[usize::from(self.mover())] |= 1 << cell;
    }

    fn rewards(&self) -> [f32; 2] {
        self.winner().map_or([0.5, 0.5], |winner| [[1.0, 0.0], [0.0, 1.0]][winner])
    }
}

fn main() -> Result<(), pleach::Error> {
    let mut search = Search::builder(TicTacToe::default()).build()?;
    while let Some(cell) = search.run(Limits::new().playouts(50_000))?.best_move() {
        println!("{} takes cell {cell}", ["X", "O"][usize::from(search.tree().position().mover())]);
        search.advance(&[cell])?;
    }
    println!(
        "{}",
        search.tree().position().winner().map_or("A draw", |winner| ["X wins", "O wins"][winner])
    );
    Ok(())
}
