//! Every way that a run ends. A run that ignored its stop would go on for many minutes.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

use pleach::{
    Error, FinalMove, Limits, Rave, Scheduler, Search, Settings, StopHandle, StopReason, Turn, Uct,
};
use pleach_games::hex::{Hex, Move};
use pleach_oracles::{Table, legal_moves};

fn hex(size: usize, moves: &str) -> Hex {
    let mut board = Hex::new(size).unwrap();
    moves.split_whitespace().for_each(|text| board.try_play(text.parse().unwrap()).unwrap());
    board
}

#[test]
fn the_first_limit_reached_ends_the_run() {
    let mut search = Search::builder(hex(11, "")).threads(3).build().unwrap();
    let time = Duration::from_millis(30);
    let report = search.run(Limits::new().time(time).playouts(u64::MAX)).unwrap();
    assert_eq!(report.stopped_by, Some(StopReason::Time));
    assert!(report.elapsed >= time);
    let report = search.run(Limits::new().time(Duration::MAX).playouts(500)).unwrap();
    assert_eq!((report.stopped_by, report.playouts), (Some(StopReason::Playouts), 500));
}

#[test]
fn progress_is_reported_while_it_runs_and_a_handle_stops_it() {
    let mut search = Search::builder(hex(11, "")).threads(2).build().unwrap();
    let (handle, mut seen) = (StopHandle::new(), Vec::new());
    let limits = Limits::new().stop_handle(handle.clone());
    let report = search.run_with_progress(limits.clone(), Duration::from_millis(1), |report| {
        assert_eq!((report.stopped_by, report.moves.len()), (None, 121));
        seen.push(report.playouts);
        if seen.len() >= 3 && report.playouts > seen[0] {
            handle.stop();
        }
    });
    let report = report.unwrap();
    assert_eq!(report.stopped_by, Some(StopReason::Interrupt));
    assert!(seen.is_sorted() && seen.len() >= 3 && report.playouts > seen[0]);
    assert_eq!(report.moves.iter().map(|row| row.visits).sum::<u64>(), report.playouts);
    assert_eq!(search.run(limits).unwrap().playouts, 0);
}

#[test]
fn a_finished_game_zero_playouts_and_a_single_move_all_have_a_result() {
    let run =
        |board, playouts| Search::builder(board).build()?.run(Limits::new().playouts(playouts));
    for playouts in [0, 100] {
        let over = run(hex(2, "a1 b1 a2"), playouts).unwrap();
        assert_eq!((over.stopped_by, over.turn), (Some(StopReason::GameOver), Turn::Over));
        assert_eq!((over.best_move(), over.value, over.playouts), (None, None, 0));
    }

    let unsearched = run(hex(3, "b2"), 0).unwrap();
    assert_eq!((unsearched.stopped_by, unsearched.value), (Some(StopReason::Playouts), None));
    assert!(legal_moves(&hex(3, "b2")).contains(&unsearched.best_move().unwrap()));
    assert_eq!(unsearched.playouts_per_second(), 0.0);

    let forced = run(hex(2, "a1 b1 b2"), 100).unwrap();
    assert_eq!((forced.best_move(), forced.value), (Some(Move::at(0, 1)), Some(1.0)));
    assert_eq!((forced.moves.len(), forced.main_line.len()), (1, 1));
}

#[test]
fn a_chance_root_has_a_value_and_no_best_move() {
    let coin = Table { turn: Turn::Chance, ..Table::new(0, &[0.0, 1.0]) };
    let mut search = Search::builder(coin).build().unwrap();
    let report = search.run(Limits::new().playouts(50_000)).unwrap();
    assert_eq!(report.best_move(), None);
    assert!((report.value.unwrap() - 0.5).abs() < 0.02);
}

#[test]
fn a_panic_in_the_progress_callback_hangs_nothing() {
    let mut search = Search::builder(hex(11, "")).build().unwrap();
    let fail = |_: &_| std::panic::resume_unwind(Box::new("progress"));
    let run = AssertUnwindSafe(|| search.run_with_progress(Limits::new(), Duration::ZERO, fail));
    assert_eq!(catch_unwind(run).unwrap_err().downcast_ref(), Some(&"progress"));
    assert_eq!(search.tree().check(), Ok(()));
}

#[test]
fn bad_options_name_the_cause_and_the_range() {
    let new = || Search::builder(hex(11, ""));
    for (builder, message) in [
        (new().tokens(2), "tokens is only for these schedulers: pipeline, interleaved"),
        (
            new().scheduler(Scheduler::Root).blocks(2),
            "blocks is only for these schedulers: leaf, block",
        ),
        (new().scheduler(Scheduler::TaskFifo).tasks(0), "tasks must be 1 to 4096, not 0"),
        (
            new().scheduler(Scheduler::Leaf).block_size(65537),
            "block-size must be 1 to 65536, not 65537",
        ),
        (
            new().scheduler(Scheduler::Root).threads(3).memory(5000),
            "5000 bytes of memory cannot hold the root and its moves: give at least 5856",
        ),
        (new().threads(0), "threads must be 1 to 1024, not 0"),
        (new().threads(1025), "threads must be 1 to 1024, not 1025"),
        (
            new().memory(0),
            "0 bytes of memory cannot hold the root and its moves: give at least 1952",
        ),
        (
            new().settings(Settings::default().packet(0)),
            "the packet size must be 1 to 65535, not 0",
        ),
        (new().policy(Uct::new(-0.1)), "exploration must be a finite number, 0 or more, not -0.1"),
        (
            new().policy(Uct::new(f32::NAN)),
            "exploration must be a finite number, 0 or more, not NaN",
        ),
        (
            new().final_move(FinalMove::LowerBound { sigma: f32::INFINITY }),
            "sigma must be a finite number, 0 or more, not inf",
        ),
    ] {
        assert_eq!(builder.build().err().unwrap().to_string(), message);
    }
    let rave = new().policy(Rave::default()).scheduler(Scheduler::Block).build();
    assert!(matches!(rave, Err(Error::NoTraces(Scheduler::Block))));
    let huge = new().memory(u64::MAX).build();
    assert!(matches!(huge, Err(Error::MemoryTooLarge { bytes: u64::MAX, .. })));
}

#[test]
fn a_playout_limit_that_was_met_is_the_reason_however_late_a_thread_looks() {
    let mut search = Search::builder(hex(11, "")).threads(64).build().unwrap();
    for micros in (0..4000).step_by(200) {
        let report =
            search.run(Limits::new().playouts(100).time(Duration::from_micros(micros))).unwrap();
        let reason = if report.playouts == 100 { StopReason::Playouts } else { StopReason::Time };
        assert_eq!(report.stopped_by, Some(reason));
    }
    search.tree_mut().add_playouts(&[], 5000, [0.5; 2]).expect("the limit is gone with its run");
}
