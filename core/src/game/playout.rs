//! The playout that every game has.

use super::reward::followed_by;
use super::{Game, Rewards, Rng, Turn};
use crate::error::TreeError;
use crate::random::{random_below, random_fraction};

/// Up to this many moves are generated once and kept on the stack; more are generated twice.
const KEPT_MOVES: usize = 128;

/// Plays uniformly random moves, and chance outcomes by their weights, until the game is over or
/// [`Game::playout_limit`] moves are played. Returns the rewards of the position reached, with any that were
/// earned [along the way](Game::STEP_REWARDS).
///
/// If it comes to a position that is not over and has no legal move, or whose chance weights will not do, the rewards are
/// NaN. A search that is given those ends with [`TreeError::NoMoves`] or [`TreeError::ChanceWeights`].
#[inline]
pub fn random_playout<G: Game>(position: &mut G, rng: &mut impl Rng) -> G::Rewards {
    watched_playout(position, rng, |_, _, _| ())
}

/// A [`random_playout`] that calls `chosen` before each move, with the turn.
#[inline]
pub(crate) fn watched_playout<G: Game>(
    position: &mut G,
    rng: &mut impl Rng,
    mut chosen: impl FnMut(&G, Turn, G::Move),
) -> G::Rewards {
    let (mut earned, mut weight) = (G::Rewards::all(0.0), 1.0);
    for _ in 0..position.playout_limit() {
        let turn = position.turn();
        let next = match turn {
            Turn::Player(_) => random_move(position, rng).ok_or(TreeError::NoMoves),
            Turn::Chance => weighted_outcome(position, rng),
            Turn::Over => break,
        };
        let mv = match next {
            Ok(mv) => mv,
            Err(error) => return G::Rewards::all(error.as_reward()),
        };
        chosen(position, turn, mv);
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

/// Draws an outcome of the chance event in `position`, by their [weights](Game::chance_weight). This is how to roll the dice
/// of a game that you are playing.
///
/// It is an error if chance is not to move, or there is no outcome, or the weights will not do.
pub fn random_outcome<G: Game>(position: &G, rng: &mut impl Rng) -> Result<G::Move, TreeError> {
    if position.turn() != Turn::Chance {
        return Err(TreeError::Mismatch(
            "there is no outcome to draw, since chance is not to move",
        ));
    }
    weighted_outcome(position, rng)
}

fn weighted_outcome<G: Game>(position: &G, rng: &mut impl Rng) -> Result<G::Move, TreeError> {
    let (mut total, mut found) = (0.0, None);
    position.legal_moves(|outcome| {
        let weight = position.chance_weight(outcome);
        (total, found) = (total + if weight >= 0.0 { weight } else { f32::NAN }, Some(outcome));
    });
    let mut found = found.ok_or(TreeError::NoMoves)?;
    if !(total > 0.0 && total.is_finite()) {
        return Err(TreeError::ChanceWeights);
    }
    let (point, mut below) = (random_fraction(rng) * total, 0.0);
    position.legal_moves(|outcome| {
        let weight = position.chance_weight(outcome);
        if weight > 0.0 && below <= point {
            found = outcome;
        }
        below += weight;
    });
    Ok(found)
}
