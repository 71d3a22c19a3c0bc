//! What MPI and sharing cost, with two ranks of one thread on this machine, and the games' defaults.
//!
//!     cargo bench -p pleach-cli --features mpi --bench cluster

#[expect(dead_code, reason = "it measures no memory, and no plain search")]
mod harness;

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, ExitCode, Stdio};
use std::time::Duration;

use harness::{command, conclude, finish, spread, start};
use serde_json::Value;

const ROUNDS: usize = 15;

fn mpirun(ranks: usize, arguments: &str) -> Command {
    let mut command = Command::new("mpirun");
    let flags = "--oversubscribe --bind-to none --mca pml ob1 --mca btl self,vader --mca oob_tcp_if_include lo";
    command.args(format!("{flags} -H localhost:{ranks} -np {ranks}").split(' '));
    command.envs([("OMPI_ALLOW_RUN_AS_ROOT", "1"), ("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1")]);
    command.arg(env!("CARGO_BIN_EXE_pleach")).args(arguments.split(' '));
    command
}

fn field(json: &str, name: &str) -> f64 {
    serde_json::from_str::<Value>(json).unwrap()[name].as_f64().unwrap()
}

fn job(ranks: usize, flags: &str, mode: &str) -> String {
    finish(start(&mut mpirun(ranks, &format!("search {flags} --cluster {mode} --json"))))
}

fn speeds_hold(game: &str) -> bool {
    let flags = format!("{game} --threads 1 --time 1s");
    // The last has four times the exchanges, so that their cost stands out from the noise.
    let modes = ["", "reduce", "share", "share --share-period 5ms"];
    let rate = |mode: &str| match mode {
        "" => [0; 2]
            .map(|_| start(&mut command(&flags)))
            .map(|child| field(&finish(child), "playouts_per_second"))
            .iter()
            .sum(),
        _ => field(&job(2, &flags, mode), "playouts_per_second"),
    };
    let round = |round: usize| {
        let mut rates = [0.0; 4];
        (0..4).map(|step| (step + round) % 4).for_each(|index| rates[index] = rate(modes[index]));
        rates
    };
    let rounds: Vec<_> = (0..ROUNDS).map(round).collect();
    let ratio = |name: &str, above: usize, below: usize, target: f64| {
        let [least, median, most] =
            spread(rounds.iter().map(|rates| rates[above] / rates[below]).collect());
        println!("{game}: {name}: {median:.3} ({least:.2} to {most:.2}; target {target})");
        median >= target
    };
    ratio("reduce / two processes", 1, 0, 0.9)
        & ratio("share / two processes", 2, 0, 0.9)
        & ratio("share / reduce", 2, 1, 0.97)
        & ratio("share every 5 ms / reduce", 3, 1, 0.4)
}

/// The share of a core that a job of two ranks takes while it waits for a command.
#[cfg(target_os = "linux")]
fn idle_load() -> f64 {
    let mut job = start(mpirun(2, "gtp hex").stdin(Stdio::piped()));
    writeln!(job.stdin.as_mut().unwrap(), "name").unwrap();
    BufReader::new(job.stdout.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
    let ranks = finish(start(Command::new("pgrep").args(["-P", &job.id().to_string()])));
    let nanoseconds = || {
        let read = |pid| std::fs::read_to_string(format!("/proc/{pid}/schedstat")).unwrap();
        ranks
            .lines()
            .map(|pid| read(pid).split(' ').next().unwrap().parse::<f64>().unwrap())
            .sum::<f64>()
    };
    let before = nanoseconds();
    std::thread::sleep(Duration::from_secs(3));
    let load = (nanoseconds() - before) / 3e9;
    drop(job.stdin.take());
    job.wait().unwrap();
    load
}

fn main() -> ExitCode {
    let mut met = speeds_hold("hex") & speeds_hold("go --size 9");
    #[cfg(target_os = "linux")]
    {
        let load = idle_load();
        println!("An idle job of two ranks takes {:.1}% of a core (target 10)", 100.0 * load);
        met &= load < 0.1;
    }
    conclude(met)
}
