//! A forest's figures: how full its batches are and how busy their evaluator is, how two threads compare with two
//! processes, and how its cost grows with the trees.

use std::process::{Child, Command, ExitCode, Stdio};
use std::time::{Duration, Instant};

use pleach::forest::{ForestPolicy, Observations, Totals};
use pleach::{Cache, Cause, Forest, Game, Gumbel, Limits, Observe, Puct, Streams, random_below};
use pleach_games::{go::Go, othello::Othello};
use pleach_oracles::after_random_moves;

const ROUNDS: usize = 9;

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

/// Two moves of 1,024 games that are at different stages. Returns whether the targets are met.
fn feeding<G: Observe + Send>(
    name: &str,
    start: G,
    policy: ForestPolicy,
    playouts: u64,
    cached: bool,
) -> bool {
    let rng = &mut Streams::new(1).take_one();
    let stage = |_| after_random_moves(start.clone(), 4 + random_below(40, rng) as usize, rng);
    let mut builder = Forest::builder((0..1024).map(stage)).policy(policy).threads(2).seed(1);
    if cached {
        builder = builder.cache(Cache::new(1 << 20).expect("it fits"));
    }
    let (mut forest, mut busy, began) =
        (builder.build().expect("it builds"), Duration::ZERO, Instant::now());
    for _ in 0..2 {
        forest
            .run(Limits::new().playouts(playouts), |batch| slow_network(batch, &mut busy))
            .expect("it runs");
        let actions = Vec::from_iter(forest.decisions().iter().map(|decision| decision.action));
        forest.advance_all(&actions).expect("they are legal");
    }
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

/// Plays 40 moves of Othello in each tree, so many times, with an evaluator that takes no time. Returns the playouts a second.
fn play(trees: usize, threads: usize, repeats: usize) -> f64 {
    let mut forest = Forest::builder(vec![Othello::new(); trees])
        .threads(threads)
        .seed(1)
        .build()
        .expect("it builds");
    let start = Instant::now();
    for _ in 0..repeats {
        (0..trees)
            .for_each(|tree| forest.restart(tree, Othello::new()).expect("it is the same game"));
        for _ in 0..40 {
            let zeros = |batch: Observations<'_, _>| {
                batch.values.fill(0.0);
                Ok(())
            };
            forest.run(Limits::new().playouts(32), zeros).expect("it runs");
            let actions = Vec::from_iter(forest.decisions().iter().map(|decision| decision.action));
            forest.advance_all(&actions).expect("they are legal");
        }
    }
    forest.totals().playouts as f64 / start.elapsed().as_secs_f64()
}

/// [`play`] in a process of its own.
fn start(arguments: [usize; 3]) -> Child {
    let mut command = Command::new(std::env::current_exe().expect("it has a path"));
    command.arg("play").args(arguments.map(|number| number.to_string()));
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

fn threads_and_processes() -> bool {
    let round = |_| {
        let apart: f64 =
            [(); 2].map(|()| start([128, 1, 5])).map(finish).iter().map(|own| own[0]).sum();
        finish(start([256, 2, 5]))[0] / apart
    };
    let ratio = median((0..3 * ROUNDS).map(round).collect());
    println!("256 games: two threads reach {ratio:.2} of two processes");
    ratio >= 0.9
}

fn growth() -> bool {
    let rounds = Vec::from_iter(
        (0..ROUNDS).map(|_| [[1000, 1, 1], [10_000, 1, 1]].map(|own| finish(start(own)))),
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
    if let [mode, numbers @ ..] = &arguments[..]
        && mode == "play"
    {
        let [trees, threads, repeats] =
            [0, 1, 2].map(|index| numbers[index].parse().expect("it is a number"));
        let rate = play(trees, threads, repeats);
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
        // Trees then need different numbers of batches, so the last ones of a run thin out.
        feeding("Othello, PUCT", Othello::new(), puct, playouts, true);
    }
    met &= threads_and_processes();
    met &= growth();
    println!("{}", if met { "Every target is met." } else { "A target is missed." });
    ExitCode::from(u8::from(!met))
}
