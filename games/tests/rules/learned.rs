//! The learned priors and values, and the experts' proofs against exact values.

use std::hash::Hash;

use pleach_core::{
    AtomicU64, Evaluator, Game, Guided, Inline, InstructionSet, Minimax, Node, Policy, Proof, Puct,
    Rave, Settings, StopReason, Tree, Turn, Widening, random_below,
};
use pleach_games::go::{self, Go};
use pleach_games::hex::{self, Hex};
use pleach_games::othello::{self, Othello};
use pleach_games::{Colour, TunedPlayouts};
use pleach_oracles::{Solver, after_random_moves, assert_proofs_hold, legal_moves, memory, rng};

const SCRATCH: Inline<16, 512, 64, 128> = Inline;

fn words(count: usize) -> Vec<AtomicU64> {
    (0..count).map(|_| AtomicU64::new(0)).collect()
}

/// Searches on one thread for each of the `experts`, checks every proof, and returns the root's with its visits.
fn solve<G, P>(
    game: G,
    policy: P,
    experts: &mut [impl Evaluator<G, Error: std::fmt::Debug> + Send],
    solver: &mut Solver<G>,
) -> (Option<Proof>, u32)
where
    G: Game + Hash + Eq + Sync,
    P: Policy + Sync,
{
    let settings = Settings::default().solver(true).expand_after(1).resolution(6);
    let mut tree = Tree::new(memory(1 << 17), game.clone(), policy, settings, &mut rng(1)).unwrap();
    tree.limit_playouts(200_000);
    std::thread::scope(|scope| {
        for (expert, seed) in experts.iter_mut().zip(1..) {
            let tree = &tree;
            let mut search = move || {
                let reason = tree.batch(SCRATCH).search(expert, &mut rng(seed), || None);
                assert_eq!(reason.unwrap(), StopReason::Solved);
            };
            if cfg!(target_family = "wasm") { search() } else { drop(scope.spawn(search)) }
        }
    });
    assert_eq!(tree.check(), Ok(()));
    assert!(assert_proofs_hold(tree.root(), &game, solver) > 1);
    (tree.root().proof(), tree.root().visits())
}

#[test]
fn hexs_expert_proves_only_what_is_true_on_any_threads_and_with_any_memory() {
    let (policy, mut found) =
        (Widening::new(Guided::new(Rave::new(0.0, 2000.0), 0.1), 1.0), Vec::new());
    // The last is a win that takes a deep tree, which is rare on a board that minimax can solve.
    for (size, stones, seeds) in [(3, 0, 0..20), (4, 4, 0..150), (5, 12, 0..60), (4, 1, 64..65)] {
        let solver = &mut Solver::default();
        for seed in seeds {
            let game = after_random_moves(
                Hex::new(size).unwrap().with_swap_rule(size == 3),
                stones + seed as usize % 2,
                &mut rng(seed),
            );
            if game.turn() != Turn::Over {
                let table = words([0, 5, 1 << 12][seed as usize / 4 % 3]);
                let experts = &mut vec![hex::Expert::new(&table); 1 + seed as usize / 2 % 2];
                found.push(solve(game, policy, experts, solver));
            }
        }
    }
    // Most are settled at the root, but enough need the tree for that part to be tested too.
    for proof in [Proof::Win, Proof::Loss] {
        assert!(
            found.iter().any(|&(found, visits)| found == Some(proof) && visits > 30),
            "{proof:?}"
        );
    }
    assert!(found.iter().filter(|&&(_, visits)| visits <= 3).count() > found.len() / 2);
}

fn hex_with(size: usize, black: &str, white: &str, mover: Colour) -> Hex {
    let mut board = Hex::new(size).unwrap();
    for (cells, colour) in [(black, Colour::Black), (white, Colour::White)] {
        cells
            .split_whitespace()
            .for_each(|cell| board.set_stone(cell.parse().unwrap(), Some(colour)).unwrap());
    }
    board.set_to_move(mover);
    board
}

#[test]
fn hexs_expert_sees_bridges_edge_templates_and_ladders_at_the_root() {
    for (what, board) in [
        ("two stones on the third lines", hex_with(7, "e3 d5", "", Colour::White)),
        (
            "bridges on the largest board that it reads",
            hex_with(11, "h2 g4 f6 e8 d10", "a1 k11", Colour::White),
        ),
        (
            "a ladder with an escape",
            hex_with(7, "b1 b2 b3 b4 b5 b6 g6", "a7 b7 c5 d5 e5 f4", Colour::Black),
        ),
    ] {
        let mut tree = Tree::new(
            memory(1 << 12),
            board,
            Guided::new(Rave::default(), 0.1),
            Settings::default().solver(true),
            &mut rng(1),
        )
        .unwrap();
        tree.limit_playouts(2);
        tree.batch(Inline::<16, 512, 128, 512>)
            .search(&mut hex::Expert::new(&words(0)), &mut rng(1), || None)
            .unwrap();
        let for_black = if board.to_move() == Colour::Black { Proof::Win } else { Proof::Loss };
        assert_eq!(tree.root().proof(), Some(for_black), "{what}");
    }
}

