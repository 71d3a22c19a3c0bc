//! Random positions, and the comparison of fast playouts with plain ones.

use pleach_core::{Game, InstructionSet, Rng, Stream, random_below};
use pleach_games::hex::Hex;
use pleach_games::{TunedGame, TunedPlayouts};

use crate::{legal_moves, rng};

/// `position` after `moves` random moves, or fewer if they end the game.
pub fn after_random_moves<G: Game>(mut position: G, moves: usize, rng: &mut impl Rng) -> G {
    for _ in 0..moves {
        let legal = legal_moves(&position);
        if let Some(&mv) = legal.get(random_below(legal.len() as u32, rng) as usize) {
            position.play(mv);
        }
    }
    position
}

/// An empty Hex board after [random moves](after_random_moves).
pub fn hex_after_random_moves(size: usize, moves: usize, rng: &mut impl Rng) -> Hex {
    after_random_moves(Hex::new(size).expect("a size of Hex"), moves, rng)
}

/// Panics unless on every instruction set the `playouts` of `positions` are exactly those of `reference`.
pub fn assert_playouts_agree<G: TunedGame<Rewards = [f32; 2]>>(
    playouts: TunedPlayouts,
    positions: &[G],
    reference: fn(&G, &mut Stream) -> [f32; 2],
    seed: u64,
) {
    let random = &mut rng(seed);
    let expected: Vec<_> = positions.iter().map(|position| reference(position, random)).collect();
    for &set in InstructionSet::ALL {
        let mut rewards = vec![[f32::NAN; 2]; positions.len()];
        playouts.up_to(set).run(&mut positions.to_vec(), &mut rewards, None, &mut rng(seed));
        assert_eq!(rewards, expected, "{set}, seed {seed}");
    }
}
