//! One set of tests over all schedulers. A run that ignored its stop would go on for many minutes.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::AtomicI64;
use std::time::Duration;

use pleach::{
    Builder, Game, Guided, Limits, Policy, Proof, Rave, Scheduler, Search, Sem, Settings,
    StopHandle, StopReason, Tree, Uct,
};
use pleach_games::{go::Go, hex::Hex, othello::Othello, samegame::SameGame};
use pleach_oracles::{Generated, Ledger, Line, Traced, legal_moves, only_move, rng};

use super::faults::{Failing, Fragile, Late, Stopping};

/// Calls `test` with a builder for each scheduler and each of the numbers of threads.
fn for_all<G: Game>(game: G, threads: &[usize], mut test: impl FnMut(Builder<G>)) {
    for &scheduler in Scheduler::ALL {
        for &threads in threads {
            println!("{scheduler} on {threads} threads");
            test(Search::builder(game.clone()).scheduler(scheduler).threads(threads).seed(1));
        }
    }
}

fn assert_sound<G: Game, P: Policy, E>(search: &Search<G, P, E>) {
    search.trees().iter().for_each(|tree| assert_eq!(tree.check(), Ok(())));
}

fn hex(size: usize) -> Hex {
    Hex::new(size).unwrap()
}

fn assert_exact<G: Game + Send + Sync>(game: G, settings: Settings, memory: u64) {
    for_all(Traced::new(game), &[1, 3], |builder| {
        let ledger = Ledger::default();
        let mut search = builder
            .evaluator(ledger.clone())
            .settings(settings)
            .memory(memory)
            .prune(false)
            .build()
            .unwrap();
        let mut all = 0;
        for playouts in [0, 1, 37, 10_007] {
            let report = search.run(Limits::new().playouts(playouts)).unwrap();
            assert_eq!(
                (report.playouts, report.stopped_by),
                (playouts, Some(StopReason::Playouts))
            );
            all += playouts;
            assert_eq!(report.moves.iter().map(|row| row.visits).sum::<u64>(), all);
            assert!(report.memory_bytes as u64 <= memory);
            ledger.assert_equals_sum(search.trees().iter().map(Tree::root));
            assert_sound(&search);
        }
    });
}

#[test]
fn the_budget_is_exact_and_every_node_holds_what_the_evaluator_returned() {
    let usual = Settings::default();
    for settings in [usual, usual.packet(1).expand_after(1), usual.virtual_loss(false)] {
        assert_exact(hex(6), settings, 1 << 26);
        assert_exact(
            Generated::<3> { seed: 3, width: 9, depth: 12, chance: true },
            settings,
            1 << 13,
        );
    }
}

#[test]
#[ignore = "long: verification/run long"]
fn the_only_winning_move_is_found() {
    for_all(hex(4), &[2], |builder| {
        let mut search = builder.build().unwrap();
        let misses = only_move::misses(1, |board, _| {
            search.restart(board).unwrap();
            // Several trees each see only a part of the playouts.
            let playouts = only_move::playouts(&board) * search.trees().len() as u64;
            search.run(Limits::new().playouts(playouts)).unwrap().best_move().unwrap()
        });
        assert_eq!(misses, [""; 0]);
    });
}

#[test]
fn every_game_is_searched() {
    fn search<G: Game + Send + Sync>(game: G, policy: impl Policy + Sync) {
        for_all(game.clone(), &[2], |builder| {
            let mut search = builder.policy(policy).build().unwrap();
            let report = search.run(Limits::new().playouts(700)).unwrap();
            assert_eq!((report.playouts, report.moves.len()), (700, legal_moves(&game).len()));
            let mut position = game.clone();
            for mv in report.main_line {
                assert!(legal_moves(&position).contains(&mv));
                position.play(mv);
            }
            assert!(report.value.unwrap().is_finite());
            assert_sound(&search);
        });
    }
    search(Othello::new(), Uct::default());
    search(Go::new(7).unwrap(), Uct::default());
    search(SameGame::random(8, 8, 3, &mut rng(1)).unwrap(), Sem::default());
}

#[test]
fn a_full_pool_and_a_finished_game_are_reported() {
    for_all(hex(2), &[2], |builder| {
        let mut search = builder.memory(8 << 10).build().unwrap();
        search.restart(hex(7)).unwrap();
        let report = search.run(Limits::new().playouts(30_000)).unwrap();
        assert!(report.pool_full && report.memory_bytes <= 8 << 10 && report.playouts == 30_000);

        let mut over = hex(2);
        ["a1", "b1", "a2"].iter().for_each(|text| over.play(text.parse().unwrap()));
        search.restart(over).unwrap();
        let report = search.run(Limits::new()).unwrap();
        assert_eq!((report.stopped_by, report.pool_full), (Some(StopReason::GameOver), false));
    });
}

