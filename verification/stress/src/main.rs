//! Real threads under every scheduler: many more than there are cores, pools that fill, and stops at random
//! moments, with and without RAVE, priors and the solver. After each run the tree is checked, and compared
//! with what the evaluator returned, or with the game's exact values.
//!
//! ```text
//! pleach-stress SECONDS [FIRST_SEED]
//! ```
//!
//! A seed decides a round's settings, though not how its threads interleave.

use std::cell::RefCell;
use std::hash::{BuildHasher, RandomState};
use std::process::ExitCode;
use std::thread;
use std::time::{Duration, Instant};

use pleach::{
    Evaluator, Game, Guided, Limits, Node, Playouts, Policy, Puct, Rave, Rng, Scheduler, Search,
    Settings, Shortlist, StopHandle, StopReason, Tree, Uct, Widening, random_below,
};
use pleach_oracles::{
    Generated, Ledger, Solver, Traced, assert_proofs_hold, hex_after_random_moves, rng,
};

#[derive(Default)]
struct Totals {
    runs: u64,
    playouts: u64,
    full: u64,
    cut_short: u64,
    proofs: u64,
    with_rave: u64,
    with_priors: u64,
}

fn pick<T: Copy>(options: &[T], random: &mut impl Rng) -> T {
    options[random_below(options.len() as u32, random) as usize]
}

/// What is checked after each run, beyond the tree's own invariants.
enum Audit<'a, G: Game> {
    /// The roots' counts. The tree is then neither pruned nor moved.
    Counts(&'a dyn Fn(Vec<Node<'_, G>>)),
    /// A root's proofs, of which it returns the number. The solver is then on.
    Proofs(&'a dyn Fn(Node<'_, G>, &G) -> usize),
    Nothing,
}

/// The priors of each node's children are shares of one.
fn assert_priors_sum_to_one<G: Game>(node: Node<'_, G>, levels: u32) {
    let sum: f32 = node.children().filter_map(|child| child.prior()).sum();
    let is_whole = node.children().len() > 0 && node.missing_moves() == 0;
    assert!(sum < 1.001 && (sum > 0.999 || !is_whole), "priors sum to {sum}");
    node.children()
        .filter(|_| levels > 0)
        .for_each(|child| assert_priors_sum_to_one(child, levels - 1));
}

/// Searches `game` several times on one tree, with an `audit` after each run. Unless that is of the counts,
/// the tree is also pruned, and kept for a move now and then.
fn round<G, P: Policy + Sync, E>(
    game: G,
    policy: P,
    evaluator: E,
    random: &mut impl Rng,
    totals: &mut Totals,
    audit: Audit<'_, G>,
) where
    G: Game + Send + Sync,
    E: Evaluator<G, Error = std::convert::Infallible> + Clone + Send,
{
    let settings = Settings::default()
        .packet(pick(&[1, 2, 7, 64, 500], random))
        .expand_after(pick(&[0, 1, 2, 8], random))
        .solver(matches!(audit, Audit::Proofs(_)))
        .virtual_loss(pick(&[true, true, false], random));
    let scheduler = pick(&[Scheduler::Tree, pick(Scheduler::ALL, random)], random);
    // Blocks of playouts leave no traces for RAVE.
    let in_blocks = [Scheduler::Leaf, Scheduler::Block].contains(&scheduler);
    let scheduler = if P::AMAF && in_blocks { Scheduler::Tree } else { scheduler };
    let (threads, parts) = (pick(&[2, 3, 16, 64, 200], random), pick(&[1, 3, 40], random));
    let builder = Search::builder(game).scheduler(scheduler);
    let (builder, trees) = match scheduler {
        Scheduler::Root => (builder, threads),
        Scheduler::Block => (builder.blocks(parts).block_size(pick(&[1, 7, 32], random)), parts),
        // A stop between two calls for one leaf would drop rewards that the ledger has.
        Scheduler::Leaf => (builder.block_size(pick(&[1, 7, 32], random)), 1),
        Scheduler::Pipeline | Scheduler::Interleaved => (builder.tokens(parts), 1),
        _ if Scheduler::WITH_TASKS.contains(&scheduler) => {
            (builder.tasks(parts).lock(pick(pleach::Lock::ALL, random)), 1)
        }
        _ => (builder, 1),
    };
    let mut search = builder
        .evaluator(evaluator)
        .policy(policy)
        .settings(settings)
        .threads(threads)
        .memory(pick(&[4 << 10, 64 << 10, 1 << 20, 32 << 20], random).max(trees as u64 * 4096))
        .prune(!matches!(audit, Audit::Counts(_)))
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
        for tree in search.trees() {
            if P::PRIORS {
                assert_priors_sum_to_one(tree.root(), 3);
            }
            if let Audit::Proofs(audit) = audit {
                totals.proofs += audit(tree.root(), tree.position()) as u64;
            }
        }
        match (&audit, report.best_move().filter(|_| pick(&[false, true], random))) {
            (Audit::Counts(audit), _) => audit(search.trees().iter().map(Tree::root).collect()),
            (_, Some(best)) => search.advance(&[best]).expect("the best move is legal"),
            (_, None) => (),
        }
        if !matches!(report.stopped_by, Some(StopReason::GameOver | StopReason::Solved)) {
            let met = report.stopped_by == Some(StopReason::Playouts);
            assert_eq!(report.playouts == playouts, met, "{:?}", report.stopped_by);
            totals.cut_short += u64::from(!met);
        }
        totals.with_rave += u64::from(P::AMAF);
        totals.with_priors += u64::from(P::PRIORS);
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
    let exploration = pick(&[0.0, 0.5, 3.0], random);
    let (uct, rave) = (Uct::new(exploration), Guided::new(Rave::new(exploration, 500.0), 0.5));
    let rave = Shortlist::new(Widening::new(rave, 0.0), pick(&[1, 4], random))
        .until_visits(pick(&[0, 5, 100], random));
    match seed % 6 {
        // With no ledger, there is no lock to keep the threads apart.
        0 => round(board, uct, Playouts, random, totals, Audit::Nothing),
        1 => round(board, rave, Playouts, random, totals, Audit::Nothing),
        2 | 3 => {
            let audit = Audit::Counts(&|roots| ledger.assert_equals_sum(roots));
            round(Traced::new(generated), uct, ledger.clone(), random, totals, audit);
        }
        4 => {
            let audit = Audit::Counts(&|roots| ledger.assert_equals_sum(roots));
            round(
                Traced::new(board),
                Puct::new(exploration),
                ledger.clone(),
                random,
                totals,
                audit,
            );
        }
        _ => {
            let (small, solver) =
                (hex_after_random_moves(4, 6, random), RefCell::new(Solver::default()));
            let audit = Audit::Proofs(&|root, board| {
                assert_proofs_hold(root, board, &mut solver.borrow_mut())
            });
            round(small, rave, Playouts, random, totals, audit);
        }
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
        // It goes on past its time until it has met every case.
        let cases =
            [totals.full, totals.cut_short, totals.proofs, totals.with_rave, totals.with_priors];
        if start.elapsed().as_secs() >= seconds && !cases.contains(&0) {
            break;
        }
    }
    let Totals { runs, playouts, full, cut_short, proofs, with_rave, with_priors } = totals;
    println!(
        "stress: {runs} runs passed ({playouts} playouts; {full} on a full pool; {cut_short} cut short; \
         {with_rave} with RAVE; {with_priors} with priors; {proofs} proofs checked)"
    );
    ExitCode::SUCCESS
}
