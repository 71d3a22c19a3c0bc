//! Whole searches through the shipped driver code, and every way in which the driver can fail them.

use std::time::Duration;

use pleach::{Builder, Game, Limits, Scheduler, Search, Sem, StopReason, Turn};
use pleach_games::TunedPlayouts;
use pleach_games::hex::Hex;
use pleach_games::othello::Othello;
use pleach_games::samegame::{Move, SameGame};
use pleach_gpu::{Error, Gpu, GpuPlayouts, HexKernel, OthelloKernel, SameGameKernel};
use pleach_oracles::{only_move, rng};

use crate::stand_in::{self, count};

fn othello(scheduler: Scheduler, gpus: &[Gpu]) -> Builder<Othello> {
    let builder = Search::builder(Othello::new()).scheduler(scheduler).threads(2).seed(1);
    gpus.iter()
        .fold(builder, |builder, gpu| builder.device(GpuPlayouts::new(gpu.clone(), OthelloKernel)))
}

/// The checker finds any batch that is still open, and any visit that the budget has not paid for.
fn assert_sound<G: Game>(search: &Search<G>) {
    search.trees().iter().for_each(|tree| assert_eq!(tree.check(), Ok(())));
}

#[test]
fn every_scheduler_meets_its_budget_on_two_gpus_and_allocates_only_once() {
    stand_in::with("", || {
        let gpus = [0, 1].map(|number| Gpu::open(number).unwrap());
        for (&scheduler, hybrid) in
            Scheduler::ON_DEVICES.iter().flat_map(|each| [(each, false), (each, true)])
        {
            let mut search = othello(scheduler, &gpus).hybrid(hybrid).build().unwrap();
            let counts = || {
                [
                    "cuMemAlloc_v2",
                    "cuMemHostAlloc",
                    "cuStreamSynchronize",
                    "kernel on 0",
                    "kernel on 1",
                ]
                .map(count)
            };
            let before = counts();
            for playouts in [1, 1001, if scheduler == Scheduler::Root { 500 } else { 30_000 }] {
                let report = search.run(Limits::new().playouts(playouts)).unwrap();
                assert_eq!(
                    (report.playouts, report.stopped_by),
                    (playouts, Some(StopReason::Playouts))
                );
                assert!(playouts == 1 || (0.3..0.7).contains(&report.value.unwrap()));
                assert_sound(&search);
            }
            let after = counts();
            assert_eq!(before[..3], after[..3], "it allocated, or blocked on a stream");
            // On one tree, a thread that starts late may find the budget spent.
            assert!(
                search.trees().len() == 1
                    || hybrid
                    || (after[3] > before[3] && after[4] > before[4])
            );
        }
    });
}

#[test]
fn the_only_winning_move_is_found() {
    stand_in::with("late=0", || {
        let gpu = Gpu::open(0).unwrap();
        for &(board, winning) in only_move::positions().iter().skip(8).step_by(3) {
            for scheduler in [Scheduler::Tree, Scheduler::Leaf, Scheduler::Block] {
                let builder =
                    Search::builder(board).device(GpuPlayouts::new(gpu.clone(), HexKernel));
                let builder =
                    builder.scheduler(scheduler).blocks(2).block_size(32).threads(1).seed(1);
                let report = builder.build().unwrap().run(Limits::new().playouts(60_000)).unwrap();
                assert_eq!(report.best_move(), Some(winning), "{scheduler}");
            }
        }
    });
}

#[test]
fn a_launch_that_is_abandoned_at_a_stop_harms_no_later_run() {
    stand_in::with("late=4000000000", || {
        let mut search = othello(Scheduler::Block, &[Gpu::open(0).unwrap()]).build().unwrap();
        for _ in 0..2 {
            let report = search.run(Limits::new().time(Duration::from_millis(50))).unwrap();
            assert_eq!((report.playouts, report.stopped_by), (0, Some(StopReason::Time)));
            assert_sound(&search);
        }
        stand_in::set("");
        assert_eq!(search.run(Limits::new().playouts(5000)).unwrap().playouts, 5000);
        stand_in::set("late=4000000000");
        search.run(Limits::new().time(Duration::from_millis(50))).unwrap();
    });
}

#[test]
fn a_block_too_large_for_the_kernel_is_cut_up_and_gives_the_same_search() {
    let moves = |options| {
        stand_in::with(options, || {
            let builder = othello(Scheduler::Block, &[Gpu::open(0).unwrap()])
                .threads(1)
                .blocks(2)
                .block_size(1000);
            builder.build().unwrap().run(Limits::new().playouts(9999)).unwrap().moves
        })
    };
    assert_eq!(moves("threads=1024"), moves("threads=200"));
}

