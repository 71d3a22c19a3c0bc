//! A forest's figures: how full its batches are and how busy their evaluator is, how two threads compare with two
//! processes, and how its cost grows with the trees.

use std::process::{Child, Command, ExitCode, Stdio};
use std::time::{Duration, Instant};

use pleach::forest::{ForestBuilder, ForestPolicy, Observations, Totals};
use pleach::{
    Cache, Cause, Forest, Game, Gumbel, Limits, Observe, Puct, StopHandle, Streams, Turn,
    random_below,
};
use pleach_games::{go::Go, othello::Othello};
use pleach_oracles::after_random_moves;

const ROUNDS: usize = 9;
/// Three moves of each game at 800 playouts.
const BATCHES: usize = 9600;

fn median(mut all: Vec<f64>) -> f64 {
    all.sort_by(f64::total_cmp);
    all[all.len() / 2]
}

/// It takes 1 ms, and its answers depend on the position.
fn slow_network<G: Game>(batch: Observations<'_, G>, busy: &mut Duration) -> Result<(), Cause> {
    let (start, actions) = (Instant::now(), batch.logits.len() / batch.rows());
    for (row, position) in batch.positions.iter().enumerate() {
        let key = position.cache_key().ok_or("the game has keys")?;
        let number = |index: usize| (key.rotate_left(index as u32) & 255) as f32 / 128.0 - 1.0;
        batch.values[row] = number(0) / 2.0;
        let logits = batch.logits[row * actions..][..actions].iter_mut().enumerate();
        logits.for_each(|(action, logit)| *logit = 2.0 * number(7 * action + 8));
    }
    std::thread::sleep(Duration::from_millis(1).saturating_sub(start.elapsed()));
    *busy += start.elapsed();
    Ok(())
}

/// Self-play of 1,024 games that begin at different stages, from the first batch on. Returns whether the targets are met.
fn feeding<G: Observe + Send + Sync>(
    name: &str,
    start: G,
    policy: ForestPolicy,
    playouts: u64,
    cached: bool,
) -> bool {
    let rng = &mut Streams::new(1).take_one();
    let stage = || after_random_moves(start.clone(), 4 + random_below(40, rng) as usize, rng);
    let starts = std::iter::repeat_with(stage).filter(|game| game.turn() != Turn::Over).take(1024);
    let mut builder = Forest::builder(starts).policy(policy).seed(1);
    if cached {
        builder = builder.cache(Cache::new(1 << 20).expect("it fits"));
    }
    let (mut forest, stop) = (builder.self_play(playouts).expect("it builds"), StopHandle::new());
    forest.set_stop_handle(stop.clone());
    let (mut busy, mut calls, began) = (Duration::ZERO, 0, Instant::now());
    let network = |batch: Observations<'_, G>| {
        calls += 1;
        if calls == BATCHES {
            stop.stop();
        }
        slow_network(batch, &mut busy)
    };
    forest.run(usize::MAX, network).expect("it runs");
    let (Totals { rows, batches, leaves, .. }, busy) =
        (forest.totals(), busy.div_duration_f64(began.elapsed()));
    let (full, saved) = (rows as f64 / (256 * batches) as f64, 1.0 - rows as f64 / leaves as f64);
    let cache =
        if cached { format!("; the cache answers {:.0}%", 100.0 * saved) } else { String::new() };
    println!(
        "{name:16} {playouts:3} playouts: batches {:.1}% full, evaluator {:.1}% busy{cache}",
        100.0 * full,
        100.0 * busy
    );
    full >= 0.95 && busy >= 0.9
}

fn zeros(batch: Observations<'_, Othello>) -> Result<(), Cause> {
    batch.values.fill(0.0);
    Ok(())
}

/// Self-play of Othello at 32 playouts, for so many games in each tree. Returns the playouts a second.
fn self_play(builder: &ForestBuilder<Othello>, games: usize) -> f64 {
    let (mut play, start) = (builder.self_play(32).expect("it builds"), Instant::now());
    for _ in 0..games {
        play.run(play.forest().trees(), zeros).expect("it runs");
    }
    play.totals().playouts as f64 / start.elapsed().as_secs_f64()
}