#[test]
fn the_visit_ceiling_ends_the_run() {
    for_all(Line { left: Some(3), resolution: 0 }, &[3], |builder| {
        let mut search = builder.build().unwrap();
        search.tree_mut().add_playouts(&[0], u32::MAX - 1001, [1.0]).unwrap();
        let report =
            search.run(Limits::new().playouts(2000 * search.trees().len() as u64)).unwrap();
        assert_eq!((report.stopped_by, report.value), (Some(StopReason::VisitLimit), Some(1.0)));
        assert_eq!(search.tree().root().visits(), u32::MAX);
        assert_sound(&search);
    });
}

#[test]
fn time_and_a_handle_end_the_run() {
    for_all(hex(11), &[1, 4], |builder| {
        let mut search = builder.build().unwrap();
        let time = Limits::new().time(Duration::from_millis(10));
        for limits in [time.clone(), time.playouts(1 << 50)] {
            assert_eq!(search.run(limits).unwrap().stopped_by, Some(StopReason::Time));
        }
        let handle = StopHandle::new();
        let limits = Limits::new().stop_handle(handle.clone());
        let report = search.run_with_progress(limits, Duration::from_millis(1), |report| {
            if report.playouts > 1000 {
                handle.stop();
            }
        });
        assert_eq!(report.unwrap().stopped_by, Some(StopReason::Interrupt));
        assert_sound(&search);
    });
}

#[test]
fn a_stop_is_prompt() {
    // The stop comes from inside a playout, so the work after it is counted and not timed.
    for_all(hex(11), &[1, 4], |builder| {
        let (fuse, handle) = (AtomicI64::new(300), StopHandle::new());
        let mut search = builder.evaluator(Stopping(&fuse, handle.clone())).build().unwrap();
        let report = search.run(Limits::new().stop_handle(handle)).unwrap();
        assert!(
            -fuse.into_inner() <= report.threads as i64,
            "at most one more call on each thread"
        );
    });
}

#[test]
fn a_late_answer_is_waited_for_unless_the_run_is_stopped() {
    for_all(hex(5), &[2], |builder| {
        let mut search = builder.clone().evaluator(Late::after(3)).build().unwrap();
        let report = search.run(Limits::new().playouts(1000)).unwrap();
        assert_eq!((report.playouts, report.value), (1000, Some(1.0)));

        let mut search = builder.evaluator(Late::after(u64::MAX)).build().unwrap();
        let report = search.run(Limits::new().time(Duration::from_millis(5))).unwrap();
        assert_eq!((report.playouts, report.stopped_by), (0, Some(StopReason::Time)));
        assert_sound(&search);
    });
}

#[test]
fn a_panic_in_the_game_reaches_the_caller_and_leaves_sound_trees() {
    for method in ["turn", "legal_moves", "play", "playout"] {
        let fuse = AtomicI64::new(i64::MAX);
        for_all(Fragile(hex(7), method, &fuse), &[1, 8], |builder| {
            let mut search = builder.build().unwrap();
            fuse.store(300, std::sync::atomic::Ordering::Relaxed);
            let panic = catch_unwind(AssertUnwindSafe(|| search.run(Limits::new()))).unwrap_err();
            assert_eq!(panic.downcast_ref(), Some(&method));
            assert_sound(&search);
            assert_eq!(search.run(Limits::new().playouts(999)).unwrap().playouts, 999);
        });
    }
}

#[test]
fn one_threads_evaluator_error_ends_the_run() {
    for_all(hex(7), &[1, 8], |builder| {
        let fuse = AtomicI64::new(500);
        let mut search = builder.evaluator(Failing(&fuse)).build().unwrap();
        let error = search.run(Limits::new()).unwrap_err();
        assert_eq!(error.to_string(), "the evaluator failed: no device");
        assert_sound(&search);
    });
}

#[test]
fn a_proof_ends_the_search_and_gives_the_move() {
    for_all(hex(3), &[1, 3], |builder| {
        let mut search = builder.settings(Settings::default().solver(true)).build().unwrap();
        for _ in 0..2 {
            let report = search.run(Limits::new()).unwrap();
            assert_eq!((report.stopped_by, report.value), (Some(StopReason::Solved), Some(1.0)));
            assert_eq!([report.proof, report.moves[0].proof], [Some(Proof::Win); 2]);
            assert!(["a2", "a3", "b2", "c1", "c2"].contains(&&*report.moves[0].mv.to_string()));
            assert_sound(&search);
        }
    });
}

#[test]
fn rave_hears_of_every_playout_unless_they_are_in_blocks() {
    for_all(hex(5), &[3], |builder| {
        let builder = builder.policy(Guided::new(Rave::default(), 0.1));
        let mut search = match builder.build() {
            Err(pleach::Error::NoTraces(scheduler))
                if Scheduler::WITH_BLOCKS.contains(&scheduler) =>
            {
                return;
            }
            built => built.unwrap(),
        };
        search.run(Limits::new().playouts(3000)).unwrap();
        let children = search.trees().iter().flat_map(|tree| tree.root().children());
        // Black fills 13 cells in each.
        assert_eq!(children.map(|child| child.amaf().unwrap().visits()).sum::<u64>(), 13 * 3000);
    });
}