#[test]
fn a_gpu_that_is_newer_than_the_compiler_gets_ptx() {
    let before = count("ptx");
    stand_in::with("architecture=990 driver=13000", || {
        let mut search = othello(Scheduler::Tree, &[Gpu::open(0).unwrap()]).build().unwrap();
        assert_eq!(search.run(Limits::new().playouts(500)).unwrap().playouts, 500);
    });
    assert_eq!(count("ptx"), before + 1);
}

#[test]
fn a_puzzles_best_game_comes_back_whole_and_a_restart_forgets_it() {
    stand_in::with("", || {
        let (gpu, grid) = (
            Gpu::open(0).unwrap(),
            SameGame::random(6, 3, 2, &mut rng(1)).unwrap().with_penalty(false),
        );
        let builder = Search::builder(grid.clone()).policy(Sem::default());
        let mut search = builder
            .device(GpuPlayouts::new(gpu.clone(), SameGameKernel(TunedPlayouts::HEAVY)))
            .build()
            .unwrap();
        let report = search.run(Limits::new().playouts(3000)).unwrap();
        let best = search.best_games().max_by_key(SameGame::score).unwrap();
        assert!(best.turn() == Turn::Over && f64::from(best.score()) >= report.value.unwrap());
        search.restart(grid).unwrap();
        assert_eq!(search.best_games().count(), 0);

        let mut search = Search::builder(Hex::new(7).unwrap())
            .device(GpuPlayouts::new(gpu, HexKernel))
            .build()
            .unwrap();
        assert_eq!(
            search.restart(Hex::new(8).unwrap()).unwrap_err().to_string(),
            Error::OtherKernel.to_string()
        );
    });
}

#[test]
fn a_puzzle_is_played_to_its_end_while_its_colours_vanish() {
    stand_in::with("", || {
        // Colours 8 and 9 need a fourth plane of bits, which a kernel for the later positions would lack.
        let grid = SameGame::new(9, 2, |block| 9 - block.column).unwrap();
        let playouts =
            GpuPlayouts::new(Gpu::open(0).unwrap(), SameGameKernel(TunedPlayouts::HEAVY));
        let mut search =
            Search::builder(grid).policy(Sem::default()).device(playouts).build().unwrap();
        for left in (1..=9).rev() {
            assert_eq!(search.run(Limits::new().playouts(300)).unwrap().moves.len(), left);
            assert!(search.best_games().all(|end| end.is_cleared()));
            search.advance(&[Move { column: 0, row: 0 }]).unwrap();
        }
    });
}

#[test]
fn a_failure_of_any_call_in_setting_up_is_an_error_that_leaks_nothing() {
    for (call, times) in [
        ("cuModuleLoadData", 1),
        ("cuModuleGetFunction", 1),
        ("cuFuncGetAttribute", 1),
        ("cuStreamCreate", 3),
        ("cuEventCreate", 3),
        ("cuMemHostAlloc", 5),
        ("cuMemAlloc_v2", 5),
    ] {
        for time in 1..=times {
            let built = || {
                othello(Scheduler::Block, &[Gpu::open(0).unwrap()])
                    .build()
                    .err()
                    .unwrap()
                    .to_string()
            };
            let message = stand_in::with(&format!("fail={call}:{time}:2"), built);
            assert!(
                message.starts_with(&format!("{call} failed with CUDA_ERROR_OUT_OF_MEMORY: free")),
                "{message}"
            );
        }
    }
}

#[test]
fn a_failure_during_a_run_is_an_error_that_cancels_the_pending_visits() {
    for (fault, name, lasts) in [
        ("fail=cuMemcpyHtoDAsync_v2:7:2", "OUT_OF_MEMORY", false),
        ("fail=cuLaunchKernel:7:701", "LAUNCH_OUT_OF_RESOURCES", false),
        ("fail=cuMemcpyDtoHAsync_v2:7:2", "OUT_OF_MEMORY", false),
        ("fail=cuEventRecord:7:999", "UNKNOWN", false),
        ("fail=cuEventQuery:20:999", "UNKNOWN", false),
        ("crash=7:719", "LAUNCH_FAILED", true),
        ("crash=7:702", "LAUNCH_TIMEOUT", true),
        ("crash=7:46", "DEVICE_UNAVAILABLE", true),
    ] {
        for (scheduler, hybrid) in
            [(Scheduler::Tree, false), (Scheduler::Leaf, true), (Scheduler::Block, false)]
        {
            stand_in::with(fault, || {
                let mut search =
                    othello(scheduler, &[Gpu::open(0).unwrap()]).hybrid(hybrid).build().unwrap();
                let message = search.run(Limits::new()).unwrap_err().to_string();
                assert!(message.contains(name), "{message}");
                assert_sound(&search);
                let again = search.run(Limits::new().playouts(2000));
                assert!(hybrid || again.is_err() == lasts);
            });
        }
    }
}
