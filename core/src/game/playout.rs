//! The playout that every game has.

use super::reward::followed_by;
use super::{Game, Rewards, Rng, Turn};
use crate::random::{random_below, random_fraction};

/// Up to this many moves are generated once and kept on the stack; more are generated twice.
const KEPT_MOVES: usize = 128;

/// Plays uniformly random moves, and chance outcomes by their weights, until the game is over or
/// [`Game::playout_limit`] moves are played. Returns the rewards of the position reached, with any that were
/// earned [along the way](Game::STEP_REWARDS).
#[inline]
pub fn random_playout<G: Game>(position: &mut G, rng: &mut impl Rng) -> G::Rewards {
    watched_playout(position, rng, |_, _, _| ())
}

/// A [`random_playout`] that calls `chosen` before each move of a player.
#[inline]
pub(crate) fn watched_playout<G: Game>(
    position: &mut G,
    rng: &mut impl Rng,
    mut chosen: impl FnMut(&G, u8, G::Move),
) -> G::Rewards {
    let (mut earned, mut weight) = (G::Rewards::all(0.0), 1.0);
    for _ in 0..position.playout_limit() {
        let next = match position.turn() {
            Turn::Player(player) => {
                random_move(position, rng).inspect(|&mv| chosen(position, player, mv))
            }
            Turn::Chance => random_outcome(position, rng),
            Turn::Over => None,
        };
        let Some(mv) = next else { break };
        position.play(mv);
        if G::STEP_REWARDS {
            earned = followed_by(earned, weight, position.step_rewards());
            weight *= position.discount();
        }
    }
    if G::STEP_REWARDS {
        followed_by(earned, weight, position.rewards())
    } else {
        position.rewards()
    }
}

#[inline]
fn random_move<G: Game>(position: &G, rng: &mut impl Rng) -> Option<G::Move> {
    let mut kept = heapless::Vec::<G::Move, KEPT_MOVES>::new();
    let mut count = 0;
    position.legal_moves(|mv| {
        count += 1;
        kept.push(mv).ok();
    });
    let wanted = random_below(count, rng);
    kept.get(wanted as usize).copied().or_else(|| {
        let (mut index, mut found) = (0, None);
        position.legal_moves(|mv| {
            if index == wanted {
                found = Some(mv);
            }
            index += 1;
        });
        found
    })
}

/// Draws an outcome of the chance event in `position`, by the weights.
#[doc(hidden)]
pub fn random_outcome<G: Game>(position: &G, rng: &mut impl Rng) -> Option<G::Move> {
    let mut total = 0.0;
    position.legal_moves(|outcome| total += position.chance_weight(outcome));
    let point = random_fraction(rng) * total;
    let (mut below, mut found) = (0.0, None);
    position.legal_moves(|outcome| {
        let weight = position.chance_weight(outcome);
        if weight > 0.0 && below <= point {
            found = Some(outcome);
        }
        below += weight;
    });
    found
}
