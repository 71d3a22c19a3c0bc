//! What schedulers need: gathering in parts, a hook round each visit, and blocks of playouts.

use std::cell::{Cell, RefCell};

use pleach_core::{
    AtomicU64, Descent, Gathered, Policy, Sem, Settings, Total, Tree, TreeError, Uct,
};
use pleach_games::hex::Hex;
use pleach_oracles::{Ledger, Traced, counts, memory, rng};

use crate::SCRATCH;

fn tree<P: Policy>(policy: P, settings: Settings) -> Tree<Traced<Hex>, P, Vec<AtomicU64>> {
    let game = Traced::new(Hex::new(5).unwrap());
    Tree::new(memory(1 << 19), game, policy, settings, &mut rng(1)).unwrap()
}

#[test]
fn selecting_makes_no_node_and_expanding_goes_on_from_there() {
    for settings in [Settings::default(), Settings::default().expand_after(0)] {
        let (tree, ledger, rng) = (tree(Uct::new(0.2), settings), Ledger::default(), &mut rng(2));
        let mut batch = tree.batch(SCRATCH);
        for round in 0..300 {
            let nodes = tree.nodes();
            let selected = batch.descend(Descent::Select, rng, |_| ()).unwrap();
            assert_eq!(tree.nodes(), nodes);
            // A packet that is never expanded, or never finished, is sound too.
            if round % 7 > 0 {
                assert_eq!(batch.descend(Descent::Expand, rng, |_| ()), Ok(selected));
            }
            if round % 11 > 0 {
                batch.leaves().evaluate(&mut ledger.clone(), rng, || None).unwrap();
                batch.backup(rng).unwrap();
                let deepest = counts(tree.root()).keys().map(Vec::len).max();
                assert!(round % 50 > 0 || Some(tree.max_depth() as usize) == deepest);
            }
        }
        assert_eq!(batch.descend(Descent::Expand, rng, |_| ()), Ok(Gathered::Leaves(0)));
        drop(batch);
        ledger.assert_equals(tree.root());
        assert!(tree.check().is_ok() && tree.max_depth() > 2);
    }
}

#[test]
fn each_node_on_the_way_is_visited_once_down_and_once_up_and_one_at_a_time() {
    struct Held<'a>(&'a Cell<bool>);
    impl Drop for Held<'_> {
        fn drop(&mut self) {
            self.0.set(false);
        }
    }
    let (held, seen) = (Cell::new(false), RefCell::new(Vec::new()));
    let visit = |node| {
        assert!(!held.replace(true), "two visits at once");
        seen.borrow_mut().push(node);
        Held(&held)
    };
    let (tree, rng) = (tree(Uct::default(), Settings::default()), &mut rng(2));
    let mut batch = tree.batch(SCRATCH);
    for _ in 0..150 {
        let before = counts(tree.root());
        batch.descend(Descent::Whole, rng, visit).unwrap();
        let down = seen.take();
        batch.leaves().into_parts().1.fill([1.0, 0.0]);
        batch.backup_visiting(rng, visit).unwrap();
        let changed =
            counts(tree.root()).into_iter().filter(|(path, now)| before.get(path) != Some(now));
        assert_eq!((seen.take(), changed.count()), (down.clone(), down.len()));
    }
}

/// Black wins one playout more than half of each block.
fn in_blocks<P: Policy>(policy: P, settings: Settings, size: u32) {
    let (mut tree, rng) = (tree(policy, settings), &mut rng(2));
    tree.limit_playouts(100_003);
    let (mut batch, mut expected, mut widest) = (tree.batch(SCRATCH), Default::default(), 0);
    batch.set_block_size(size);
    batch.gather(rng).unwrap();
    assert_eq!(batch.backup_blocks(&[Total::default()], rng), Err(TreeError::RewardNotANumber));
    while let Gathered::Leaves(leaves) = batch.gather(rng).unwrap() {
        let (playouts, wins) = (batch.block_size(), batch.block_size() / 2 + 1);
        for leaf in batch.leaves().positions() {
            for playout in 0..playouts {
                leaf.add_to(&mut expected, if playout < wins { &[1.0, 0.0] } else { &[0.0, 1.0] });
            }
        }
        let total = |wins: u32| Total { sum: wins.into(), squares: wins.into() };
        batch.backup_blocks(&[total(wins), total(playouts - wins)].repeat(leaves), rng).unwrap();
        widest = widest.max(leaves);
    }
    drop(batch);
    assert!(counts(tree.root()) == expected && widest > 20);
    assert_eq!((tree.root().visits(), tree.check()), (100_003, Ok(())));
    let mean = tree.root().value().unwrap();
    assert!(
        tree.root().variance().is_none_or(|variance| (variance - mean * (1.0 - mean)).abs() < 1e-9)
    );
}

#[test]
fn blocks_count_every_playout_and_meet_the_limit() {
    for size in [7, 128] {
        in_blocks(Uct::default(), Settings::default(), size);
        in_blocks(Uct::default(), Settings::default().virtual_loss(false), size);
        in_blocks(Sem::default(), Settings::default(), size);
    }
}

#[test]
fn a_plain_backup_gives_a_block_its_reward_in_every_playout() {
    fn root<P: Policy>(policy: P) -> (u32, f64) {
        let (tree, rng) = (tree(policy, Settings::default()), &mut rng(2));
        let mut batch = tree.batch(SCRATCH);
        batch.set_block_size(50);
        batch.gather(rng).unwrap();
        batch.leaves().into_parts().1.fill([1.0, 0.0]);
        batch.backup(rng).unwrap();
        (tree.root().visits(), tree.root().reward_sum())
    }
    assert_eq!([root(Uct::default()), root(Sem::default())], [(50, 50.0); 2]);
}
