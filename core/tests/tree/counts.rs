//! Visits and rewards stay true: in long searches, at the limits, and when packets are cancelled.

use pleach_core::{
    FinalMove, Gathered, Inline, Playouts, RewardRange, Rng, Settings, StopReason, Streams, Tree,
    TreeError, Uct, slot_words,
};
use pleach_games::hex::Hex;
use pleach_oracles::{Generated, Line, Table, counts, memory, rng};

use crate::SCRATCH;

#[test]
fn the_mean_still_moves_after_millions_of_playouts() {
    for resolution in [0, 8] {
        let (game, random) = (Line { left: Some(1), resolution }, &mut rng(1));
        let settings = Settings::default().packet(1024);
        let mut tree = Tree::new(memory(2), game, Uct::default(), settings, random).unwrap();
        for reward in [1.0, 0.0] {
            tree.limit_playouts(1 << 25);
            let mut batch = tree.batch(Inline::<1024, 1025, 16>);
            while let Gathered::Leaves(_) = batch.gather(random).unwrap() {
                batch.leaves().into_parts().1.fill([reward]);
                batch.backup(random).unwrap();
            }
        }
        for node in [tree.root(), tree.root().children().next().unwrap()] {
            assert_eq!((node.visits(), node.value()), (1 << 26, Some(0.5)));
        }
    }
}

#[test]
fn rewards_are_scaled_clamped_and_rounded_without_bias() {
    let range = |min, max, bits| RewardRange::new(min, max).with_resolution(bits);
    for (range, reward, mean, tolerance) in [
        (range(0.0, 1.0, 0), 0.3, 0.3, 0.005),
        (range(0.0, 1.0, 8), 0.001, 0.001, 0.00003),
        (range(-64.0, 64.0, 7), -10.0, -10.0, 0.0),
        (range(0.0, 49.0, 0), 49.0, 49.0, 0.0),
        (range(-1.0, 1.0, 8), 7.0, 1.0, 0.0),
        (range(-1.0, 1.0, 16), f32::NEG_INFINITY, -1.0, 0.0),
    ] {
        let (game, random) = (Table { range, ..Table::new(0, &[reward]) }, &mut rng(1));
        let mut tree =
            Tree::new(memory(2), game, Uct::default(), Settings::default(), random).unwrap();
        tree.limit_playouts(1 << 17);
        tree.batch(SCRATCH).search(&mut Playouts, random, || None).unwrap();
        let value = tree.root().value().unwrap();
        assert!((value - mean).abs() <= tolerance, "{reward} in {range:?} gave {value}");
    }
}

#[test]
fn cancelling_dropping_or_regathering_leaves_no_trace_and_refunds_the_playouts() {
    for virtual_loss in [true, false] {
        let (game, random) =
            (Generated::<3> { seed: 1, width: 6, depth: 8, chance: true }, &mut rng(1));
        let settings = Settings::default().expand_after(1).virtual_loss(virtual_loss);
        let mut tree = Tree::new(memory(1 << 16), game, Uct::default(), settings, random).unwrap();
        tree.limit_playouts(300_000);
        tree.batch(SCRATCH).search(&mut Playouts, random, || None).unwrap();
        let before = counts(tree.root());

        tree.limit_playouts(100);
        let [mut cancelled, mut dropped, mut third] = [(); 3].map(|()| tree.batch(SCRATCH));
        assert_eq!(cancelled.gather(random), Ok(Gathered::Leaves(64)));
        assert_eq!(dropped.gather(random), Ok(Gathered::Leaves(36)));
        assert_eq!(third.gather(random), Ok(Gathered::Stopped(StopReason::Playouts)));
        assert_eq!(dropped.gather(random), Ok(Gathered::Leaves(36)));
        assert_eq!(tree.root().visits(), if virtual_loss { 300_100 } else { 300_000 });
        cancelled.cancel();
        cancelled.backup(random).unwrap();
        drop(dropped);
        assert_eq!(counts(tree.root()), before);

        third.search(&mut Playouts, random, || None).unwrap();
        drop((cancelled, third));
        assert_eq!((tree.root().visits(), tree.check()), (300_100, Ok(())));
    }
}

#[test]
fn added_playouts_reach_each_node_of_the_path_or_change_nothing() {
    let (game, random) = (Table::new(1, &[0.0, 1.0]), &mut rng(1));
    let mut tree = Tree::new(memory(3), game, Uct::default(), Settings::default(), random).unwrap();
    tree.add_playouts(&[1], 8, [0.25, 0.75]).unwrap();
    let expected = [(vec![], (8, 6.0)), (vec![1], (8, 6.0))].into();
    assert_eq!(counts(tree.root()), expected);

    assert_eq!(tree.add_playouts(&[1, 0], 1, [0.5; 2]), Err(TreeError::NotInTree { index: 1 }));
    assert_eq!(tree.add_playouts(&[1], 1, [f32::NAN; 2]), Err(TreeError::RewardNotANumber));
    let too_many = tree.add_playouts(&[1], tree.visit_ceiling() - 7, [0.5; 2]);
    assert!(matches!(too_many, Err(TreeError::OutOfRange { .. })));
    assert_eq!((counts(tree.root()), tree.check()), (expected, Ok(())));
}

#[test]
fn each_rule_picks_its_own_final_move() {
    let (game, random) = (Table::new(0, &[0.5; 4]), &mut rng(1));
    let mut tree = Tree::new(memory(5), game, Uct::default(), Settings::default(), random).unwrap();
    for (mv, visits, mean) in [(0, 5000, 0.5), (1, 2, 1.0), (2, 1000, 0.625)] {
        tree.add_playouts(&[mv], visits, [mean, 1.0 - mean]).unwrap();
    }
    let best = |rule| tree.root().best_child(rule).unwrap().last_move().unwrap();
    assert_eq!(best(FinalMove::Visits), 0);
    assert_eq!(best(FinalMove::Mean), 1);
    assert_eq!(best(FinalMove::LowerBound { sigma: 3.0 }), 2);
    assert_eq!(best(FinalMove::LowerBound { sigma: 0.0 }), 1);
}

#[test]
fn a_slot_is_sixteen_bytes_and_the_root_needs_one_for_each_move() {
    assert_eq!(slot_words::<Hex, Uct>() * 8, 16);
    let tree = |slots| {
        Tree::new(
            memory(slots),
            Hex::new(3).unwrap(),
            Uct::default(),
            Settings::default(),
            &mut rng(1),
        )
    };
    assert_eq!(tree(9).err(), Some(TreeError::PoolTooSmall { bytes: 144, needed: 160 }));
    assert_eq!(tree(10).map(|tree| (tree.nodes(), tree.memory_bytes())), Ok((10, 160)));
}

#[test]
fn each_stream_starts_one_jump_after_the_last() {
    let mut streams = Streams::new(7);
    let (mut first, mut second) = (streams.take_one(), streams.take_one());
    assert_ne!(first.clone().next_u64(), second.clone().next_u64());
    first.jump();
    assert_eq!(first.next_u64(), second.next_u64());
}
