//! Proofs: that they are true, that they are found, and what follows from them.

use std::hash::Hash;

use pleach_core::{
    AtomicU64, FinalMove, Game, Guided, Playouts, Policy, Proof, Rave, Sem, Settings, StopReason,
    Tree, TreeError, Turn, Uct,
};
use pleach_games::{hex::Hex, othello::Othello};
use pleach_oracles::{
    Generated, Line, Solver, Table, after_random_moves, assert_proofs_hold, memory, rng,
};

use crate::SCRATCH;

type Grown<G, P> = Tree<G, P, Vec<AtomicU64>>;

fn plant<G: Game, P: Policy>(game: G, policy: P) -> Result<Grown<G, P>, TreeError> {
    Tree::new(
        memory(1 << 18),
        game,
        policy,
        Settings::default().solver(true).expand_after(2),
        &mut rng(1),
    )
}

fn search<G: Game, P: Policy>(tree: &mut Grown<G, P>, playouts: u64) -> StopReason {
    tree.limit_playouts(playouts);
    let reason = tree.batch(SCRATCH).search(&mut Playouts, &mut rng(1), || None);
    assert_eq!(tree.check(), Ok(()));
    reason.unwrap()
}

/// Solves the game, and checks every proof and the move. Returns the root's.
fn solve<G: Game + Hash + Eq, P: Policy>(game: G, policy: P) -> Option<Proof> {
    let (mut tree, mut solver) = (plant(game.clone(), policy).unwrap(), Solver::default());
    let Turn::Player(player) = game.turn() else { return None };
    assert_eq!(search(&mut tree, 2_000_000), StopReason::Solved);
    assert!(assert_proofs_hold(tree.root(), &game, &mut solver) > 1);
    for rule in [FinalMove::Visits, FinalMove::Mean, FinalMove::LowerBound { sigma: 3.0 }] {
        let mv = tree.root().best_child(rule).unwrap().last_move().unwrap();
        let values = [solver.after(&game, mv), solver.value(&game)];
        assert_eq!(
            values[0].as_ref()[usize::from(player)],
            values[1].as_ref()[usize::from(player)]
        );
    }
    tree.root().proof()
}

#[test]
fn endgames_are_solved_with_their_true_results_under_each_policy() {
    let mut found = Vec::new();
    for seed in 0..60 {
        let hex = after_random_moves(Hex::new(4).unwrap(), 8, &mut rng(seed));
        let othello = after_random_moves(Othello::new(), 53, &mut rng(seed));
        assert_eq!(solve(hex, Uct::default()), solve(hex, Guided::new(Rave::default(), 0.1)));
        found.push(solve(othello, Guided::new(Uct::default(), 0.3)));
    }
    assert!(
        [Proof::Loss, Proof::Draw, Proof::Win].iter().all(|&proof| found.contains(&Some(proof)))
    );
}

#[test]
fn proofs_are_true_with_extra_turns_chance_and_other_rewards() {
    let proofs = (0..100).map(|seed| {
        let game = Generated::<2> { seed, width: 3, depth: 5, chance: seed % 2 == 0 };
        let mut tree = plant(game, Uct::new(2.0)).unwrap();
        search(&mut tree, 2000);
        assert_proofs_hold(tree.root(), &game, &mut Solver::default())
    });
    assert!(proofs.sum::<usize>() > 1000);
}

fn visits_and_proofs(tree: &Grown<Table, Uct>) -> Vec<(u32, Option<Proof>)> {
    let mut children: Vec<_> = tree.root().children().collect();
    children.sort_by_key(|child| child.last_move());
    children.iter().map(|child| (child.visits(), child.proof())).collect()
}

#[test]
fn a_lost_move_is_searched_no_more_and_a_draw_leaves_room_for_the_others() {
    let mut tree = plant(Table::new(1, &[0.0, 0.5, 0.25]), Uct::default()).unwrap();
    assert_eq!(search(&mut tree, 10_000), StopReason::Playouts);
    let [(1, Some(Proof::Loss)), (7400..7600, Some(Proof::Draw)), (_, None)] =
        visits_and_proofs(&tree)[..]
    else {
        panic!("{:?}", visits_and_proofs(&tree));
    };
}

