//! One leaf from each of many trees, against a batch for each with packets of one.

use std::collections::BTreeMap;

use pleach_core::search::singles::{Singles, Terms};
use pleach_core::{
    AtomicU64, Game, Gathered, Heap, Normalised, Policy, Puct, Rng, Sem, Settings, Total, Tree,
    TreeError, Uct, random_playout,
};
use pleach_oracles::{
    ConstantRng, Generated, Solver, Table, Task, assert_proofs_hold, counts, memory, rng,
};

const BLOCK: u32 = 4;
const PLAIN: Terms = Terms { following: 1, is_owned: false };

type Trees<G, P> = Vec<Tree<G, P, Vec<AtomicU64>>>;

/// Each has its own limit, which is no whole number of blocks.
fn planted<G: Game, P: Policy>(
    roots: &[G],
    policy: P,
    settings: Settings,
    slots: usize,
) -> Trees<G, P> {
    let plant = |(index, root): (usize, &G)| {
        let mut tree =
            Tree::new(memory(slots), root.clone(), policy, settings, &mut rng(1)).unwrap();
        tree.limit_playouts(1001 + 30 * index as u64);
        tree
    };
    roots.iter().enumerate().map(plant).collect()
}

/// What a block earns depends only on its leaf.
fn totals<G: Game>(leaf: &G, playouts: u32) -> Vec<Total> {
    let rewards = random_playout(&mut leaf.clone(), &mut rng(2));
    let block = |&reward| (0..playouts).fold(Total::default(), |all, _| all + Total::of(reward));
    rewards.as_ref().iter().map(block).collect()
}

fn by_batches<G: Game, P: Policy>(trees: &Trees<G, P>, rng: &mut impl Rng) {
    for mut batch in trees.iter().map(|tree| tree.batch(Heap::GROWING)) {
        batch.limit_packet(1);
        batch.set_block_size(BLOCK);
        while let Gathered::Leaves(_) = batch.gather(rng).unwrap() {
            batch.backup_blocks(&totals(&batch.positions()[0], batch.block_size()), rng).unwrap();
        }
    }
}

/// With up to `most` leaves in a launch. `seen` gets each leaf.
fn by_singles<G: Game, P: Policy>(
    trees: &Trees<G, P>,
    (terms, most): (Terms, usize),
    rng: &mut impl Rng,
    mut seen: impl FnMut(&G),
) {
    let trails = trees.iter().map(|tree| tree.trail(tree.policy(), terms));
    let (mut singles, mut earned) = (Singles::new(trails.collect()), Vec::new());
    while singles.turn_over(&earned, most, BLOCK, rng).unwrap().playouts > 0 {
        assert!(singles.leaves().inspect(|(leaf, _)| seen(leaf)).count() <= most);
        earned = singles.leaves().flat_map(|(leaf, playouts)| totals(leaf, playouts)).collect();
    }
}

fn assert_twins<G: Game, P: Policy>(roots: &[G], policy: P, solver: bool) {
    for (expand_after, virtual_loss, slots, is_owned, most) in
        [(8, true, 9999, true, 99), (0, true, 60, false, 7), (3, false, 9999, true, 17)]
    {
        let settings = Settings::default().expand_after(expand_after);
        let settings = settings.virtual_loss(virtual_loss).solver(solver);
        let launches = (Terms { is_owned, ..PLAIN }, most);
        // Many trees draw in another order, so those get a constant.
        let [one, many] = [&roots[..1], roots]
            .map(|roots| [0, 1].map(|_| planted(roots, policy, settings, slots)));
        by_batches(&one[0], &mut rng(3));
        by_singles(&one[1], launches, &mut rng(3), |_| ());
        by_batches(&many[0], &mut ConstantRng(u64::MAX / 3));
        by_singles(&many[1], launches, &mut ConstantRng(u64::MAX / 3), |_| ());
        for (plain, fast) in
            [&one, &many].into_iter().flat_map(|[plain, fast]| plain.iter().zip(fast))
        {
            let [plain, fast] = [plain, fast].map(|tree| {
                (
                    counts(tree.root()),
                    tree.root().proof(),
                    tree.max_depth(),
                    tree.nodes(),
                    tree.check(),
                )
            });
            assert!(plain == fast && fast.0.len() > 1, "expanding after {expand_after}");
        }
    }
}

fn generated<const PLAYERS: usize>(depth: u8, chance: bool) -> Vec<Generated<PLAYERS>> {
    (0..20)
        .map(|seed| Generated { seed, width: 3 + 2 * (seed as u16 % 10), depth, chance })
        .collect()
}