#[test]
fn othellos_expert_proves_only_what_is_true_on_any_threads_and_with_any_memory() {
    let (policy, mut found) = (Minimax::new(Puct::new(0.33), 0.6), Vec::new());
    for seed in 0..36 {
        let game = after_random_moves(Othello::new(), 49 + seed as usize % 3, &mut rng(seed));
        let memo = words([0, 4, 1 << 12][seed as usize / 3 % 3]);
        let experts = &mut vec![othello::Expert::new(&memo); 1 + seed as usize % 2];
        found.extend(
            (game.turn() != Turn::Over)
                .then(|| solve(game, policy, experts, &mut Solver::default()).0),
        );
    }
    assert!(found.contains(&Some(Proof::Win)) && found.contains(&Some(Proof::Loss)));
}

/// The position in a mirror, with the colours exchanged.
fn reflected(position: &Othello, turn: impl Fn(u8, u8) -> (u8, u8)) -> Othello {
    let squares = std::array::from_fn(|square| {
        let (column, row) = turn(square as u8 % 8, square as u8 / 8);
        position.disc(column, row).map(Colour::opponent)
    });
    Othello::from_squares(&squares, position.to_move().opponent())
}

#[test]
fn othellos_value_is_the_same_in_every_mirror_and_foretells_the_winner() {
    let (mut right, mut all) = (0, 0);
    for seed in 0..200 {
        let game = after_random_moves(
            Othello::new(),
            if seed % 4 == 0 { 50 } else { seed as usize % 50 },
            &mut rng(seed),
        );
        let value = |mut position, set| {
            TunedPlayouts::LEARNED.up_to(set).run_one(&mut position, &mut rng(1))
        };
        let [black, white] = value(game, InstructionSet::WIDEST);
        for other in [reflected(&game, |x, y| (y, x)), reflected(&game, |x, y| (7 - x, y))] {
            assert!((value(other, InstructionSet::Portable)[0] - white).abs() < 1e-6);
        }
        if seed % 4 == 0 {
            (right, all) = (
                right + u32::from((Solver::default().value(&game)[0] - black).abs() <= 0.5),
                all + 1,
            );
        }
    }
    assert!(right * 10 >= all * 8, "{right} of {all}");
}

fn likeliest<G: Game<Move: ToString>>(position: &G) -> String {
    let mut prior = position.priors();
    legal_moves(position)
        .into_iter()
        .max_by(|&a, &b| prior(a).total_cmp(&prior(b)))
        .unwrap()
        .to_string()
}

fn go_after(size: usize, moves: &str) -> Go {
    let mut board = Go::new(size).unwrap();
    moves.split_whitespace().for_each(|mv| board.try_play(mv.parse().unwrap()).unwrap());
    board
}

#[test]
fn priors_mend_a_bridge_and_run_only_from_a_ladder_that_is_broken() {
    let mut board = hex_with(11, "f5 e7", "c3", Colour::White);
    board.play("f6".parse().unwrap());
    assert_eq!(likeliest(&board), "e6");
    // White's stone on d4 is chased towards the north-east corner.
    let share = |position: &Go, mv: &str| {
        let mut prior = position.priors();
        prior(mv.parse().unwrap()) / legal_moves(position).into_iter().map(prior).sum::<f32>()
    };
    let [caught, broken] =
        ["d16", "q16"].map(|stone| go_after(19, &format!("c4 d4 d3 {stone} e3 pass d5")));
    assert!(
        share(&broken, "e4") > 3.0 * share(&caught, "e4"),
        "{} and {}",
        share(&broken, "e4"),
        share(&caught, "e4")
    );
}

