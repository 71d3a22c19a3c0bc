//! Bare playouts a second, with no tree, for each instruction set: the ceiling for a whole search.
//!
//!     cargo bench -p pleach-games --bench playouts

use std::hint::black_box;
use std::time::{Duration, Instant};

use pleach_core::{InstructionSet, Rewards, Streams};
use pleach_games::TunedGame;
use pleach_games::TunedPlayouts;
use pleach_games::go::Go;
use pleach_games::hex::Hex;
use pleach_games::othello::Othello;
use pleach_games::samegame::SameGame;

const ROUNDS: usize = 7;
const PACKET: usize = 64;

/// A set that the processor lacks would get the figure of a narrower one.
fn is_present(set: &InstructionSet) -> bool {
    match set {
        #[cfg(target_arch = "x86_64")]
        InstructionSet::Avx512 => is_x86_feature_detected!("avx512dq"),
        #[cfg(target_arch = "x86_64")]
        InstructionSet::Avx2 => is_x86_feature_detected!("avx2"),
        _ => *set <= InstructionSet::BUILT_IN,
    }
}

fn thousands_a_second(mut packet: impl FnMut()) -> f64 {
    let (start, mut packets) = (Instant::now(), 0);
    while start.elapsed() < Duration::from_millis(50) {
        packet();
        packets += 1;
    }
    (packets * PACKET) as f64 / start.elapsed().as_secs_f64() / 1e3
}

/// Prints the median speeds of light and of heavy playouts on each instruction set.
fn rows<G: TunedGame>(name: &str, start: G) {
    let (mut positions, mut rewards) =
        (vec![start.clone(); PACKET], [G::Rewards::all(0.0); PACKET]);
    let sets: Vec<_> = InstructionSet::ALL.iter().copied().filter(is_present).collect();
    let rng = &mut Streams::new(1).take_one();
    for (kind, playouts) in [("light", TunedPlayouts::LIGHT), ("heavy", TunedPlayouts::HEAVY)] {
        let mut rates = vec![Vec::new(); sets.len()];
        for _ in 0..ROUNDS {
            for (&set, rates) in sets.iter().zip(&mut rates) {
                rates.push(thousands_a_second(|| {
                    // A puzzle's playout leaves its position at the end.
                    if G::Rewards::PLAYERS == 1 {
                        positions.fill(start.clone());
                    }
                    playouts.up_to(set).run(&mut positions, black_box(&mut rewards), None, rng);
                }));
            }
        }
        print!("{name:15} {kind}");
        for (set, rates) in sets.iter().zip(&mut rates) {
            rates.sort_by(f64::total_cmp);
            print!("  {set} {:8.1}", rates[ROUNDS / 2]);
        }
        println!();
    }
}

fn main() {
    println!("Thousand playouts a second from the start, median of {ROUNDS} interleaved rounds");
    for size in [7, 11, 19] {
        rows(&format!("hex {size}x{size}"), Hex::new(size).unwrap());
    }
    rows("othello", Othello::new());
    for size in [9, 19] {
        rows(&format!("go {size}x{size}"), Go::new(size).unwrap());
    }
    rows("samegame 15x15", SameGame::random(15, 15, 5, &mut Streams::new(1).take_one()).unwrap());
}
