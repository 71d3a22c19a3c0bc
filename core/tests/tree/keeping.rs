//! Keeping and pruning. The fuzz target `keeping` checks their counts against a plain tree.

use pleach_core::{Game, Inline, Playouts, Policy, RewardRange, Settings, Tree, Turn, Uct};
use pleach_oracles::{ByPrior, memory, rng};

/// Three wide moves in every position, for ever. Its range grows with the move `1 << 40`.
#[derive(Clone, Default)]
struct Wide(Vec<u64>);

const MOVES: [u64; 3] = [1 << 40, 2 << 40, 3 << 40];

impl Game for Wide {
    type Move = u64;
    type Rewards = [f32; 1];

    fn turn(&self) -> Turn {
        Turn::Player(0)
    }

    fn legal_moves(&self, each: impl FnMut(u64)) {
        MOVES.into_iter().for_each(each);
    }

    fn play(&mut self, mv: u64) {
        self.0.push(mv);
    }

    fn rewards(&self) -> [f32; 1] {
        [1.0]
    }

    fn reward_range(&self) -> RewardRange {
        RewardRange::new(0.0, if self.0.contains(&MOVES[0]) { 2.0 } else { 1.0 })
    }

    fn playout_limit(&self) -> u32 {
        0
    }
}

type WideTree<P> = Tree<Wide, P, Vec<pleach_core::AtomicU64>>;

fn tree<P: Policy>(policy: P) -> WideTree<P> {
    Tree::new(memory(3000), Wide::default(), policy, Settings::default().packet(1), &mut rng(1))
        .unwrap()
}

fn search<P: Policy>(tree: &mut WideTree<P>, playouts: u64) {
    tree.limit_playouts(playouts);
    tree.batch(Inline::<1, 64, 16>).search(&mut Playouts, &mut rng(1), || None).unwrap();
}

#[test]
fn wide_moves_and_priors_move_with_their_nodes() {
    for liked in MOVES {
        let (mut tree, random) = (tree(ByPrior), &mut rng(1));
        tree.set_root_priors(|mv| f32::from(mv == MOVES[1])).unwrap();
        let mut batch = tree.batch(Inline::<1, 64, 16>);
        batch.gather(random).unwrap();
        batch.leaves().set_priors(0, random, |mv| f32::from(mv == liked)).unwrap();
        drop(batch);
        tree.advance(&[MOVES[1]], random).unwrap();
        search(&mut tree, 1);
        assert_eq!(tree.root().main_line().next().unwrap().last_move(), Some(liked));
    }
}

#[test]
fn counts_on_another_scale_are_not_kept() {
    for (mv, kept) in [(MOVES[0], 0), (MOVES[1], 92)] {
        let mut tree = tree(Uct::default());
        search(&mut tree, 300);
        tree.advance(&[mv], &mut rng(1)).unwrap();
        assert_eq!((tree.root().visits(), tree.check()), (kept, Ok(())));
    }
}

#[test]
fn pruned_nodes_get_children_again_only_with_more_visits_or_a_new_root() {
    let mut tree = tree(Uct::default());
    search(&mut tree, 3000);
    // The nine nodes at depth 2 have about 330 visits each, and the 27 below them about 110.
    tree.prune(1 + 3 + 9 + 27);
    assert_eq!(tree.nodes(), 1 + 3 + 9 + 27);
    // The game is even, so the most visited leaves reach the new threshold with their next visit.
    search(&mut tree, 27 * 30);
    assert_eq!(tree.nodes(), 1 + 3 + 9 + 27 + 81);

    tree.advance(&[MOVES[1]], &mut rng(1)).unwrap();
    assert_eq!(tree.nodes(), 1 + 3 + 9 + 27);
    search(&mut tree, 27);
    assert_eq!(tree.nodes(), 1 + 3 + 9 + 27 + 81);
}
