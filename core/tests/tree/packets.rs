//! Packet descent, against a plain version of its rule.

use pleach_core::{Game, Gathered, Inline, Settings, Tree, Turn, Uct};
use pleach_oracles::{
    ConstantRng, Counts, Generated, Table, Traced, counts, legal_moves, memory, rng,
};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::SCRATCH;

type Position = Traced<Generated<2>>;
const EXPLORATION: f32 = 0.6;

/// Sends `count` playouts down from `position`, and collects their leaves.
fn descend(
    position: &Position,
    count: u32,
    threshold: u32,
    tree: &Counts,
    leaves: &mut Vec<Position>,
) {
    let counts_of = |position: &Position| tree.get(position.path()).copied().unwrap_or_default();
    let visits = counts_of(position).0;
    let staying = match position.turn() {
        Turn::Over => count,
        _ if position.path().is_empty() => 0,
        _ => threshold.saturating_sub(visits).min(count),
    };
    leaves.extend((0..staying).map(|_| position.clone()));

    let after = |mv| {
        let mut child = position.clone();
        child.play(mv);
        (child, 0)
    };
    let mut children: Vec<_> = legal_moves(position).into_iter().map(after).collect();
    let ln = libm::logf((visits + count - 1).max(1) as f32);
    let score = |(child, taken): &(Position, u32)| match counts_of(child) {
        (0, _) if *taken == 0 => f32::INFINITY,
        (n, sum) => sum as f32 / n.max(1) as f32 + EXPLORATION * (ln / (n + taken) as f32).sqrt(),
    };
    let mut left = count - staying;
    while left > 0 {
        let best = children.iter_mut().min_by(|a, b| score(b).total_cmp(&score(a))).unwrap();
        let take = ((counts_of(&best.0).0 + best.1) / 16).clamp(1, left);
        (best.1, left) = (best.1 + take, left - take);
    }
    for (child, taken) in children.iter().filter(|(_, taken)| *taken > 0) {
        descend(child, *taken, threshold, tree, leaves);
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 64, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn packets_reach_the_leaves_that_the_plain_rule_does(
        seed: u64, width in 1..40u16, packet in 1..=100u32, threshold in 0..10u32, virtual_loss: bool,
        earlier in prop::sample::select(vec![0, 5_000, 200_000u32]),
    ) {
        let root = Traced::new(Generated::<2> { seed, width, depth: 5, chance: false });
        let settings =
            Settings::default().packet(packet).expand_after(threshold).virtual_loss(virtual_loss);
        let in_order = &mut ConstantRng(u64::MAX);
        let policy = Uct::new(EXPLORATION);
        let mut tree = Tree::new(memory(1 << 19), root.clone(), policy, settings, in_order).unwrap();
        // Playouts that stayed at the root make the packets larger.
        tree.add_playouts(&[], earlier, [0.0; 2]).unwrap();
        tree.limit_playouts(3000);

        let (mut expected, mut done, mut random) = (Counts::new(), 0, rng(seed));
        (0..earlier).for_each(|_| root.add_to(&mut expected, &[0.0; 2]));
        let moves = legal_moves(&root).len().max(16) as f32;
        let mut batch = tree.batch(Inline::<100, 1024, 48>);
        while let Gathered::Leaves(count) = batch.gather(in_order).unwrap() {
            let so_far = earlier + done;
            let allowed = (so_far / 16).min(((so_far as f32).sqrt() * (moves / 128.0)) as u32);
            prop_assert_eq!(count as u32, allowed.clamp(1, packet).min(3000 - done));
            let mut plain = Vec::new();
            descend(&root, count as u32, threshold, &expected, &mut plain);
            let sorted = |leaves: &[Position]| {
                let mut paths: Vec<_> = leaves.iter().map(|leaf| leaf.path().to_vec()).collect();
                paths.sort();
                paths
            };
            let (positions, rewards) = batch.leaves().into_parts();
            prop_assert_eq!(sorted(positions), sorted(&plain));

            Traced::playouts(positions, rewards, &mut random);
            positions.iter().zip(rewards).for_each(|(leaf, rewards)| leaf.add_to(&mut expected, rewards));
            batch.backup(in_order).unwrap();
            done += count as u32;
        }
        prop_assert_eq!(done, 3000);
        prop_assert!(counts(tree.root()) == expected);
    }
}

/// The moves that eight descents pick while all are pending, among eight equal moves.
fn pending_picks(mover: u8, virtual_loss: bool) -> Vec<u16> {
    let settings = Settings::default().packet(1).virtual_loss(virtual_loss);
    let (game, random) = (Table::new(mover, &[0.5; 8]), &mut rng(1));
    let mut tree = Tree::new(memory(16), game, Uct::new(0.0), settings, random).unwrap();
    (0..8).for_each(|mv| tree.add_playouts(&[mv], 10, [0.5; 2]).unwrap());
    let mut batches: Vec<_> = (0..8).map(|_| tree.batch(Inline::<1, 4, 16>)).collect();
    let picks = batches.iter_mut().map(|batch| {
        batch.gather(random).unwrap();
        batch.leaves().positions()[0].played.unwrap()
    });
    let mut picks: Vec<_> = picks.collect();
    picks.sort();
    picks.dedup();
    picks
}

/// With no exploration, only a fall in the mover's own mean can turn a descent aside.
#[test]
fn virtual_loss_spreads_pending_descents_for_either_player() {
    for mover in [0, 1] {
        assert_eq!(pending_picks(mover, true), [0, 1, 2, 3, 4, 5, 6, 7]);
        assert_eq!(pending_picks(mover, false).len(), 1);
    }
}

#[test]
fn a_cancelled_child_is_untried_again() {
    let (game, random) = (Table::new(0, &[1.0; 6]), &mut rng(1));
    let tree = Tree::new(memory(8), game, Uct::new(0.0), Settings::default(), random).unwrap();
    let [mut first, mut second] = [(); 2].map(|()| tree.batch(Inline::<1, 4, 16>));
    first.gather(random).unwrap();
    second.gather(random).unwrap();
    first.cancel();
    for _ in 0..5 {
        second.leaves().into_parts().1[0] = [1.0, 0.0];
        second.backup(random).unwrap();
        second.gather(random).unwrap();
    }
    assert!(tree.root().children().all(|child| child.visits() == 1));
}

#[test]
fn open_batches_share_what_may_be_in_flight_and_a_wide_root_allows_more() {
    let packet = |width: usize, batches| {
        let game = Table::new(0, &[0.5; 300][..width]);
        let mut tree =
            Tree::new(memory(999), game, Uct::default(), Settings::default(), &mut rng(1)).unwrap();
        tree.add_playouts(&[], 1024, [0.5; 2]).unwrap();
        let mut open: Vec<_> = (0..batches).map(|_| tree.batch(SCRATCH)).collect();
        open[0].gather(&mut rng(1)).unwrap()
    };
    let cases = [(2, 1), (16, 1), (100, 1), (300, 1), (300, 4), (300, 99)];
    assert_eq!(
        cases.map(|(width, batches)| packet(width, batches)),
        [4, 4, 25, 64, 16, 1].map(Gathered::Leaves)
    );
}
