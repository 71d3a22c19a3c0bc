//! Searches of tiny game trees, against their exact values.

use std::hash::{Hash, Hasher};

use pleach_core::{FinalMove, Game, Inline, Playouts, Settings, Tree, Turn, Uct};
use pleach_oracles::{Solver, assert_proofs_hold, memory, rng};

use crate::Choices;

/// A move that is this much better than every other must be found.
const MARGIN: f32 = 0.25;

/// A position of a game for two that is written out in full.
struct Position {
    turn: Turn,
    /// Player 0's reward if the game is over. Player 1 gets the rest of 1.
    reward: f32,
    children: Vec<Position>,
}

impl Position {
    fn grow(choose: &mut Choices<'_>, turn: Turn, depth: u32) -> Position {
        let turns = [Turn::Over, Turn::Player(0), Turn::Player(1), Turn::Chance];
        let width = if turn == Turn::Over { 0 } else { choose.among(1..=3) };
        let child = |_| {
            let turn = if depth == 1 { Turn::Over } else { turns[choose.among(0..=3)] };
            Position::grow(choose, turn, depth - 1)
        };
        let children = (0..width).map(child).collect();
        Position { turn, children, reward: f32::from(choose.among(0..=4u8)) / 4.0 }
    }
}

#[derive(Clone, Copy)]
struct At<'a>(&'a Position);

impl PartialEq for At<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for At<'_> {}

impl Hash for At<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        std::ptr::hash(self.0, state);
    }
}

impl Game for At<'_> {
    type Move = u8;
    type Rewards = [f32; 2];

    fn turn(&self) -> Turn {
        self.0.turn
    }

    fn legal_moves(&self, each: impl FnMut(u8)) {
        (0..self.0.children.len() as u8).for_each(each);
    }

    fn play(&mut self, mv: u8) {
        self.0 = &self.0.children[usize::from(mv)];
    }

    fn rewards(&self) -> [f32; 2] {
        [self.0.reward, 1.0 - self.0.reward]
    }

    fn chance_weight(&self, outcome: u8) -> f32 {
        (1 + outcome).into()
    }
}

/// In a tree of up to four moves, with extra turns and chance, and with any settings, a long enough
/// search settles on a move that is not clearly worse than the best. With the solver, every proof is true, however
/// the tree is pruned and advanced.
pub fn minimax(bytes: &[u8]) {
    let mut choose = Choices::new(bytes);
    let (mover, random) = (choose.among(0..=1), &mut rng(choose.among(0..=u16::MAX).into()));
    let (packet, threshold) = (choose.among(1..=64), choose.among(0..=8));
    let settings =
        Settings::default().packet(packet).expand_after(threshold).virtual_loss(choose.yes());
    let root = Position::grow(&mut choose, Turn::Player(mover), 4);

    // UCT gives a move that looks bad only about C² ln N visits. They must be enough to expand three
    // levels below it, or a best line that hides there is never seen.
    let policy = Uct::new(2.0 + threshold as f32 / 4.0);
    let mut tree = Tree::new(memory(121), At(&root), policy, settings, random).unwrap();
    let (mut solver, mover) = (Solver::default(), usize::from(mover));
    // A short search can be right by luck, and wrong again later. So the move must be right three times
    // in a row, while the playouts grow sixteenfold.
    let mut in_a_row = 0;
    let settled = (0..8).any(|step| {
        tree.limit_playouts(500 << (2 * step));
        tree.batch(Inline::<64, 256, 16>).search(&mut Playouts, random, || None).unwrap();
        assert_eq!((tree.check(), tree.is_full()), (Ok(()), false));
        let chosen = tree.root().best_child(FinalMove::Visits).unwrap().last_move().unwrap();
        let loss = solver.value(&At(&root))[mover] - solver.after(&At(&root), chosen)[mover];
        in_a_row = if loss < MARGIN { in_a_row + 1 } else { 0 };
        in_a_row == 3
    });
    assert!(settled, "the search does not settle on a good move with {settings:?}");

    let words = memory(choose.among(4..=121));
    let mut tree = Tree::new(words, At(&root), policy, settings.solver(true), random).unwrap();
    for _ in 0..12 {
        tree.limit_playouts(choose.among(0..=200));
        tree.batch(Inline::<64, 256, 16>).search(&mut Playouts, random, || None).unwrap();
        match (choose.among(0..=3), tree.position().0.children.len() as u8) {
            (0, _) => drop(tree.prune(choose.among(0..=60))),
            (1, moves @ 1..) => tree.advance(&[choose.among(0..=moves - 1)], random).unwrap(),
            _ => (),
        }
        assert_eq!(tree.check(), Ok(()));
        assert_proofs_hold(tree.root(), tree.position(), &mut solver);
    }
}
