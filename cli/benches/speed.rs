//! The speed of a whole Hex search, as ratios of interleaved runs.
//!
//!     cargo bench -p pleach-cli --bench speed [-- YARDSTICK]
//!
//! YARDSTICK is the absolute path of a program to compare with. It is run as
//! `YARDSTICK search EXPLORATION THREADS PACKET EXPAND_AFTER PLAYOUTS`, and must end its output with
//! its playouts a second.

#[expect(dead_code, reason = "it measures no memory")]
mod harness;

use std::process::{Child, Command, ExitCode};

use harness::{conclude, finish, search, spread, start};

const ROUNDS: usize = 15;

struct Setting {
    exploration: f32,
    expand_after: u32,
    playouts: u64,
}

const USUAL: Setting = Setting { exploration: 0.5, expand_after: 8, playouts: 1 << 23 };
const PAPERS: Setting = Setting { exploration: 2.828, expand_after: 1, playouts: 1 << 20 };

impl Setting {
    fn start(&self, flags: &str) -> Child {
        let Setting { exploration, expand_after, playouts } = self;
        start(&mut search(&format!(
            "hex --exploration {exploration} --expand-after {expand_after} --playouts {playouts} {flags}"
        )))
    }

    fn ours(&self, flags: &str) -> f64 {
        rate(self.start(flags))
    }

    fn yardstick(&self, program: &str) -> f64 {
        let Setting { exploration, expand_after, playouts } = self;
        let arguments = format!("search {exploration} 1 64 {expand_after} {playouts}");
        let output = finish(start(Command::new(program).args(arguments.split(' '))));
        let last_word = output.split_whitespace().last().and_then(|word| word.parse().ok());
        last_word.expect("the yardstick ends with its rate")
    }
}

fn rate(search: Child) -> f64 {
    let report: serde_json::Value = serde_json::from_str(&finish(search)).expect("JSON");
    report["playouts_per_second"].as_f64().expect("a rate")
}

/// Prints two rates and their ratio, and returns whether its median reaches `target`.
fn compare(name: &str, target: f64, first: impl Fn() -> f64, second: impl Fn() -> f64) -> bool {
    // Each goes first in turn, since a run can inherit warm pages from the one before it.
    let round = |round: usize| {
        if round.is_multiple_of(2) {
            (first(), second())
        } else {
            let earlier = second();
            (first(), earlier)
        }
    };
    let pairs: Vec<_> = (0..ROUNDS).map(round).collect();
    let column = |of: fn(&(f64, f64)) -> f64| spread(pairs.iter().map(of).collect());
    let [first, second] = [column(|pair| pair.0), column(|pair| pair.1)].map(|rate| rate[1] / 1e6);
    let [least, median, most] = column(|pair| pair.0 / pair.1);
    println!("{name:52} {first:5.1} / {second:5.1}  ratio {median:.2} ({least:.2} to {most:.2})");
    median >= target
}

fn main() -> ExitCode {
    println!("Hex 11x11, million playouts a second, medians of {ROUNDS} interleaved rounds");
    let mut met = true;
    let alone = || USUAL.ours("--threads 1");
    if let Some(program) = std::env::args().skip(1).find(|argument| argument != "--bench") {
        met &= compare("one thread / yardstick (target 0.9)", 0.9, alone, || {
            USUAL.yardstick(&program)
        });
        let ours = || PAPERS.ours("--threads 1");
        met &= compare("the same at the papers' setting (target 0.9)", 0.9, ours, || {
            PAPERS.yardstick(&program)
        });
    } else {
        println!("No yardstick was given, so that comparison is skipped.");
    }
    let processes = || [(); 2].map(|()| USUAL.start("--threads 1")).map(rate).iter().sum();
    met &= compare(
        "two threads / two processes (target 0.9)",
        0.9,
        || USUAL.ours("--threads 2"),
        processes,
    );
    for &set in pleach::InstructionSet::ALL {
        if set < pleach::widest_instruction_set() {
            let narrow = || USUAL.ours(&format!("--threads 1 --instruction-set {set}"));
            compare(&format!("{set} / the widest instruction set"), 0.0, narrow, alone);
        }
    }
    conclude(met)
}
