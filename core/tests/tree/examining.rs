//! Proofs that come from an evaluator, and moves that are let in by their priors.

use std::collections::HashSet;
use std::convert::Infallible;
use std::task::Poll;

use pleach_core::{
    Evaluator, Game, Guided, Leaves, Playouts, Proof, Rng, Settings, StopReason, Tree, Uct,
    Waypoints, Widening,
};
use pleach_games::othello::Othello;
use pleach_oracles::{Solver, after_random_moves, assert_proofs_hold, legal_moves, memory, rng};

use crate::SCRATCH;

/// Knows every position's value. It proves the leaves, or else the moves of each node at its 20th visit.
#[derive(Default)]
struct Oracle {
    solver: Solver<Othello>,
    proves_leaves: bool,
    /// Each node's position, and whether it is the root.
    examined: Vec<(Othello, bool)>,
}

impl Evaluator<Othello> for Oracle {
    type Error = Infallible;

    fn submit(
        &mut self,
        mut leaves: Leaves<'_, Othello>,
        _: &mut impl Rng,
    ) -> Result<Poll<()>, Infallible> {
        for index in 0..leaves.positions().len() {
            leaves.set_rewards(index, [0.5; 2]);
            if self.proves_leaves {
                leaves.prove(index, self.solver.value(&leaves.positions()[index]));
            }
        }
        Ok(Poll::Ready(()))
    }

    fn examine(&mut self, waypoints: Waypoints<'_, Othello>) {
        for waypoint in waypoints
            .filter(|waypoint| waypoint.visit_numbers().contains(&20) && !self.proves_leaves)
        {
            let position = waypoint.position();
            let moves: HashSet<_> =
                waypoint.node().children().filter_map(|child| child.last_move()).collect();
            assert_eq!(moves, legal_moves(&position).into_iter().collect());
            self.examined.push((position, waypoint.is_root()));
            waypoint.prove_moves(|mv| {
                let reward = self.solver.after(&position, mv)[position.to_move() as usize];
                Proof::from_code(1 + (2.0 * reward) as u64)
            });
        }
    }
}

fn search(game: Othello, solver: bool, oracle: &mut Oracle) -> (StopReason, u32, usize) {
    let settings = Settings::default().solver(solver).expand_after(2);
    let mut tree = Tree::new(memory(1 << 14), game, Uct::default(), settings, &mut rng(1)).unwrap();
    tree.limit_playouts(200);
    let reason = tree.batch(SCRATCH).search(oracle, &mut rng(1), || None).unwrap();
    assert_eq!(tree.check(), Ok(()));
    (reason, tree.root().visits(), assert_proofs_hold(tree.root(), &game, &mut oracle.solver))
}

#[test]
fn an_evaluators_proofs_reach_the_root_for_the_right_player_and_only_with_the_solver() {
    for (seed, proves_leaves) in (0..40).map(|seed| (seed, seed % 2 == 0)) {
        let game = after_random_moves(Othello::new(), 51, &mut rng(seed));
        let oracle = &mut Oracle { proves_leaves, ..Oracle::default() };
        assert_eq!(search(game, false, oracle), (StopReason::Playouts, 200, 0));
        assert_eq!(oracle.examined.drain(..).next(), Some((game, true)).filter(|_| !proves_leaves));
        let (reason, visits, proofs) = search(game, true, oracle);
        assert!(
            reason == StopReason::Solved && visits < 40 && proofs > 1,
            "{reason:?} after {visits}"
        );
        assert!(proves_leaves || oracle.examined == [(game, true)]);
    }
}

/// Notes the nodes that reach their 30th visit, by their positions.
struct Watcher(Vec<Othello>);

impl Evaluator<Othello> for Watcher {
    type Error = Infallible;

    fn submit(
        &mut self,
        leaves: Leaves<'_, Othello>,
        rng: &mut impl Rng,
    ) -> Result<Poll<()>, Infallible> {
        Playouts.submit(leaves, rng)
    }

    fn examine(&mut self, waypoints: Waypoints<'_, Othello>) {
        for waypoint in waypoints.filter(|waypoint| waypoint.visit_numbers().contains(&30)) {
            let by_its_parent = waypoint.parent().map(|parent| {
                let mut position = parent.position();
                position.play(waypoint.node().last_move().unwrap());
                position
            });
            assert_eq!(by_its_parent, (!waypoint.is_root()).then(|| waypoint.position()));
            self.0.push(waypoint.position());
        }
    }
}

#[test]
fn each_well_visited_node_is_met_once_with_its_own_position_and_parent() {
    let (game, mut watcher) = (Othello::new(), Watcher(Vec::new()));
    let mut tree = Tree::new(
        memory(1 << 16),
        game,
        Uct::default(),
        Settings::default().solver(true),
        &mut rng(1),
    )
    .unwrap();
    tree.limit_playouts(20_000);
    tree.batch(SCRATCH).search(&mut watcher, &mut rng(1), || None).unwrap();
    let (mut nodes, mut count) = (vec![(tree.root(), game)], 0);
    while let Some((node, position)) = nodes.pop() {
        watcher.0.swap_remove(watcher.0.iter().position(|&met| met == position).unwrap());
        for child in node.children().filter(|child| child.visits() > 30) {
            let mut after = position;
            after.play(child.last_move().unwrap());
            nodes.push((child, after));
        }
        count += 1;
    }
    assert!(watcher.0.is_empty() && count > 300, "{count}");
}

#[test]
fn a_move_is_let_in_when_its_prior_has_earned_it_and_one_set_aside_when_the_rest_are_lost() {
    let game = Othello::new();
    let (moves, policy) = (legal_moves(&game), Widening::new(Guided::new(Uct::new(5.0), 0.0), 2.0));
    let settings = Settings::default().packet(1).solver(true);
    let mut tree = Tree::new(memory(1 << 14), game, policy, settings, &mut rng(1)).unwrap();
    let priors = [0.74, 0.2, 0.01, 0.05];
    tree.set_root_priors(|mv| priors[moves.iter().position(|&other| other == mv).unwrap()])
        .unwrap();
    let tried = |tree: &mut Tree<_, _, _>, playouts: u64| {
        tree.limit_playouts(playouts - u64::from(tree.root().visits()));
        tree.batch(SCRATCH).search(&mut Playouts, &mut rng(1), || None).unwrap();
        let is_tried = |mv| {
            tree.root().children().any(|child| child.last_move() == Some(mv) && child.visits() > 0)
        };
        moves.iter().map(|&mv| is_tried(mv)).collect::<Vec<_>>()
    };
    assert_eq!(tried(&mut tree, 8), [true, false, false, false]);
    assert_eq!(tried(&mut tree, 38), [true, true, false, false]);
    assert_eq!(tried(&mut tree, 42), [true, true, false, true]);
    let at_the_root = |tree: &mut Tree<_, _, _>,
                       work: &dyn Fn(pleach_core::Waypoint<'_, Othello>)| {
        tree.limit_playouts(1);
        let mut batch = tree.batch(SCRATCH);
        batch.gather(&mut rng(1)).unwrap();
        work(batch.waypoints().next().unwrap());
    };
    at_the_root(&mut tree, &|root| {
        root.reweigh(|mv, prior| if mv == moves[2] { 0.0 } else { prior }).unwrap()
    });
    assert_eq!(tried(&mut tree, 2000), [true, true, false, true]);
    at_the_root(&mut tree, &|root| root.prove_moves(|mv| (mv != moves[2]).then_some(Proof::Loss)));
    assert_eq!(tried(&mut tree, 2001), [true; 4]);
}
