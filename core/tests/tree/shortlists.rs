//! Young nodes that have children for their likeliest moves only.

use pleach_core::{
    AtomicU64, Game, Move, Node, Playouts, Policy, Proof, Puct, Settings, Shortlist, StopReason,
    Tree, Waypoint,
};
use pleach_games::hex::{self, Hex};
use pleach_oracles::{
    Solver, assert_proofs_hold, counts, hex_after_random_moves, legal_moves, memory, rng,
};

use crate::SCRATCH;

type Grown<P> = Tree<Hex, P, Vec<AtomicU64>>;

fn listing(moves: u16, visits: u32) -> Shortlist<Puct> {
    Shortlist::new(Puct::default(), moves).until_visits(visits)
}

fn grown<P: Policy>(game: Hex, policy: P, solver: bool, playouts: u64) -> Grown<P> {
    let settings = Settings::default().solver(solver).expand_after(1);
    let mut tree = Tree::new(memory(1 << 18), game, policy, settings, &mut rng(1)).unwrap();
    tree.limit_playouts(playouts);
    tree.batch(SCRATCH).search(&mut Playouts, &mut rng(1), || None).unwrap();
    assert_eq!(tree.check(), Ok(()));
    tree
}

/// Calls `each` with every node that has children.
fn each_parent(node: Node<'_, Hex>, position: Hex, each: &mut impl FnMut(Node<'_, Hex>, Hex)) {
    if node.children().len() > 0 {
        each(node, position);
    }
    for child in node.children() {
        let mut next = position;
        next.play(child.last_move().unwrap());
        each_parent(child, next, each);
    }
}

/// The children are the likeliest moves, once each, with the priors that they would have among all.
fn assert_likeliest(node: Node<'_, Hex>, position: Hex) {
    let (mut left, mut weight) = (legal_moves(&position), position.priors());
    let (total, mut least) = (left.iter().map(|&mv| weight(mv)).sum::<f32>(), f32::MAX);
    for child in node.children() {
        let mv =
            left.swap_remove(left.iter().position(|&mv| Some(mv) == child.last_move()).unwrap());
        assert!((child.prior().unwrap() - weight(mv) / total).abs() < 1e-5);
        least = least.min(weight(mv));
    }
    assert_eq!(left.len(), node.missing_moves());
    assert!(left.into_iter().all(|mv| weight(mv) <= least));
}

/// A move at the root to a node that lacks some moves, and one of those.
fn way_to_a_missing_move<P: Policy>(tree: &Grown<P>) -> [hex::Move; 2] {
    let node = tree.root().children().find(|child| child.missing_moves() > 0).unwrap();
    let (first, mut position) = (node.last_move().unwrap(), *tree.position());
    position.play(first);
    let is_missing = |&mv: &_| node.children().all(|child| child.last_move() != Some(mv));
    [first, legal_moves(&position).into_iter().find(is_missing).unwrap()]
}

#[test]
fn a_node_has_its_likeliest_moves_until_it_has_had_the_visits() {
    let (start, mut kinds) = (Hex::new(6).unwrap(), [0; 2]);
    let tree = grown(start, listing(4, 30), false, 3000);
    each_parent(tree.root(), start, &mut |node, position| {
        assert_likeliest(node, position);
        let is_short = node.missing_moves() > 0;
        // A packet that begins short of the visits may end beyond them.
        assert!(if is_short { node.visits() < 30 + 64 } else { node.visits() > 30 });
        assert!(!is_short || node.children().len() == 4);
        kinds[usize::from(is_short)] += 1;
    });
    assert!(kinds[0] > 10 && kinds[1] > 100, "{kinds:?}");
    assert!(tree.nodes() * 3 < grown(start, listing(4, 0), false, 3000).nodes());
}

#[test]
fn a_shortlist_that_saves_nothing_changes_nothing() {
    let start = Hex::new(5).unwrap();
    let plain = counts(grown(start, Puct::default(), false, 2000).root());
    for policy in [listing(4, 0), listing(23, u32::MAX)] {
        assert_eq!(counts(grown(start, policy, false, 2000).root()), plain);
    }
}

#[test]
fn no_node_is_proved_lost_by_its_shortlist_alone() {
    for seed in 0..40 {
        let game = hex_after_random_moves(4, 6, &mut rng(seed));
        let tree = grown(game, listing(1, u32::MAX), true, 200_000);
        if tree.exhausted() != Some(StopReason::GameOver) {
            assert_eq!(tree.exhausted(), Some(StopReason::Solved));
            assert!(assert_proofs_hold(tree.root(), &game, &mut Solver::default()) > 1);
        }
    }
}

#[test]
fn a_new_root_has_all_its_moves_and_keeps_its_counts() {
    for depth in [1, 2] {
        let mut tree = grown(Hex::new(6).unwrap(), listing(3, 100), false, 2000);
        let line = way_to_a_missing_move(&tree);
        let child = tree.root().children().find(|child| child.last_move() == Some(line[0]));
        let below: u32 = child.unwrap().children().map(|child| child.visits()).sum();
        let (line, kept) = (&line[..depth], [below, 0][depth - 1]);
        assert!(below > 0);
        tree.advance(line, &mut rng(2)).unwrap();
        assert_eq!((tree.check(), tree.root().missing_moves()), (Ok(()), 0));
        assert_eq!(tree.root().visits(), kept);
        each_parent(tree.root(), *tree.position(), &mut assert_likeliest);
    }
}

