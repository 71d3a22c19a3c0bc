//! Real threads under every scheduler: many more than there are cores, pools that fill, and stops at random
//! moments. After each run the tree is checked, and compared with what the evaluator returned.
//!
//! ```text
//! pleach-stress SECONDS [FIRST_SEED]
//! ```
//!
//! A seed decides a round's settings, though not how its threads interleave.

use std::hash::{BuildHasher, RandomState};
use std::process::ExitCode;
use std::thread;
use std::time::{Duration, Instant};

use pleach::{
    Evaluator, Game, Limits, Playouts, Rng, Scheduler, Search, Settings, StopHandle, StopReason,
    Tree, Uct, random_below,
};
use pleach_oracles::{Generated, Ledger, Traced, hex_after_random_moves, rng};

#[derive(Default)]
struct Totals {
    runs: u64,
    playouts: u64,
    full: u64,
    cut_short: u64,
}

fn pick<T: Copy>(options: &[T], random: &mut impl Rng) -> T {
    options[random_below(options.len() as u32, random) as usize]
}

type Audit<'a, G, E> = &'a dyn Fn(&Search<G, Uct, E>);

/// Searches `game` several times on one tree, and calls `audit` after each run. Without one, the tree is
/// also pruned, and kept for a move now and then.
fn round<G, E>(
    game: G,
    evaluator: E,
    random: &mut impl Rng,
    totals: &mut Totals,
    audit: Option<Audit<'_, G, E>>,
) where
    G: Game + Send + Sync,
    E: Evaluator<G, Error = std::convert::Infallible> + Clone + Send,
{
    let settings = Settings::default()
        .packet(pick(&[1, 2, 7, 64, 500], random))
        .expand_after(pick(&[0, 1, 2, 8], random))
        .virtual_loss(pick(&[true, true, false], random));
    let scheduler = pick(&[Scheduler::Tree, pick(Scheduler::ALL, random)], random);
    let (threads, parts) = (pick(&[2, 3, 16, 64, 200], random), pick(&[1, 3, 40], random));
    let builder = Search::builder(game).scheduler(scheduler);
    let (builder, trees) = match scheduler {
        Scheduler::Root => (builder, threads),
        Scheduler::Block => (builder.blocks(parts).block_size(pick(&[1, 7, 32], random)), parts),
        // A stop between two calls for one leaf would drop rewards that the ledger has.
        Scheduler::Leaf => (builder.block_size(pick(&[1, 7, 32], random)), 1),
        Scheduler::Pipeline | Scheduler::Interleaved => (builder.tokens(parts), 1),
        _ if Scheduler::WITH_TASKS.contains(&scheduler) => (builder.tasks(parts), 1),
        _ => (builder, 1),
    };
    let mut search = builder
        .evaluator(evaluator)
        .policy(Uct::new(pick(&[0.0, 0.5, 3.0], random)))
        .settings(settings)
        .threads(threads)
        .memory(pick(&[4 << 10, 64 << 10, 1 << 20, 32 << 20], random).max(trees as u64 * 2048))
        .prune(audit.is_none())
        .seed(random.next_u64())
        .build()
        .expect("the settings are valid");

    for _ in 0..4 {
        let (playouts, handle) = (u64::from(random_below(60_000, random)), StopHandle::new());
        let [time, delay] =
            [(); 2].map(|()| Duration::from_micros(random_below(40_000, random).into()));
        let limits = Limits::new().playouts(playouts).time(time).stop_handle(handle.clone());
        let report = thread::scope(|scope| {
            let stopper = scope.spawn(|| {
                thread::park_timeout(delay);
                handle.stop();
            });
            // Reports read the tree while it grows.
            let report = search.run_with_progress(limits, Duration::from_millis(1), |report| {
                assert!(report.playouts <= playouts, "more playouts than the limit");
                assert!(report.moves.iter().filter_map(|row| row.value).all(|value| value <= 1.0));
            });
            stopper.thread().unpark();
            report.expect("the search succeeds")
        });

        search.trees().iter().for_each(|tree| assert_eq!(tree.check(), Ok(())));
        match (audit, report.best_move().filter(|_| pick(&[false, true], random))) {
            (Some(audit), _) => audit(&search),
            (None, Some(best)) => search.advance(&[best]).expect("the best move is legal"),
            (None, None) => (),
        }
        if report.stopped_by != Some(StopReason::GameOver) {
            let met = report.stopped_by == Some(StopReason::Playouts);
            assert_eq!(report.playouts == playouts, met, "{:?}", report.stopped_by);
            totals.cut_short += u64::from(!met);
        }
        totals.runs += 1;
        totals.playouts += report.playouts;
        totals.full += u64::from(report.pool_full);
    }
}

fn round_of_seed(seed: u64, totals: &mut Totals) {
    let (random, ledger) = (&mut rng(seed), Ledger::default());
    let board = hex_after_random_moves(pick(&[3, 5, 11], random), pick(&[0, 1, 6], random), random);
    let generated =
        Generated::<3> { seed, width: pick(&[2, 5, 30], random), depth: 14, chance: true };
    match seed % 3 {
        // With no ledger, there is no lock to keep the threads apart.
        0 => round(board, Playouts, random, totals, None),
        1 => round(
            Traced::new(board),
            ledger.clone(),
            random,
            totals,
            Some(&|search| {
                ledger.assert_equals_sum(search.trees().iter().map(Tree::root));
            }),
        ),
        _ => round(
            Traced::new(generated),
            ledger.clone(),
            random,
            totals,
            Some(&|search| {
                ledger.assert_equals_sum(search.trees().iter().map(Tree::root));
            }),
        ),
    }
}

fn main() -> ExitCode {
    let numbers: Result<Vec<u64>, _> = std::env::args().skip(1).map(|text| text.parse()).collect();
    let (seconds, first_seed) = match numbers.as_deref() {
        Ok(&[seconds]) => (seconds, RandomState::new().hash_one(0) >> 32),
        Ok(&[seconds, seed]) => (seconds, seed),
        _ => {
            eprintln!("usage: pleach-stress SECONDS [FIRST_SEED], both whole numbers");
            return ExitCode::from(2);
        }
    };

    let (start, mut totals) = (Instant::now(), Totals::default());
    for seed in first_seed.. {
        // On a thread of its own, so that a hang or a panic can be reported with its seed.
        let (done, result) = std::sync::mpsc::channel();
        thread::spawn(move || {
            round_of_seed(seed, &mut totals);
            done.send(totals)
        });
        totals = match result.recv_timeout(Duration::from_secs(120)) {
            Ok(totals) => totals,
            Err(error) => {
                eprintln!("error: the round of seed {seed} panicked or hung ({error})");
                return ExitCode::FAILURE;
            }
        };
        // It goes on past its time until it has met both cases.
        if start.elapsed().as_secs() >= seconds && totals.full > 0 && totals.cut_short > 0 {
            break;
        }
    }
    let Totals { runs, playouts, full, cut_short } = totals;
    println!(
        "stress: {runs} runs passed ({playouts} playouts; {full} on a full pool; {cut_short} cut short)"
    );
    ExitCode::SUCCESS
}
