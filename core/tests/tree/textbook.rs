//! With packets of one, the search is textbook UCT, node for node.

use pleach_core::{Game, Move, Playouts, Rng, Settings, Tree, Turn, Uct};
use pleach_games::hex::Hex;
use pleach_oracles::{Counts, Generated, counts, legal_moves, memory, rng};

use crate::SCRATCH;

/// A node as textbooks have it: a list of untried moves, and children added one at a time.
struct Textbook<M> {
    visits: u32,
    /// For the player who moved into the node.
    reward: f32,
    untried: Option<Vec<M>>,
    children: Vec<(M, Textbook<M>)>,
}

impl<M: Move> Textbook<M> {
    fn new() -> Self {
        Textbook { visits: 0, reward: 0.0, untried: None, children: Vec::new() }
    }

    /// The moves in the order in which they will be tried, by the same draws as the engine makes.
    fn shuffled<G: Game<Move = M>>(position: &G, rng: &mut impl Rng) -> Vec<M> {
        let (mut moves, mut draws) = (legal_moves(position), Vec::new());
        while draws.len() + 1 < moves.len() {
            let both = rng.next_u64();
            draws.extend([both & 0xffff_ffff, both >> 32]);
        }
        for last in 1..moves.len() {
            moves.swap(last, ((draws[last - 1] * (last as u64 + 1)) >> 32) as usize);
        }
        moves
    }

    /// Select, expand, play out and back up, once.
    fn iterate<G: Game<Move = M>>(
        &mut self,
        mut position: G,
        viewpoint: u8,
        (exploration, expand_after): (f32, u32),
        rng: &mut impl Rng,
    ) -> G::Rewards {
        let rewards = match position.turn() {
            Turn::Player(mover) if self.untried.is_some() || self.visits >= expand_after => {
                let untried = self.untried.get_or_insert_with(|| Self::shuffled(&position, rng));
                let chosen = if untried.is_empty() {
                    self.best_child(exploration)
                } else {
                    self.children.push((untried.remove(0), Textbook::new()));
                    self.children.len() - 1
                };
                let (mv, child) = &mut self.children[chosen];
                position.play(*mv);
                child.iterate(position, mover, (exploration, expand_after), rng)
            }
            _ => position.playout(rng),
        };
        self.visits += 1;
        self.reward += rewards.as_ref()[usize::from(viewpoint)];
        rewards
    }

    fn best_child(&self, exploration: f32) -> usize {
        let (mut best, mut best_score) = (0, f32::MIN);
        for (index, (_, child)) in self.children.iter().enumerate() {
            let n = child.visits as f32;
            let score =
                child.reward / n + exploration * (libm::logf(self.visits as f32) / n).sqrt();
            if score > best_score {
                (best, best_score) = (index, score);
            }
        }
        best
    }

    fn collect(&self, path: Vec<u64>, counts: &mut Counts) {
        for (mv, child) in &self.children {
            child.collect([&path[..], &[mv.encode()]].concat(), counts);
        }
        counts.insert(path, (self.visits, self.reward.into()));
    }
}

fn assert_same_tree<G: Game>(position: G, exploration: f32, expand_after: u32, seed: u64) {
    const PLAYOUTS: u64 = 12_000;
    let Turn::Player(mover) = position.turn() else { panic!("a player starts") };
    let (mut textbook, mut random, mut expected) = (Textbook::new(), rng(seed), Counts::new());
    textbook.untried = Some(Textbook::shuffled(&position, &mut random));
    for _ in 0..PLAYOUTS {
        textbook.iterate(position.clone(), mover, (exploration, expand_after), &mut random);
    }
    textbook.collect(Vec::new(), &mut expected);
    assert!(expected.keys().any(|path| path.len() >= 2), "the tree is too shallow to tell");

    for virtual_loss in [true, false] {
        let settings =
            Settings::default().packet(1).expand_after(expand_after).virtual_loss(virtual_loss);
        let (policy, mut random) = (Uct::new(exploration), rng(seed));
        let mut tree =
            Tree::new(memory(1 << 20), position.clone(), policy, settings, &mut random).unwrap();
        tree.limit_playouts(PLAYOUTS);
        tree.batch(SCRATCH).search(&mut Playouts, &mut random, || None).unwrap();
        assert!(!tree.is_full());
        assert!(counts(tree.root()) == expected, "C {exploration}, {settings:?}, seed {seed}");
    }
}

#[test]
fn hex_trees_are_those_of_the_textbook() {
    for (seed, size) in [3, 5, 7, 11].into_iter().enumerate() {
        for (exploration, expand_after) in [(2.828, 1), (0.5, 8), (0.28, 1)] {
            assert_same_tree(Hex::new(size).unwrap(), exploration, expand_after, seed as u64);
        }
    }
    assert_same_tree(Hex::new(4).unwrap().with_swap_rule(true), 0.0, 1, 9);
}

#[test]
fn so_are_those_of_one_two_and_three_players_with_extra_turns() {
    for seed in 0..4 {
        assert_same_tree(Generated::<1> { seed, width: 20, depth: 5, chance: false }, 0.7, 1, seed);
        assert_same_tree(Generated::<2> { seed, width: 5, depth: 9, chance: false }, 0.7, 0, seed);
        assert_same_tree(Generated::<3> { seed, width: 9, depth: 6, chance: false }, 1.4, 3, seed);
    }
}
