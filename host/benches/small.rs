//! What a default search of 100 playouts of tic-tac-toe costs to build, run and drop, and what it holds.
//!
//! It uses nothing that the first release lacks, so it can be copied there and compared.

use std::process::ExitCode;
use std::time::Instant;

use pleach::{Game, Limits, Search, Turn};

/// Picking three numbers from 1 to 9 that sum to 15 is tic-tac-toe on a magic square.
#[derive(Clone, Default)]
struct TicTacToe {
    picked: [u16; 2],
    mover: usize,
    is_won: bool,
}

impl Game for TicTacToe {
    type Move = u8;
    type Rewards = [f32; 2];

    fn turn(&self) -> Turn {
        let is_full = self.picked[0] | self.picked[1] == 0b11_1111_1110;
        if self.is_won || is_full { Turn::Over } else { Turn::Player(self.mover as u8) }
    }

    fn legal_moves(&self, each: impl FnMut(u8)) {
        (1..=9)
            .filter(|number| (self.picked[0] | self.picked[1]) >> number & 1 == 0)
            .for_each(each);
    }

    fn play(&mut self, number: u8) {
        let (own, rest) = (self.picked[self.mover], 15 - number);
        self.is_won = (1..rest.div_ceil(2)).any(|less| own >> less & own >> (rest - less) & 1 == 1);
        self.picked[self.mover] |= 1 << number;
        self.mover = 1 - self.mover;
    }

    fn rewards(&self) -> [f32; 2] {
        if self.is_won { [[0.0, 1.0], [1.0, 0.0]][self.mover] } else { [0.5; 2] }
    }
}

fn searched() -> Search<TicTacToe> {
    let mut search = Search::builder(TicTacToe::default()).build().expect("it builds");
    search.run(Limits::new().playouts(100)).expect("it runs");
    search
}

fn resident_kib() -> f64 {
    let status = std::fs::read_to_string("/proc/self/status").expect("this benchmark needs Linux");
    let line = status.lines().find_map(|line| line.strip_prefix("VmRSS:")?.strip_suffix("kB"));
    line.and_then(|kib| kib.trim().parse().ok()).expect("it has that line")
}

fn main() -> ExitCode {
    let time = |_| {
        let start = Instant::now();
        drop(searched());
        start.elapsed()
    };
    let mut times = Vec::from_iter((0..2000).map(time));
    times.sort();
    let before = resident_kib();
    let all = Vec::from_iter((0..100).map(|_| searched()));
    let held = (resident_kib() - before) / all.len() as f64;
    println!(
        "median {:.0?}, 99th percentile {:.0?}; each holds {held:.0} KiB",
        times[1000], times[1980]
    );
    ExitCode::from(u8::from(held >= 256.0))
}
