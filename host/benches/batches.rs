//! How full batches of 256 are, and how busy their evaluator is, if it takes 1 ms a call.

use std::process::ExitCode;
use std::sync::mpsc;
use std::time::{Duration, Instant};

use pleach::{Game, Limits, Puct, Search};
use pleach_games::go::Go;
use pleach_games::hex::Hex;
use pleach_games::othello::Othello;
use pleach_oracles::{made_up_priors, rng};

const SIZE: usize = 256;

/// Prints a row, and returns whether the batches were 90% full.
fn measure<G>(name: &str, position: G, falloff: f32) -> bool
where
    G: Game<Move: Send, Rewards = [f32; 2]> + Send + Sync + 'static,
{
    let ((calls, log), mut random) = (mpsc::channel(), rng(1));
    let builder = Search::builder(position).policy(Puct::default()).threads(2).seed(1);
    let search = builder.build_with_batches(SIZE, move |requests| {
        let start = Instant::now();
        for request in &mut *requests {
            let black = 0.4 + 0.2 * pleach::random_below(100, &mut random) as f32 / 100.0;
            request.answer(
                [black, 1.0 - black],
                made_up_priors(request.moves().len(), falloff, &mut random),
            );
        }
        std::thread::sleep(Duration::from_millis(1).saturating_sub(start.elapsed()));
        Ok(calls.send((requests.len(), start.elapsed()))?)
    });
    let mut search = search.expect("it builds");
    search.run(Limits::new().playouts(10_000)).expect("it runs");
    log.try_iter().for_each(drop);
    let report = search.run(Limits::new().playouts(100_000)).expect("it runs");
    let (sizes, times): (Vec<usize>, Vec<Duration>) = log.try_iter().unzip();
    let full = |sizes: &[usize]| sizes.iter().sum::<usize>() as f64 / (sizes.len() * SIZE) as f64;
    let (first, all) = (full(&sizes[..10]), full(&sizes));
    let busy = times.iter().sum::<Duration>().div_duration_f64(report.elapsed);
    println!(
        "{name:9} falloff {falloff:.1}: the first ten {:5.1}% full, all {:5.1}%; busy {:3.0}%; {:6.0} leaves a second",
        100.0 * first,
        100.0 * all,
        100.0 * busy,
        report.playouts_per_second()
    );
    first.min(all) >= 0.9
}

fn main() -> ExitCode {
    let mut met = true;
    for falloff in [1.0, 0.5, 0.1] {
        met &= measure("Hex 11", Hex::new(11).expect("a size"), falloff);
        met &= measure("Othello", Othello::new(), falloff);
        met &= measure("Go 9", Go::new(9).expect("a size"), falloff);
    }
    println!("{}", if met { "Every target is met." } else { "A target is missed." });
    ExitCode::from(u8::from(!met))
}
