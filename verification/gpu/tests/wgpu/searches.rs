//! Whole searches under each scheduler.

use std::time::Duration;

use pleach::{
    Builder, Game, Limits, Scheduler, Search, Sem, Settings, StopHandle, StopReason, Turn, Uct,
};
use pleach_games::TunedPlayouts;
use pleach_games::othello::Othello;
use pleach_games::samegame::SameGame;
use pleach_gpu::{Adapter, GpuPlayouts, HexKernel, OthelloKernel, SameGameKernel};
use pleach_oracles::{only_move, rng};

use crate::{lavapipe, open};

/// Each scheduler alone, and the hybrid of each.
pub fn kinds() -> impl Iterator<Item = (Scheduler, bool)> {
    Scheduler::ON_DEVICES.iter().flat_map(|&scheduler| [(scheduler, false), (scheduler, true)])
}

pub fn othello((scheduler, hybrid): (Scheduler, bool), adapters: &[Adapter]) -> Builder<Othello> {
    let builder =
        Search::builder(Othello::new()).scheduler(scheduler).hybrid(hybrid).threads(2).seed(1);
    adapters.iter().fold(builder, |builder, adapter| {
        builder.device(GpuPlayouts::new(adapter.clone(), OthelloKernel))
    })
}

/// Returns the trees' visits. The checker finds any leaf that is still in flight, and any visit that the budget has not paid for.
pub fn assert_sound<G: Game>(search: &Search<G>) -> u64 {
    search.trees().iter().for_each(|tree| assert_eq!(tree.check(), Ok(())));
    search.trees().iter().map(|tree| u64::from(tree.root().visits())).sum()
}

#[test]
fn every_scheduler_spends_exactly_its_budget_on_one_adapter_and_on_two() {
    for adapters in [vec![lavapipe()], vec![lavapipe(), open("Faulty").unwrap()]] {
        for kind in kinds() {
            let (mut search, mut all) = (othello(kind, &adapters).build().unwrap(), 0);
            for playouts in [0, 1, 1001, if kind.0 == Scheduler::Root { 2000 } else { 30_011 }] {
                let report = search.run(Limits::new().playouts(playouts)).unwrap();
                all += playouts;
                let found = (report.playouts, report.stopped_by, assert_sound(&search));
                assert_eq!(found, (playouts, Some(StopReason::Playouts), all), "{kind:?}");
                assert!(playouts < 2 || (0.3..0.7).contains(&report.value.unwrap()), "{kind:?}");
            }
        }
    }
}

/// With no solver, so that only the rewards from the GPU tell the moves apart. Root does have it: there a launch adds one
/// playout to a tree, and trees that see through the traps without it would take a million launches.
#[test]
fn every_scheduler_finds_the_only_winning_move() {
    for (scheduler, hybrid) in
        kinds().filter(|&(scheduler, hybrid)| !hybrid || scheduler == Scheduler::Block)
    {
        let misses = only_move::misses(1, |board, seed| {
            // The validation layer gets slower with each launch that a device has had.
            let adapter = open("llvmpipe").unwrap();
            let builder = Search::builder(board).device(GpuPlayouts::new(adapter, HexKernel));
            let builder = builder.scheduler(scheduler).hybrid(hybrid).threads(1).seed(seed);
            let builder = match scheduler {
                Scheduler::Tree => builder.blocks(64).block_size(8),
                Scheduler::Leaf => builder.blocks(1).block_size(32),
                Scheduler::Block => builder.blocks(2).block_size(32),
                _ => builder
                    .policy(Uct::new(0.5))
                    .blocks(16)
                    .settings(Settings::default().expand_after(1).solver(true)),
            };
            let playouts = only_move::playouts(&board) / 2;
            builder
                .build()
                .unwrap()
                .run(Limits::new().playouts(playouts))
                .unwrap()
                .best_move()
                .unwrap()
        });
        assert_eq!(misses, [""; 0], "{scheduler}, {hybrid}");
    }
}

#[test]
fn every_scheduler_obeys_a_time_limit_and_a_stop_and_can_go_on_after_them() {
    for kind in kinds() {
        let mut search = othello(kind, &[lavapipe()]).build().unwrap();
        let timed = search.run(Limits::new().time(Duration::from_millis(100))).unwrap();
        assert_eq!(
            (timed.stopped_by, timed.playouts),
            (Some(StopReason::Time), assert_sound(&search))
        );

        let stop = StopHandle::new();
        let limits = Limits::new().stop_handle(stop.clone());
        let once_under_way =
            |report: &pleach::Report<_>| _ = (report.playouts > 5000).then(|| stop.stop());
        let stopped =
            search.run_with_progress(limits, Duration::from_millis(5), once_under_way).unwrap();
        assert_eq!(
            (stopped.stopped_by, timed.playouts + stopped.playouts),
            (Some(StopReason::Interrupt), assert_sound(&search))
        );

        assert_eq!(search.run(Limits::new().playouts(777)).unwrap().playouts, 777);
    }
}

#[test]
fn a_seed_gives_the_same_search_whatever_the_adapter() {
    for kind in kinds().filter(|&(_, hybrid)| !hybrid) {
        let [first, second] = [lavapipe(), open("Faulty").unwrap()].map(|adapter| {
            othello(kind, &[adapter])
                .threads(1)
                .build()
                .unwrap()
                .run(Limits::new().playouts(5000))
                .unwrap()
                .moves
        });
        assert_eq!(first, second, "{kind:?}");
    }
}

#[test]
fn a_puzzles_best_game_comes_back_whole() {
    let grid = SameGame::random(15, 15, 5, &mut rng(1)).unwrap();
    let playouts = GpuPlayouts::new(lavapipe(), SameGameKernel(TunedPlayouts::HEAVY));
    let mut search = Search::builder(grid).policy(Sem::default()).device(playouts).build().unwrap();
    let report = search.run(Limits::new().playouts(20_000)).unwrap();
    let best = search.best_games().max_by_key(SameGame::score).unwrap();
    assert!(best.turn() == Turn::Over && f64::from(best.score()) > report.value.unwrap());
}
