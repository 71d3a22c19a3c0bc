//! How late the moves of `pleach gtp` are, and its memory over a game of 200 moves.
//!
//!     cargo bench -p pleach-cli --bench punctuality

#[expect(dead_code, reason = "it runs no `pleach search`")]
mod harness;

use std::io::{BufReader, Write};
use std::process::{Command, ExitCode, Stdio};
use std::time::{Duration, Instant};

use harness::{conclude, peak_resident, spread, start};
use pleach_engines::gtp::answer::{self as gtp_answer, Answer};

/// Plays both sides, with a new game when one ends. Returns by how many milliseconds each move was late.
fn lateness(flags: &str, time: Duration, moves: usize, wait: Duration) -> Vec<f64> {
    let mut command = Command::new(env!("CARGO_BIN_EXE_pleach"));
    let flags = format!("gtp {flags} --resign 0 --time {}ms", time.as_millis());
    let mut child = start(command.args(flags.split(' ')).stdin(Stdio::piped()));
    let (mut input, mut output) =
        (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()));
    let mut ask = |command: &str| {
        writeln!(input, "{command}").unwrap();
        let Ok(Answer::Success(text)) = gtp_answer::read(&mut output) else {
            panic!("{command} failed")
        };
        text
    };
    ask("name");
    let late = ["b", "w"].iter().cycle().take(moves).map(|colour| {
        std::thread::sleep(wait);
        let clock = Instant::now();
        let mv = ask(&format!("genmove {colour}"));
        let late = (clock.elapsed().as_secs_f64() - time.as_secs_f64()) * 1e3;
        if mv == "resign" || mv == "pass" {
            ask("clear_board");
        }
        late
    });
    let late = late.collect();
    ask("quit");
    child.wait().unwrap();
    late
}

fn main() -> ExitCode {
    let mut met = true;
    // The peak is that of all children so far, so the small cap comes first.
    for (flags, time, moves, wait) in [
        ("hex --size 19 --memory 64M", 200, 200, 0),
        ("go --memory 64M --expand-after 1", 200, 200, 0),
        ("hex", 100, 100, 0),
        ("hex", 3000, 8, 0),
        ("hex --ponder", 50, 8, 2500),
        ("othello --ponder", 20, 100, 100),
        ("go --size 9", 10, 300, 0),
        ("go", 5, 1000, 0),
    ] {
        let late = lateness(flags, Duration::from_millis(time), moves, Duration::from_millis(wait));
        let [_, median, most] = spread(late);
        println!(
            "{flags}, {moves} moves of {time} ms: median {median:+.1} ms, at most {most:+.1} (target 20)"
        );
        met &= most <= 20.0;
        if let Some(peak) = peak_resident().filter(|_| flags.contains("64M")) {
            let beyond = peak as f64 / f64::from(1 << 20) - 64.0;
            println!("  resident: {beyond:.1} MiB beyond the cap (target 32)");
            met &= beyond <= 32.0;
        }
    }
    conclude(met)
}
