//! Keeping the tree over a game, pruning it in a long run, and stopping once the move is decided.

use std::time::Duration;

use pleach::{Game, Limits, Scheduler, Search, StopReason, Turn};
use pleach_games::go::Go;
use pleach_games::hex::Hex;
use pleach_oracles::{Ledger, Line, Table, Traced, counts};

const MIB: u64 = 1 << 20;

#[test]
fn counts_survive_a_move_under_every_scheduler() {
    for &scheduler in Scheduler::ALL {
        let builder = Search::builder(Hex::new(4).unwrap()).scheduler(scheduler).threads(2);
        let mut search = builder.build().unwrap();
        let best = search.run(Limits::new().playouts(50_000)).unwrap().best_move().unwrap();
        let below = |tree: &pleach::Tree<Hex, _, _>| {
            let node = tree.root().children().find(|node| node.last_move() == Some(best)).unwrap();
            node.children().map(counts).collect::<Vec<_>>()
        };
        let expected: Vec<_> = search.trees().iter().map(below).collect();
        assert!(search.advance(&[best, best]).is_err());
        search.advance(&[best]).unwrap();
        for (tree, expected) in search.trees().iter().zip(expected) {
            let kept: Vec<_> = tree.root().children().map(counts).collect();
            assert!(kept == expected || expected.is_empty(), "{scheduler}");
        }
        let report = search.run(Limits::new().playouts(1000)).unwrap();
        let visits: u64 = report.moves.iter().map(|row| row.visits).sum();
        assert!(report.playouts == 1000 && visits > 2000, "{scheduler}: {visits}");
        search.trees().iter().for_each(|tree| assert_eq!(tree.check(), Ok(())));
    }
}

#[test]
fn a_game_of_200_moves_stays_within_a_cap_that_its_searches_fill_many_times() {
    let mut search =
        Search::builder(Go::new(13).unwrap()).memory(MIB / 64).threads(1).seed(1).build().unwrap();
    let (mut prunings, mut kept) = (0, 0);
    for _ in 0..200 {
        let report = search.run(Limits::new().playouts(500)).unwrap();
        assert!(report.memory_bytes as u64 <= MIB / 64);
        let stone = report.moves.iter().find(|row| row.mv.cell().is_some()).unwrap();
        search.advance(&[stone.mv]).unwrap();
        assert_eq!(search.tree().check(), Ok(()));
        (prunings, kept) = (prunings + report.prunings, kept + search.tree().root().visits());
    }
    assert!(prunings > 20 && kept > 500, "{prunings} prunings, {kept} visits kept");
    assert_ne!(search.tree().position().turn(), Turn::Over);
}

#[test]
fn a_long_analysis_in_64_mib_is_pruned_five_times_and_loses_no_count_at_the_root() {
    let mut search = Search::builder(Hex::new(19).unwrap()).memory(64 * MIB).build().unwrap();
    let (mut prunings, mut playouts, mut before) = (0, 0, Vec::new());
    while prunings < 5 {
        let report = search.run(Limits::new().playouts(200_000)).unwrap();
        (prunings, playouts) = (prunings + report.prunings, playouts + 200_000);
        assert!(report.memory_bytes as u64 <= 64 * MIB && playouts < 100_000_000);
        assert_eq!(search.tree().check(), Ok(()));
        let now: Vec<_> = search
            .tree()
            .root()
            .children()
            .map(|node| (node.visits(), node.reward_sum()))
            .collect();
        assert_eq!(now.iter().map(|counts| counts.0).sum::<u32>(), playouts);
        assert!(
            now.iter()
                .zip(&before)
                .all(|(now, before): (_, &(u32, f64))| now.0 >= before.0 && now.1 >= before.1)
        );
        before = now;
    }
}

#[test]
fn every_scheduler_meets_its_budget_through_prunings() {
    for &scheduler in Scheduler::ALL {
        let builder = Search::builder(Traced::new(Hex::new(5).unwrap())).scheduler(scheduler);
        // The leaf scheduler makes the smallest tree, which takes about twice this or more.
        let builder = builder.memory(12 << 10).seed(1);
        let mut search = builder.evaluator(Ledger::default()).threads(3).build().unwrap();
        let report = search.run(Limits::new().playouts(40_003)).unwrap();
        assert!(report.prunings > 0 && report.pool_full, "{scheduler}");
        assert_eq!(report.moves.iter().map(|row| row.visits).sum::<u64>(), 40_003);
        assert_eq!((report.playouts, report.stopped_by), (40_003, Some(StopReason::Playouts)));
        search.trees().iter().for_each(|tree| assert_eq!(tree.check(), Ok(())));
    }
}

#[test]
fn side_lines_start_with_the_next_best_moves() {
    let mut search =
        Search::builder(Hex::new(3).unwrap()).side_lines(2).threads(1).build().unwrap();
    let report = search.run(Limits::new().playouts(20_000)).unwrap();
    let starts: Vec<_> = report.side_lines.iter().map(|line| line[0]).collect();
    assert_eq!(starts, [report.moves[1].mv, report.moves[2].mv]);
    assert!(report.side_lines[0].len() > 1);
}

#[test]
fn a_decided_move_ends_the_run_and_an_open_one_does_not() {
    let limits = |time| Limits::new().time(time).until_decided();
    let mut forced = Search::builder(Line { left: Some(9), resolution: 0 }).build().unwrap();
    let report = forced.run(limits(Duration::from_secs(3600))).unwrap();
    assert_eq!((report.stopped_by, report.playouts), (Some(StopReason::Decided), 0));

    // The lead is more than any machine could make up in the time.
    let mut clear = Search::builder(Table::new(0, &[0.0, 1.0])).threads(1).build().unwrap();
    clear.tree_mut().add_playouts(&[1], 100_000_000, [1.0, 0.0]).unwrap();
    let report = clear.run(limits(Duration::from_secs(2))).unwrap();
    assert_eq!((report.stopped_by, report.best_move()), (Some(StopReason::Decided), Some(1)));

    let mut even = Search::builder(Table::new(0, &[1.0, 1.0])).threads(1).build().unwrap();
    assert!(
        even.run(limits(Duration::from_millis(200))).unwrap().elapsed > Duration::from_millis(100)
    );
}

#[test]
fn one_run_can_leave_a_full_tree_to_the_next() {
    let mut search = Search::builder(Hex::new(5).unwrap()).memory(8 << 10).build().unwrap();
    let first = search.run(Limits::new().playouts(5000).without_pruning()).unwrap();
    assert!(first.pool_full && first.prunings == 0);
    assert!(search.run(Limits::new().playouts(1)).unwrap().nodes < first.nodes * 2 / 3);
}