#[test]
fn gos_priors_are_the_same_in_every_mirror_and_all_priors_are_weights_on_every_size() {
    for size in go::MIN_SIZE..=go::MAX_SIZE {
        let (random, last) = (&mut rng(size as u64), size as u8 - 1);
        let turned =
            |mv: go::Move| mv.cell().map_or(mv, |(column, row)| go::Move::at(last - row, column));
        let (mut board, mut image) = (Go::new(size).unwrap(), Go::new(size).unwrap());
        let (mut differing, mut all) = (0, 0);
        while let moves @ [_, _, ..] = &legal_moves(&board)[..]
            && all < 20 * size * size * size / 4
        {
            let (mut prior, mut other) = (board.priors(), image.priors());
            assert!(moves.iter().all(|&mv| prior(mv) > 0.0 && prior(mv).is_finite()));
            differing += moves.iter().filter(|&&mv| prior(mv) != other(turned(mv))).count();
            all += moves.len();
            let mv = moves[random_below(moves.len() as u32 - 1, random) as usize];
            drop((prior, other));
            board.play(mv);
            image.play(turned(mv));
        }
        // A few tactics stop at the first answer that they find, and so depend on the order of the points.
        assert!(differing * 1000 <= all, "{differing} of {all} on {size}x{size}");
        let board =
            after_random_moves(Hex::new(size).unwrap().with_swap_rule(true), size / 2, random);
        let mut prior = board.priors();
        assert!(legal_moves(&board).into_iter().all(|mv| prior(mv) > 0.0 && prior(mv).is_finite()));
    }
}

type GoTree = Tree<Go, Guided<Rave>, Vec<AtomicU64>>;

/// A tree of Go under the expert, after so many `playouts`, one at a time.
fn advised(board: &Go, expand_after: u32, playouts: u64) -> GoTree {
    let settings = Settings::default().packet(1).expand_after(expand_after);
    let policy = Guided::new(Rave::new(0.0, 800.0), 0.11);
    let mut tree =
        Tree::new(memory(1 << 16), board.clone(), policy, settings, &mut rng(1)).unwrap();
    tree.limit_playouts(playouts);
    tree.batch(Inline::<4, 128, 96, 256>)
        .search(&mut go::Expert::new(), &mut rng(1), || None)
        .unwrap();
    tree
}

fn prior_of(node: Node<'_, Go>, mv: &str) -> f32 {
    node.children().find(|child| child.last_move() == mv.parse().ok()).unwrap().prior().unwrap()
}

/// How far the priors at a `node` are from the first ones of its `position`.
fn moved(node: Node<'_, Go>, position: &Go) -> f32 {
    let mut first = position.priors();
    let total: f32 = legal_moves(position).into_iter().map(&mut first).sum();
    let gap =
        |child: Node<'_, Go>| child.prior().unwrap() - first(child.last_move().unwrap()) / total;
    node.children().map(gap).map(f32::abs).sum()
}

#[test]
fn gos_expert_changes_a_nodes_priors_at_its_24th_visit_and_leaves_the_pass_its_share() {
    // White has passed, and Black would win by passing too.
    let board = go_after(9, "e5 pass");
    let [before, after] = [23, 24].map(|playouts| advised(&board, 5, playouts));
    assert!(moved(before.root(), &board) < 1e-5 && moved(after.root(), &board) > 0.05);
    let total: f32 = after.root().children().filter_map(|child| child.prior()).sum();
    assert!((total - 1.0).abs() < 1e-5, "{total}");
    let [before, after] = [before, after].map(|tree| prior_of(tree.root(), "pass"));
    assert!(before > 0.1 && (before - after).abs() < 1e-5, "{before} and {after}");
}

#[test]
fn gos_expert_advises_a_node_that_gets_its_children_late_at_once() {
    let (board, mut seen) = (go_after(9, "e5 c4"), 0);
    for playouts in [100, 150, 200, 400] {
        for child in
            advised(&board, 30, playouts).root().children().filter(|child| child.visits() > 30)
        {
            let mut position = board.clone();
            position.play(child.last_move().unwrap());
            assert!(moved(child, &position) > 1e-3);
            seen += usize::from(child.visits() < 48);
        }
    }
    assert!(seen > 0);
}

#[test]
fn gos_expert_advises_a_node_whose_24th_visit_was_made_elsewhere() {
    let board = go_after(9, "e5 c4");
    let mut tree = advised(&board, 5, 2);
    tree.limit_playouts(1001);
    tree.add_playouts(&[], 1000, [0.5; 2]).unwrap();
    tree.batch(Inline::<4, 128, 96, 256>)
        .search(&mut go::Expert::new(), &mut rng(1), || None)
        .unwrap();
    assert!(tree.root().visits() == 1003 && moved(tree.root(), &board) > 0.05);
}

#[test]
fn gos_network_runs_from_an_atari_and_gives_a_suicide_no_share() {
    // Black's stones on c6 and d6 have one liberty left, on e6, where they would join f6.
    let board = go_after(9, "c6 c7 d6 d7 f6 b6 f4 c5 g3 d5");
    assert!(prior_of(advised(&board, 5, 24).root(), "e6") > 0.5);
    let mut board = go_after(9, "a1 b1 e5 b2 e6 a3");
    board.set_rules(go::Rules::TrompTaylor);
    let tree = advised(&board, 5, 24);
    assert!(moved(tree.root(), &board) > 0.05 && prior_of(tree.root(), "a2") == 0.0);
}
