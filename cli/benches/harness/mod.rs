//! What the benchmarks of the program share.

use std::process::{Child, Command, ExitCode, Stdio};

/// The search that spends the most of its time in the tree.
pub const PLAIN: &str = "--policy uct --playout light --solver off";

/// A plain `pleach search` with these arguments and `--json`.
pub fn search(arguments: &str) -> Command {
    command(&format!("{arguments} {PLAIN}"))
}

/// The report of a `pleach search` with just these arguments.
#[allow(dead_code, reason = "some benchmarks run plain searches only")]
pub fn report(arguments: &str) -> serde_json::Value {
    serde_json::from_str(&finish(start(&mut command(arguments)))).expect("JSON")
}

/// A `pleach search` with just these arguments and `--json`.
pub fn command(arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_pleach"));
    command.arg("search").args(arguments.split_whitespace()).arg("--json");
    command
}

pub fn start(command: &mut Command) -> Child {
    command.stdout(Stdio::piped()).spawn().unwrap_or_else(|error| panic!("{command:?}: {error}"))
}

/// The standard output of a program that must succeed.
pub fn finish(child: Child) -> String {
    let output = child.wait_with_output().expect("the program can be waited for");
    assert!(output.status.success(), "the program failed: {}", output.status);
    String::from_utf8(output.stdout).expect("the output is text")
}

/// The least, the median and the greatest.
pub fn spread(mut samples: Vec<f64>) -> [f64; 3] {
    samples.sort_by(f64::total_cmp);
    [0, samples.len() / 2, samples.len() - 1].map(|index| samples[index])
}

/// Prints whether all targets were met, and returns the matching status.
pub fn conclude(met: bool) -> ExitCode {
    println!("{}", if met { "Every target is met." } else { "A target is missed." });
    ExitCode::from(u8::from(!met))
}

/// The greatest resident size of any child so far, in bytes.
#[cfg(target_os = "linux")]
pub fn peak_resident() -> Option<u64> {
    use nix::sys::resource::{UsageWho, getrusage};
    getrusage(UsageWho::RUSAGE_CHILDREN).ok().map(|usage| usage.max_rss() as u64 * 1024)
}

#[cfg(not(target_os = "linux"))]
pub fn peak_resident() -> Option<u64> {
    None
}
