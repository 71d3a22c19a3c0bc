//! Each game's whole search on one thread, beside its bare playouts from the same position.
//!
//!     cargo bench -p pleach-cli --bench games

#[expect(dead_code, reason = "it has no target, and measures no memory")]
mod harness;

use std::hint::black_box;
use std::time::{Duration, Instant};

use harness::{PLAIN, report, spread};
use pleach::{Rewards, Streams};
use pleach_games::{
    TunedGame, TunedPlayouts, go::Go, hex::Hex, othello::Othello, samegame::SameGame,
};

const ROUNDS: usize = 5;

fn bare_rate<G: TunedGame>(start: &G, playouts: TunedPlayouts) -> f64 {
    let (mut positions, mut rewards) = (vec![start.clone(); 64], [G::Rewards::all(0.0); 64]);
    let (rng, clock, mut count) = (&mut Streams::new(1).take_one(), Instant::now(), 0.0);
    while clock.elapsed() < Duration::from_millis(200) {
        // A puzzle's playout leaves its position at the end.
        if G::Rewards::PLAYERS == 1 {
            positions.fill(start.clone());
        }
        playouts.run(&mut positions, black_box(&mut rewards), None, rng);
        count += 64.0;
    }
    count / clock.elapsed().as_secs_f64()
}

fn rows<G: TunedGame>(game: &str, start: G) {
    let plain = if G::Rewards::PLAYERS == 1 { "--playout light" } else { PLAIN };
    for (name, flags, playouts) in
        [("light", plain, TunedPlayouts::LIGHT), ("defaults", "", TunedPlayouts::LEARNED)]
    {
        let rate = |more: &str| {
            let flags = format!("{game} {flags} --threads 1 --seed 1 --time 500ms {more}");
            report(&flags)["playouts_per_second"].as_f64().expect("a rate")
        };
        let round = |_| [bare_rate(&start, playouts), rate(""), rate("--instruction-set portable")];
        let rounds: Vec<_> = (0..ROUNDS).map(round).collect();
        let median = |of: fn(&[f64; 3]) -> f64| spread(rounds.iter().map(of).collect())[1];
        println!(
            "{game:12} {name:8} search {:7.1}, bare {:7.1}, share {:.2}; portable / widest {:.2}",
            median(|round| round[1]) / 1e3,
            median(|round| round[0]) / 1e3,
            median(|round| round[1] / round[0]),
            median(|round| round[2] / round[1]),
        );
    }
}

fn main() {
    println!("Thousand playouts a second, medians of {ROUNDS} interleaved rounds");
    rows("hex", Hex::new(11).expect("a size"));
    rows("othello", Othello::new());
    for size in [9, 19] {
        rows(&format!("go --size {size}"), Go::new(size).expect("a size"));
    }
    // The program makes this grid from a seed of 1.
    rows(
        "samegame",
        SameGame::random(15, 15, 5, &mut Streams::new(!1).take_one()).expect("a size"),
    );
}