/// The same for the first 40 moves, which all trees make together. So each thread waits for the slowest, three times a move.
fn in_step(builder: &ForestBuilder<Othello>, games: usize) -> f64 {
    let (mut forest, start) = (builder.build().expect("it builds"), Instant::now());
    for _ in 0..games {
        (0..forest.trees())
            .for_each(|tree| forest.restart(tree, Othello::new()).expect("it is the same game"));
        for _ in 0..40 {
            forest.run(Limits::new().playouts(32), zeros).expect("it runs");
            let actions = Vec::from_iter(forest.decisions().iter().map(|decision| decision.action));
            forest.advance_all(&actions).expect("they are legal");
        }
    }
    forest.totals().playouts as f64 / start.elapsed().as_secs_f64()
}

/// One of those in a process of its own, with so many trees, threads and games.
fn start(mode: &str, arguments: [usize; 3]) -> Child {
    let mut command = Command::new(std::env::current_exe().expect("it has a path"));
    command.arg(mode).args(arguments.map(|number| number.to_string()));
    command.stdout(Stdio::piped()).spawn().expect("it starts")
}

/// Its playouts a second, and its peak memory in KiB.
fn finish(process: Child) -> [f64; 2] {
    let output =
        String::from_utf8(process.wait_with_output().expect("it ends").stdout).expect("it is text");
    let mut numbers =
        output.split_whitespace().map(|number| number.parse().expect("it is a number"));
    [(); 2].map(|()| numbers.next().expect("it gives two"))
}

fn threads_and_processes(mode: &str) -> bool {
    let round = |_| {
        let apart = [(); 2].map(|()| start(mode, [128, 1, 4])).map(finish);
        finish(start(mode, [256, 2, 4]))[0] / (apart[0][0] + apart[1][0])
    };
    let ratio = median((0..3 * ROUNDS).map(round).collect());
    println!("256 games, {mode}: two threads reach {ratio:.2} of two processes");
    ratio >= 0.9
}

fn growth() -> bool {
    let rounds = Vec::from_iter(
        (0..ROUNDS)
            .map(|_| [[1000, 1, 1], [10_000, 1, 1]].map(|own| finish(start("in-step", own)))),
    );
    let time = median(rounds.iter().map(|[few, many]| few[0] / many[0]).collect());
    let [few, many] = [rounds[0][0][1] / 1000.0, rounds[0][1][1] / 10_000.0];
    println!(
        "From 1,000 trees to 10,000: {time:.2} times the time for each; {few:.0} KiB for each, and then {many:.0}"
    );
    time <= 1.2 && many <= 1.2 * few
}

fn main() -> ExitCode {
    let arguments = Vec::from_iter(std::env::args().skip(1));
    if let [mode, trees, threads, games] = &arguments[..] {
        let [trees, threads, games] =
            [trees, threads, games].map(|number| number.parse().expect("it is a number"));
        let builder = Forest::builder(vec![Othello::new(); trees]).threads(threads).seed(1);
        let rate = if mode == "in-step" { in_step } else { self_play }(&builder, games);
        let status =
            std::fs::read_to_string("/proc/self/status").expect("this benchmark needs Linux");
        let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.strip_suffix("kB"));
        println!("{rate} {}", peak.expect("it has that line"));
        return ExitCode::SUCCESS;
    }
    let (gumbel, puct, mut met) = (Gumbel::default().into(), Puct::default().into(), true);
    for playouts in [32, 200, 800] {
        met &= feeding("Othello, Gumbel", Othello::new(), gumbel, playouts, false);
        met &= feeding("Othello, PUCT", Othello::new(), puct, playouts, false);
        met &= feeding("Go 9x9, Gumbel", Go::new(9).expect("a size"), gumbel, playouts, false);
        met &= feeding("Othello, PUCT", Othello::new(), puct, playouts, true);
    }
    met &= threads_and_processes("self-play");
    met &= threads_and_processes("in-step");
    met &= growth();
    println!("{}", if met { "Every target is met." } else { "A target is missed." });
    ExitCode::from(u8::from(!met))
}
