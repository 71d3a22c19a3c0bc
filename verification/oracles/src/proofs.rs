//! A search's proofs, against exact values.

use std::hash::Hash;

use pleach_core::{Game, Node, Turn};

use crate::Solver;

/// Panics unless every proof in the tree at `root` is true, for rewards of 0..1. Returns their number.
/// The root must be a player's choice, or the end of the game.
pub fn assert_proofs_hold<G: Game + Hash + Eq>(
    root: Node<'_, G>,
    position: &G,
    solver: &mut Solver<G>,
) -> usize {
    let Turn::Player(player) = position.turn() else { return 0 };
    let (mut stack, mut proofs) = (vec![(root, position.clone(), player)], 0);
    while let Some((node, position, viewpoint)) = stack.pop() {
        if let Some(proof) = node.proof() {
            let exact = solver.value(&position).as_ref()[usize::from(viewpoint)];
            assert!(
                (exact - f32::from(proof as u8 - 1) / 2.0).abs() < 1e-6,
                "{proof:?}, but worth {exact}"
            );
            proofs += 1;
        }
        let mover = if let Turn::Player(player) = position.turn() { player } else { viewpoint };
        for child in node.children() {
            let mut next = position.clone();
            child.last_move().into_iter().for_each(|mv| next.play(mv));
            stack.push((child, next, mover));
        }
    }
    proofs
}
