//! Nodes that get more children while other threads read them, as with hidden information and sampled moves.

use std::cell::Cell;

use pleach_core::{AtomicU64, Batch, Child, Families, Game, Node, Parent, Policy, Rng, Tree, Turn};
use pleach_oracles::{ConstantRng, memory};

use crate::setup::{SCRATCH, Scratch, assert_sound, eager, explore, race};

/// After one forced move, the moves are 0 and the one that was dealt. Or, if it is widened, they are one for each visit.
#[derive(Clone)]
struct Growing<const DEALT: bool> {
    played: u8,
    dealt: u64,
}

impl<const DEALT: bool> Game for Growing<DEALT> {
    type Move = u64;
    type Rewards = [f32; 1];
    const FAMILIES: Families = if DEALT { Families::Dealt } else { Families::Widened };

    fn turn(&self) -> Turn {
        if self.played < 2 { Turn::Player(0) } else { Turn::Over }
    }

    fn legal_moves(&self, each: impl FnMut(u64)) {
        [0, self.dealt].into_iter().take(1 + usize::from(self.played)).for_each(each);
    }

    fn play(&mut self, mv: u64) {
        assert!(
            mv == 0 || mv == self.dealt || (!DEALT && mv < 4),
            "a child was read before it was written"
        );
        self.played += 1;
    }

    fn rewards(&self) -> [f32; 1] {
        [1.0]
    }

    fn start_descent(&mut self, rng: &mut impl Rng) {
        self.dealt = rng.next_u64();
    }

    fn width_after(&self, visits: u32) -> u32 {
        1 + u32::from(self.played) * visits
    }
}

thread_local!(static MOST_OFFERS: Cell<f32> = const { Cell::new(0.0) });

/// It prefers the child with the fewest visits, and notes what it is told of a parent below the root.
#[derive(Clone, Copy)]
struct Spy;

impl Policy for Spy {
    const TRIES_ALL_FIRST: bool = false;

    fn parent_term(&self, _: Parent) -> f32 {
        0.0
    }

    fn score(&self, _: f32, child: Child) -> f32 {
        if child.siblings > 1.0 {
            MOST_OFFERS.set(MOST_OFFERS.get().max(child.parent_visits));
        }
        -child.visits
    }
}

/// A tree that has had one playout, in which 1 was dealt.
fn tree<const DEALT: bool>() -> Tree<Growing<DEALT>, Spy, Vec<AtomicU64>> {
    let root = Growing { played: 0, dealt: 1 };
    let tree = Tree::new(memory(48), root, Spy, eager(), &mut ConstantRng(1)).unwrap();
    iterate(&mut tree.batch(SCRATCH), 1);
    tree
}

fn iterate<const DEALT: bool>(batch: &mut Batch<'_, Growing<DEALT>, Spy, Scratch>, dealt: u64) {
    batch.gather(&mut ConstantRng(dealt)).unwrap();
    batch.leaves().into_parts().1.fill([1.0]);
    batch.backup(&mut ConstantRng(dealt)).unwrap();
}

/// The moves of the root's child, down its whole chain.
fn moves<G: Game<Move = u64>>(root: Node<'_, G>) -> Vec<u64> {
    let spare = |node: &Node<'_, G>| {
        node.children().position(|child| child.last_move() == Some(Families::MORE))
    };
    let holders =
        std::iter::successors(root.children().next(), |node| node.children().nth(spare(node)?));
    let mut moves = Vec::from_iter(
        holders.flat_map(|node| node.children()).filter_map(|child| child.last_move()),
    );
    moves.retain(|&mv| mv != Families::MORE);
    moves.sort();
    assert!(moves.windows(2).all(|pair| pair[0] < pair[1]), "a move has two children");
    moves
}

#[test]
fn a_move_gets_one_child_whoever_deals_it() {
    for dealt in [[2, 2], [2, 3]] {
        explore(2, move || {
            let tree = tree::<true>();
            race(&tree, 2, |batch, thread| iterate(batch, dealt[thread]));
            // A thread that found the chain claimed made nothing, so its move is dealt again.
            dealt.into_iter().for_each(|dealt| iterate(&mut tree.batch(SCRATCH), dealt));
            assert_eq!(moves(tree.root()), Vec::from_iter(0..=dealt[1]));
            assert_sound(&tree);
        });
    }
}

#[test]
fn no_offer_is_lost() {
    explore(2, || {
        let tree = tree::<true>();
        race(&tree, 2, |batch, _| iterate(batch, 1));
        MOST_OFFERS.set(0.0);
        iterate(&mut tree.batch(SCRATCH), 1);
        assert_eq!(MOST_OFFERS.get(), 4.0, "an offer was lost");
    });
}

#[test]
fn a_widened_node_has_each_sample_once() {
    explore(2, || {
        let tree = tree::<false>();
        race(&tree, 2, |batch, _| iterate(batch, 1));
        let moves = moves(tree.root());
        assert!(moves.len() > 1 && moves.iter().copied().eq(0..moves.len() as u64));
        assert_sound(&tree);
    });
}
