//! What a playout costs in time and memory as a search with the defaults grows a hundredfold.
//!
//!     cargo bench -p pleach-cli --bench growth [-- GAME FLAGS...]

#[expect(dead_code, reason = "its searches are not the plain ones")]
mod harness;

use std::process::ExitCode;

use harness::{conclude, peak_resident, report, spread};

/// A search's nanoseconds a playout, its depth, its bytes a playout, and its prunings.
fn measure(game: &str, millions: u32) -> [f64; 4] {
    let report = report(&format!("{game} --playouts {millions}M --seed 1"));
    let field = |name: &str| report[name].as_f64().expect("a number");
    let bytes = field("memory_bytes") / field("playouts");
    [1e9 / field("playouts_per_second"), field("max_depth"), bytes, field("prunings")]
}

fn main() -> ExitCode {
    let words: Vec<_> = std::env::args().skip(1).filter(|word| word != "--bench").collect();
    let game = if words.is_empty() { "hex".into() } else { words.join(" ") };
    // The smallest search is the measure of the others, so it is run before, between and after them.
    let runs = [1, 1, 10, 1, 100, 1, 1].map(|millions| (millions, measure(&game, millions)));
    let typical = |size: u32| {
        let runs = runs.iter().filter(move |(millions, _)| *millions == size);
        [0, 1, 2, 3].map(|figure| spread(runs.clone().map(|(_, run)| run[figure]).collect())[1])
    };
    let ([first_time, first_depth, ..], mut met) = (typical(1), true);
    for millions in [1, 10, 100] {
        let [time, depth, bytes, prunings] = typical(millions);
        let (slower, deeper) = (time / first_time, depth / first_depth);
        println!(
            "{millions:3}M: {time:5.0} ns a playout ({slower:.2} times), depth {depth} ({deeper:.2} times), \
             {bytes:.1} bytes a playout, {prunings} prunings"
        );
        met &= slower <= deeper;
    }
    if let Some(peak) = peak_resident() {
        let beyond = (peak as f64 - pleach::default_memory() as f64) / f64::from(1 << 20);
        println!("At the peak, {beyond:.1} MiB beyond the default cap were resident (target 32)");
        met &= beyond <= 32.0;
    }
    conclude(met)
}
