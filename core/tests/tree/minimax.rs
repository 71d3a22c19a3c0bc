//! Minimax values beside the means, and a resolution in place of the game's.

use pleach_core::{
    Estimate, Game, Minimax, Node, Proof, Puct, Settings, Total, Tree, TreeError, Turn,
};
use pleach_games::othello::Othello;
use pleach_oracles::{Generated, Solver, memory, rng};

use crate::SCRATCH;

/// With so much exploration every node is soon in the tree, and the means stay far from the true values.
#[test]
fn a_tree_that_holds_the_whole_game_has_its_values_with_extra_turns_and_chance_too() {
    let mut far = [0; 2];
    for (seed, chance) in (0..40).map(|seed| (seed, seed >= 20)) {
        let game = ZeroSum(Generated { seed, width: 3, depth: 4, chance });
        let settings = Settings::default().expand_after(1).packet(1 + seed as u32 % 2 * 15);
        let mut tree = Tree::new(
            memory(1 << 12),
            game,
            Minimax::new(Puct::new(1000.0), 0.5),
            settings,
            &mut rng(1),
        )
        .unwrap();
        tree.limit_playouts(if chance { 20_000 } else { 2000 });
        tree.batch(SCRATCH)
            .search(&mut Estimate(|_: &ZeroSum| [0.5; 2]), &mut rng(1), || None)
            .unwrap();
        let (Turn::Player(player), mut solver) = (game.turn(), Solver::default()) else { continue };
        for child in tree.root().children() {
            let exact =
                f64::from(solver.after(&game, child.last_move().unwrap())[usize::from(player)]);
            let error = (child.minimax().unwrap() - exact).abs();
            assert!(error < if chance { 0.02 } else { 1e-6 }, "{seed}: {error}");
            far[usize::from(chance)] += u32::from((child.value().unwrap() - exact).abs() > 0.05);
        }
    }
    assert!(far[0] > 20 && far[1] > 10, "{far:?}");
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct ZeroSum(Generated<2>);

impl Game for ZeroSum {
    type Move = <Generated<2> as Game>::Move;
    type Rewards = [f32; 2];

    fn turn(&self) -> Turn {
        self.0.turn()
    }

    fn legal_moves(&self, each: impl FnMut(Self::Move)) {
        self.0.legal_moves(each);
    }

    fn play(&mut self, mv: Self::Move) {
        self.0.play(mv);
    }

    fn rewards(&self) -> [f32; 2] {
        [self.0.rewards()[0], 1.0 - self.0.rewards()[0]]
    }
}

#[test]
fn an_untried_move_keeps_a_node_from_looking_lost_and_the_resolution_outlasts_a_move() {
    let (game, settings) =
        (Othello::new(), Settings::default().expand_after(1).packet(1).resolution(4));
    let mut tree =
        Tree::new(memory(1 << 12), game, Minimax::new(Puct::new(0.0), 1.0), settings, &mut rng(1))
            .unwrap();
    let first = tree.root().children().next().and_then(|child| child.last_move()).unwrap();
    tree.set_root_priors(|mv| if mv == first { 3.0 } else { 1.0 }).unwrap();
    let step = |tree: &mut Tree<_, _, _>, black: f32| {
        tree.limit_playouts(1);
        tree.batch(SCRATCH)
            .search(&mut Estimate(|_: &Othello| [black, 1.0 - black]), &mut rng(1), || None)
            .unwrap();
    };
    step(&mut tree, 0.75);
    assert_eq!((tree.root().minimax(), tree.root().value()), (Some(0.75), Some(0.75)));
    step(&mut tree, 0.0);
    // The root's own odds were 3 to 1, and the untried moves have a third of the best prior.
    assert_eq!(
        tree.root().children().filter_map(|child| child.minimax()).collect::<Vec<_>>(),
        [0.0]
    );
    assert!((tree.root().minimax().unwrap() - 0.5).abs() < 1e-6);
    tree.advance(&[first], &mut rng(1)).unwrap();
    assert_eq!(
        (
            tree.root().children().map(|child| Node::visits(&child)).sum::<u32>(),
            tree.root().minimax()
        ),
        (1, None)
    );
}

#[test]
fn a_block_gives_its_leaf_a_value_and_a_proof_replaces_it() {
    let (policy, settings) = (Minimax::new(Puct::new(0.0), 1.0), Settings::default().solver(true));
    let mut tree =
        Tree::new(memory(1 << 12), Othello::new(), policy, settings, &mut rng(1)).unwrap();
    let values = |tree: &Tree<_, _, _>| {
        tree.root().children().filter_map(|child| child.minimax()).collect::<Vec<_>>()
    };
    tree.limit_playouts(4);
    let mut batch = tree.batch(SCRATCH);
    batch.set_block_size(4);
    batch.gather(&mut rng(1)).unwrap();
    let totals = [3.0, 1.0].map(|sum| Total { sum, squares: sum });
    batch.backup_blocks(&totals, &mut rng(1)).unwrap();
    drop(batch);
    assert_eq!(values(&tree), [0.75]);

    tree.limit_playouts(1);
    let mut batch = tree.batch(SCRATCH);
    batch.gather(&mut rng(1)).unwrap();
    batch.waypoints().next().unwrap().prove_moves(|_| Some(Proof::Loss));
    drop(batch);
    assert_eq!(values(&tree), [0.0; 4]);
}

#[test]
fn a_weight_or_a_game_that_cannot_have_minimax_values_is_refused() {
    fn refusal<G: Game>(game: G, weight: f32) -> Option<TreeError> {
        Tree::new(
            memory(64),
            game,
            Minimax::new(Puct::default(), weight),
            Settings::default(),
            &mut rng(1),
        )
        .err()
    }
    assert!(refusal(Othello::new(), 1.5).unwrap().to_string().contains("minimax weight"));
    let for_three = Generated::<3> { seed: 1, width: 3, depth: 4, chance: false };
    assert!(refusal(for_three, 0.5).unwrap().to_string().contains("players"));
}