#[test]
fn grafting_gives_a_node_its_missing_moves() {
    let mut tree = grown(Hex::new(6).unwrap(), listing(3, u32::MAX), false, 500);
    let line = way_to_a_missing_move(&tree);
    tree.graft(&[line[0].encode()], &mut rng(2)).unwrap();
    let node = tree.root().children().find(|child| child.last_move() == Some(line[0])).unwrap();
    assert!(node.children().any(|child| child.last_move() == Some(line[1])));
    assert_eq!(tree.check(), Ok(()));
    each_parent(tree.root(), *tree.position(), &mut assert_likeliest);
}

/// Searches on until a packet passes a child of the root that lacks moves. Gives it to `act` with one of those, and returns both moves.
fn at_a_shortlist(
    tree: &mut Grown<Shortlist<Puct>>,
    act: impl Fn(&Waypoint<'_, Hex>, hex::Move),
) -> [hex::Move; 2] {
    tree.limit_playouts(u64::MAX);
    let mut batch = tree.batch(SCRATCH);
    loop {
        batch.gather(&mut rng(3)).unwrap();
        let is_short = |at: &Waypoint<'_, Hex>| at.depth() == 1 && at.node().missing_moves() > 0;
        if let Some(at) = batch.waypoints().find(is_short) {
            let is_missing =
                |&mv: &_| at.node().children().all(|child| child.last_move() != Some(mv));
            let missing = legal_moves(&at.position()).into_iter().find(is_missing).unwrap();
            act(&at, missing);
            return [at.node().last_move().unwrap(), missing];
        }
        batch.leaves().evaluate(&mut Playouts, &mut rng(3), || None).unwrap();
        batch.backup(&mut rng(3)).unwrap();
    }
}

#[test]
fn a_win_by_a_missing_move_is_shown_by_that_move() {
    let mut tree = grown(Hex::new(6).unwrap(), listing(3, u32::MAX), true, 200);
    let line = at_a_shortlist(&mut tree, |at, missing| at.prove_win(missing));
    let node = tree.root().children().find(|child| child.last_move() == Some(line[0])).unwrap();
    let best = node.main_line().next().unwrap();
    assert_eq!(
        (node.proof(), best.proof(), best.last_move()),
        (Some(Proof::Loss), Some(Proof::Win), Some(line[1]))
    );
    assert_eq!(tree.check(), Ok(()));
}

#[test]
fn the_other_moves_come_once_all_on_the_shortlist_are_lost_or_ruled_out() {
    let mut tree = grown(Hex::new(6).unwrap(), listing(3, u32::MAX), true, 200);
    let [first, _] = at_a_shortlist(&mut tree, |at, _| {
        let kept = at.node().children().next().unwrap().last_move();
        at.reweigh(|mv, _| f32::from(Some(mv) == kept)).unwrap();
        at.prove_moves(|mv| (Some(mv) == kept).then_some(Proof::Loss));
    });
    tree.limit_playouts(2000);
    tree.batch(SCRATCH).search(&mut Playouts, &mut rng(1), || None).unwrap();
    let node = tree.root().children().find(|child| child.last_move() == Some(first)).unwrap();
    assert_eq!(node.missing_moves(), 0);
}

#[test]
fn once_an_evaluator_has_given_priors_no_node_gets_a_shortlist() {
    let mut tree = grown(Hex::new(6).unwrap(), listing(3, u32::MAX), false, 0);
    tree.limit_playouts(500);
    let mut batch = tree.batch(SCRATCH);
    batch.gather(&mut rng(1)).unwrap();
    batch.leaves().set_priors(0, &mut rng(1), |_| 1.0).unwrap();
    batch.search(&mut Playouts, &mut rng(1), || None).unwrap();
    each_parent(tree.root(), *tree.position(), &mut |node, _| assert_eq!(node.missing_moves(), 0));
}

#[test]
fn an_empty_shortlist_is_refused() {
    let tree = Tree::new(
        memory(999),
        Hex::new(3).unwrap(),
        listing(0, 5),
        Settings::default(),
        &mut rng(1),
    );
    assert!(tree.err().unwrap().to_string().contains("a shortlist's moves"));
}

#[test]
fn pruning_keeps_all_the_moves_of_a_node_that_keeps_any() {
    let mut tree = grown(Hex::new(6).unwrap(), listing(3, 20), false, 3000);
    let before = tree.nodes();
    tree.prune(before / 2);
    assert!((before / 4..=before / 2).contains(&tree.nodes()));
    let mut whole = 0;
    each_parent(tree.root(), *tree.position(), &mut |node, _| {
        assert!(node.missing_moves() == 0 || node.visits() < 20 + 64);
        whole += usize::from(node.missing_moves() == 0);
    });
    assert!(whole > 10 && tree.check().is_ok());
}

#[test]
fn picking_tells_only_of_the_visits_of_children_that_have_some() {
    let tree = grown(Hex::new(6).unwrap(), listing(3, 20), false, 20);
    let root = tree.root();
    let known = root.pick_children(|_, visits| visits).map(|(_, visits)| visits);
    let tried = root.children().map(|child| child.visits()).filter(|&visits| visits > 0);
    assert!(known.eq(tried));
}