#[test]
fn a_chance_event_is_proved_only_if_its_outcomes_agree() {
    for (rewards, proof) in [([1.0, 1.0], Some(Proof::Win)), ([1.0, 0.5], None)] {
        let mut tree =
            plant(Table { turn: Turn::Chance, ..Table::new(0, &rewards) }, Uct::default()).unwrap();
        search(&mut tree, 100);
        assert_eq!(tree.root().proof(), proof);
    }
}

#[test]
fn proofs_outrank_visits_in_the_final_move() {
    let choice = |proofs: [Option<Proof>; 2], mean: f32| {
        let mut tree = plant(Table::new(0, &[0.3; 2]), Uct::default()).unwrap();
        tree.add_playouts(&[0], 1000, [mean, 1.0 - mean]).unwrap();
        tree.add_playouts(&[1], 1, [0.0, 1.0]).unwrap();
        let children: Vec<_> =
            tree.root().children().map(|child| (child.id(), child.last_move().unwrap())).collect();
        for (id, mv) in children {
            proofs[usize::from(mv)].into_iter().for_each(|proof| tree.set_proof(id, proof));
        }
        let best = tree.root().best_child(FinalMove::Visits).unwrap();
        (best.last_move().unwrap(), best.value().unwrap())
    };
    assert_eq!(choice([None, Some(Proof::Win)], 0.75), (1, 1.0));
    assert_eq!(choice([Some(Proof::Loss), None], 0.75), (1, 0.0));
    assert_eq!(choice([None, Some(Proof::Draw)], 0.75), (0, 0.75));
    assert_eq!(choice([None, Some(Proof::Draw)], 0.25), (1, 0.5));

    // What a draw's playouts once averaged no longer counts.
    let mut tree = plant(Table::new(0, &[0.3; 2]), Uct::default()).unwrap();
    tree.add_playouts(&[0], 1000, [0.9, 0.1]).unwrap();
    tree.add_playouts(&[1], 1000, [0.7, 0.3]).unwrap();
    tree.set_proof(tree.root().best_child(FinalMove::Mean).unwrap().id(), Proof::Draw);
    for rule in [FinalMove::Mean, FinalMove::LowerBound { sigma: 3.0 }] {
        assert_eq!(tree.root().best_child(rule).unwrap().last_move(), Some(1));
    }
}

#[test]
fn proofs_survive_pruning_and_advancing() {
    let mut tree = plant(Hex::new(3).unwrap(), Uct::default()).unwrap();
    assert_eq!(search(&mut tree, 1_000_000), StopReason::Solved);
    let line: Vec<_> = tree.root().main_line().filter_map(|node| node.last_move()).collect();
    tree.advance(&line[..1], &mut rng(1)).unwrap();
    assert_eq!(
        (tree.root().proof(), tree.exhausted()),
        (Some(Proof::Loss), Some(StopReason::Solved))
    );
    assert!(tree.prune(0) > 0);
    assert!(tree.root().children().all(|child| child.proof() == Some(Proof::Loss)));
    // The proof below this move is gone, and is found again.
    tree.advance(&line[1..2], &mut rng(1)).unwrap();
    assert_eq!(
        (search(&mut tree, 100_000), tree.root().proof()),
        (StopReason::Solved, Some(Proof::Win))
    );
}

#[test]
fn a_playout_that_is_cut_short_proves_nothing() {
    /// It never ends, and always looks won.
    #[derive(Clone)]
    struct Endless;

    impl Game for Endless {
        type Move = u8;
        type Rewards = [f32; 2];

        fn turn(&self) -> Turn {
            Turn::Player(0)
        }

        fn legal_moves(&self, each: impl FnMut(u8)) {
            (0..2).for_each(each);
        }

        fn play(&mut self, _: u8) {}

        fn rewards(&self) -> [f32; 2] {
            [1.0, 0.0]
        }

        fn playout_limit(&self) -> u32 {
            0
        }
    }

    let mut tree = plant(Endless, Uct::default()).unwrap();
    assert_eq!(search(&mut tree, 1000), StopReason::Playouts);
    assert!(
        tree.root().children().all(|child| (child.value(), child.proof()) == (Some(1.0), None))
    );
}

#[test]
fn the_solver_needs_two_players_and_scaled_rewards() {
    assert_eq!(
        plant(Line { left: Some(1), resolution: 0 }, Uct::default()).err(),
        Some(TreeError::NothingToProve)
    );
    assert_eq!(plant(Table::new(0, &[1.0]), Sem::default()).err(), Some(TreeError::NothingToProve));
}
