//! Rewards that stray from their range, and rewards that are only estimates.

use pleach::{Builder, Game, Heap, Limits, RewardRange, Scheduler, Search, Total, Turn};
use pleach_games::hex::Hex;
use pleach_oracles::{Table, rng};

/// A loss, a draw and a win, as -1, 0 and 1.
fn signed(range: RewardRange) -> Builder<Table> {
    let rewards = vec![[-1.0, 1.0], [0.0, 0.0], [1.0, -1.0]];
    Search::builder(Table { rewards, range, ..Table::new(0, &[0.0; 3]) }).threads(2).seed(1)
}

#[test]
fn the_report_counts_each_clamped_reward_in_every_kind_of_search() {
    for (range, is_wrong) in
        [(RewardRange::new(0.0, 1.0), true), (RewardRange::new(-1.0, 1.0), false)]
    {
        let plain =
            Scheduler::ALL.iter().map(|&scheduler| signed(range).scheduler(scheduler).build());
        for search in plain.chain([signed(range).build_with_batches(4, |_| Ok(()))]) {
            let mut search = search.unwrap();
            let report = search.run(Limits::new().playouts(2000)).unwrap();
            let decided = report.moves.iter().filter(|row| row.mv != 1).map(|row| row.visits);
            assert_eq!(report.clamped_rewards, if is_wrong { decided.sum() } else { 0 });
            search.restart(search.tree().position().clone()).unwrap();
            assert_eq!(search.tree().clamped_rewards(), 0);
        }
    }
}

#[test]
fn a_sum_that_cannot_be_in_range_is_counted() {
    let search = signed(RewardRange::new(0.0, 1.0)).build().unwrap();
    for (rewards, count) in [([0.0, 1.0, 0.3], 0), ([-1.0, 0.0, 0.0], 1), ([-1.0, 1.0, 1.0], 2)] {
        let mut batch = search.tree().batch(Heap::GROWING);
        batch.limit_packet(1);
        batch.set_block_size(3);
        batch.gather(&mut rng(1)).unwrap();
        let total =
            rewards.into_iter().fold(Total::default(), |all, reward| all + Total::of(reward));
        batch.backup_blocks(&[total, Total::default()], &mut rng(1)).unwrap();
        assert_eq!(search.tree().clamped_rewards(), count);
    }
}

#[test]
fn an_estimate_is_never_asked_about_a_finished_game_and_so_misses_no_win() {
    let mut board = Hex::new(4).unwrap();
    "a1 d1 a2 d2 a3 d3".split(' ').for_each(|text| board.try_play(text.parse().unwrap()).unwrap());
    let level = |board: &Hex| {
        assert_ne!(board.turn(), Turn::Over);
        [0.5; 2]
    };
    let mut search = Search::builder(board).estimate(level).threads(2).build().unwrap();
    let report = search.run(Limits::new().playouts(300)).unwrap();
    assert_eq!((report.best_move(), report.value), ("a4".parse().ok(), Some(1.0)));
}