#[test]
fn they_grow_the_trees_of_the_plain_twin() {
    assert_twins(&generated::<2>(4, false), Uct::default(), true);
    assert_twins(&generated::<2>(3, true), Uct::default(), true);
    assert_twins(&generated::<3>(6, true), Puct::default(), false);
    assert_twins(&generated::<1>(6, true), Sem::default(), false);
    assert_twins(&[Task::new(1, 0.5), Task::new(2, 0.9)], Normalised::new(Uct::default()), false);
}

/// Each leaf that was sent is the position of a node, and each node has the blocks of its own position.
#[test]
fn a_leaf_that_follows_earlier_choices_has_the_position_of_its_node() {
    for (expand_after, chance, solver) in
        [(1, false, false), (1, true, false), (100, false, false), (1, false, true)]
    {
        for root in generated::<2>(5, chance) {
            let settings = Settings::default().expand_after(expand_after).solver(solver);
            let mut trees = planted(&[root], Uct::new(0.2), settings, 99_999);
            trees[0].limit_playouts(500 * u64::from(BLOCK));
            let mut sent = BTreeMap::new();
            let count = |leaf: &Generated<2>| *sent.entry(leaf.seed).or_insert(0) += BLOCK;
            by_singles(&trees, (Terms { following: 64, is_owned: true }, 1), &mut rng(3), count);
            let mut stack = vec![(trees[0].root(), root)];
            while let Some((node, position)) = stack.pop() {
                let own = node.visits() - node.children().map(|child| child.visits()).sum::<u32>();
                assert_eq!(own, sent.remove(&position.seed).unwrap_or(0));
                assert!(node.children().len() == 0 || position == root || own >= expand_after);
                stack.extend(node.children().map(|child| {
                    let mut next = position;
                    next.play(child.last_move().unwrap());
                    (child, next)
                }));
            }
            assert_eq!((sent.len(), trees[0].check()), (0, Ok(())));
            assert_proofs_hold(trees[0].root(), &root, &mut Solver::default());
        }
    }
}

#[test]
fn a_choice_is_followed_for_a_quarter_of_its_leaves_and_no_more_than_the_limit() {
    let root = Generated::<2> { seed: 5, width: 2, depth: 9, chance: false };
    let longest_run = |following| {
        let mut trees = planted(&[root], Uct::new(1e6), Settings::default(), 9999);
        trees[0].limit_playouts(400 * u64::from(BLOCK));
        let (first, mut visits) = (|| trees[0].root().children().next().unwrap(), Vec::new());
        by_singles(&trees, (Terms { following, ..PLAIN }, 1), &mut rng(3), |_| {
            visits.push(first().visits())
        });
        visits.chunk_by(|a, b| a == b).map(|run| run.len() - 1).max().unwrap()
    };
    // So much exploration evens the two moves out, and a move may be chosen twice running.
    assert!((1..=2).contains(&longest_run(1)));
    assert!((10..=20).contains(&longest_run(10)));
    assert!((35..=50).contains(&longest_run(1000)));
}

#[test]
fn bad_totals_are_refused_or_counted_and_leaves_in_flight_are_cancelled() {
    let (good, stray, nan) = (Total::of(0.5), Total::of(9.0), Total::of(f32::NAN));
    for (totals, outcome, visits, clamped) in [
        (&[good, good, good][..], Err(TreeError::RewardNotANumber), [0, 0], 0),
        (&[good, good, good, nan], Err(TreeError::RewardNotANumber), [1, 0], 0),
        (&[good, good, stray, good], Ok(2), [1, 1], 1),
    ] {
        let trees =
            planted(&vec![Table::new(0, &[0.0, 1.0]); 2], Uct::default(), Settings::default(), 9);
        let mut singles =
            Singles::new(trees.iter().map(|tree| tree.trail(tree.policy(), PLAIN)).collect());
        singles.turn_over(&[], 2, 1, &mut rng(1)).unwrap();
        assert_eq!(
            singles.turn_over(totals, 2, 1, &mut rng(1)).map(|found| found.playouts),
            outcome
        );
        drop(singles);
        assert_eq!(
            [0, 1].map(|tree| (trees[tree].root().visits(), trees[tree].check())),
            visits.map(|visits| (visits, Ok(())))
        );
        assert_eq!(trees[1].clamped_rewards(), clamped);
    }
}
