//! Proofs, all-moves-as-first counts and minimax values, against each other and against backups.

use pleach_core::{
    Batch, Game, Gathered, Minimax, Playouts, Policy, Proof, Puct, Rave, StopReason, Tree, Uct,
};
use pleach_oracles::{Table, memory};

use crate::setup::{SCRATCH, Scratch, assert_sound, eager, explore, in_order, race, tiny};

/// Gathers one packet, plays it out and backs it up.
fn iterate<G: Game, P: Policy>(batch: &mut Batch<'_, G, P, Scratch>) -> Gathered {
    let gathered = batch.gather(&mut in_order()).unwrap();
    batch.leaves().evaluate(&mut Playouts, &mut in_order(), || None).unwrap();
    batch.backup(&mut in_order()).unwrap();
    gathered
}

#[test]
fn a_proof_and_the_counts_beside_it_lose_nothing() {
    explore(3, || {
        let (game, settings) = (Table::new(0, &[1.0]), eager().solver(true));
        let tree = Tree::new(memory(2), game, Uct::new(0.0), settings, &mut in_order()).unwrap();
        let gathered = race(&tree, 2, |batch, _| iterate(batch));
        let playouts = gathered.iter().filter(|&&gathered| gathered == Gathered::Leaves(1)).count();
        for node in [tree.root(), tree.root().children().next().unwrap()] {
            let held = (node.visits(), node.reward_sum(), node.proof());
            assert_eq!(
                held,
                (playouts as u32, playouts as f64, Some(Proof::Win)),
                "a proof overwrote counts"
            );
        }
        assert_sound(&tree);
    });
}

/// Each thread may miss the other's proof, but then the next packet does not.
#[test]
fn the_last_two_proofs_reach_the_root() {
    for (rewards, proof) in [([0.0, 0.0], Proof::Loss), ([0.5, 0.0], Proof::Draw)] {
        explore(2, move || {
            let (game, settings) = (Table::new(1, &rewards), eager().solver(true));
            let tree =
                Tree::new(memory(3), game, Uct::new(0.0), settings, &mut in_order()).unwrap();
            race(&tree, 2, |batch, _| iterate(batch));
            assert!(tree.root().proof().is_none_or(|found| found == proof), "a proof is false");
            iterate(&mut tree.batch(SCRATCH));
            assert_eq!(
                (tree.root().proof(), tree.exhausted()),
                (Some(proof), Some(StopReason::Solved)),
                "a proof did not reach the root"
            );
            assert_sound(&tree);
        });
    }
}

#[test]
fn no_all_moves_as_first_count_is_lost() {
    explore(2, || {
        let (game, settings) = (tiny(&[1, 1]), eager().expand_after(9));
        let tree = Tree::new(memory(8), game, Rave::default(), settings, &mut in_order()).unwrap();
        race(&tree, 2, |batch, _| iterate(batch));
        let counted: u64 = tree.root().children().map(|child| child.amaf().unwrap().visits()).sum();
        assert_eq!(counted, 2, "an all-moves-as-first count was lost");
        assert_sound(&tree);
    });
}

#[test]
fn an_evaluators_proofs_and_the_counts_beside_them_lose_nothing() {
    explore(2, || {
        let (game, settings) = (Table::new(0, &[0.0, 0.0]), eager().solver(true));
        let tree = Tree::new(memory(3), game, Uct::new(0.0), settings, &mut in_order()).unwrap();
        race(&tree, 2, |batch, _| {
            batch.gather(&mut in_order()).unwrap();
            batch.waypoints().for_each(|root| root.prove_moves(|_| Some(Proof::Loss)));
            batch.leaves().evaluate(&mut Playouts, &mut in_order(), || None).unwrap();
            batch.backup(&mut in_order()).unwrap();
        });
        let visits: u32 = tree.root().children().map(|child| child.visits()).sum();
        assert_eq!(visits, tree.root().visits(), "a proof overwrote counts");
        assert!(tree.root().children().all(|child| child.proof() == Some(Proof::Loss)));
        assert_sound(&tree);
    });
}

/// Each thread may leave a value that misses the other's child, but then the next packet does not.
#[test]
fn a_stale_minimax_value_lasts_for_one_packet() {
    explore(2, || {
        let (game, policy) = (Table::new(0, &[0.25, 0.75]), Minimax::new(Puct::new(1.0), 1.0));
        let tree = Tree::new(memory(6), game, policy, eager(), &mut in_order()).unwrap();
        race(&tree, 2, |batch, _| iterate(batch));
        assert!(
            tree.root().minimax().is_some_and(|value| [0.25, 0.75].contains(&value)),
            "a value is torn"
        );
        iterate(&mut tree.batch(SCRATCH));
        let best = tree.root().children().filter_map(|child| child.minimax()).fold(0.0, f64::max);
        assert_eq!(tree.root().minimax(), Some(best), "a stale value stayed");
        assert_sound(&tree);
    });
}

#[test]
fn two_threads_that_reweigh_a_node_leave_its_new_priors() {
    explore(2, || {
        let tree =
            Tree::new(memory(6), tiny(&[2]), Puct::new(1.0), eager(), &mut in_order()).unwrap();
        race(&tree, 2, |batch, _| {
            batch.gather(&mut in_order()).unwrap();
            let weight = |mv, prior| {
                assert!([0.25, 0.5, 0.75].contains(&prior), "a weight was seen as a prior");
                [2.0, 6.0][usize::from(mv)]
            };
            batch.waypoints().for_each(|root| root.reweigh(weight).unwrap());
        });
        let priors = Vec::from_iter(tree.root().children().filter_map(|child| child.prior()));
        assert_eq!(priors, [0.25, 0.75]);
        let mut batch = tree.batch(SCRATCH);
        batch.gather(&mut in_order()).unwrap();
        assert!(!batch.waypoints().next().unwrap().has_first_priors(), "the mark was lost");
    });
}

#[test]
fn a_tree_knows_that_its_priors_are_given_whichever_thread_gave_some() {
    for givers in [0, 1, 2] {
        explore(2, move || {
            let settings = eager().expand_after(1);
            let mut tree =
                Tree::new(memory(40), tiny(&[3, 2]), Puct::new(1.0), settings, &mut in_order())
                    .unwrap();
            race(&tree, 2, |batch, thread| {
                batch.gather(&mut in_order()).unwrap();
                if thread < givers {
                    batch.leaves().set_priors(0, &mut in_order(), |_| 1.0).unwrap();
                }
            });
            let is_leaf = |child: &pleach_core::Node<'_, _>| child.children().len() == 0;
            let leaf = tree.root().children().filter(is_leaf).last().unwrap().last_move().unwrap();
            tree.add_playouts(&[leaf], 1, [0.5]).unwrap();
            let nodes = tree.nodes();
            tree.graft(&[leaf.into()], &mut in_order()).unwrap();
            assert_eq!(tree.nodes() > nodes, givers == 0);
        });
    }
}
