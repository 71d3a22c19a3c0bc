//! A check that a game keeps the contract of [`Game`].

use core::{array, fmt};

use super::moves::MAX_NARROW_CODE;
use super::{Game, MAX_MOVES, Move, Rewards, Rng, Turn, random_below};
use crate::error::TreeError;

const HAS_A_MOVE: &str = "a game that is not over has a legal move";

/// A rule of [`Game`] that [`check_game`] found broken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Violation {
    /// What should have held.
    pub rule: &'static str,
    /// The random game in which it did not, from 0. The same generator finds it again.
    pub game: u32,
    /// The moves that had been played in that game.
    pub moves: u32,
}

impl Violation {
    #[doc(hidden)]
    pub fn new(rule: &'static str, game: u32, moves: u32) -> Violation {
        Violation { rule, game, moves }
    }
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}; broken after {} moves of random game {}", self.rule, self.moves, self.game)
    }
}

impl core::error::Error for Violation {}

/// Plays `games` random games from `start`, and checks the contract of [`Game`] in every position:
/// turns, moves with their codes, numbers and priors, clones, chance weights, rewards and playouts.
///
/// Rewards must be within the game's range, so give one even if your policy does not need it. With
/// [rewards along the way](Game::STEP_REWARDS) they need only be finite.
pub fn check_game<G: Game>(start: &G, games: u32, rng: &mut impl Rng) -> Result<(), Violation> {
    for game in 0..games {
        let (mut position, mut twin, mut moves) = (start.clone(), start.clone(), 0);
        loop {
            let next = check_position(start, &position, &twin, moves, rng);
            let next = next.map_err(|rule| Violation { rule, game, moves })?;
            let Some(mv) = next.filter(|_| moves < start.playout_limit()) else { break };
            // The twin comes from a different position, as the search's buffers do.
            twin.clone_from(start);
            twin.clone_from(&position);
            twin.play(mv);
            position.play(mv);
            moves += 1;
        }
    }
    Ok(())
}

fn require(holds: bool, rule: &'static str) -> Result<(), &'static str> {
    if holds { Ok(()) } else { Err(rule) }
}

/// Checks one position, and returns a random move unless the game is over.
fn check_position<G: Game>(
    start: &G,
    position: &G,
    twin: &G,
    moves: u32,
    rng: &mut impl Rng,
) -> Result<Option<G::Move>, &'static str> {
    let range = start.reward_range();
    require(range.check().is_ok(), "the reward range is finite and rising, with at most 16 bits")?;
    let in_range = |rewards: &G::Rewards| {
        let (min, max) =
            if G::STEP_REWARDS { (f32::MIN, f32::MAX) } else { (range.min(), range.max()) };
        rewards.as_ref().iter().all(|reward| (min..=max).contains(reward))
    };
    let turn = position.turn();
    let same = "a clone that plays the same move has the same turn, moves and rewards";
    require(turn == twin.turn(), same)?;

    let next = if turn == Turn::Over {
        require(in_range(&position.rewards()), "rewards are within the reward range")?;
        require(position.rewards().as_ref() == twin.rewards().as_ref(), same)?;
        None
    } else {
        let listed = summary(position);
        require(
            listed == summary(position),
            "a position lists the same moves in the same order each time",
        )?;
        require(listed == summary(twin), same)?;
        Some(check_moves(position, listed.0, rng)?)
    };

    // Playouts are slow, so only some positions get them.
    if turn == Turn::Over || moves.is_multiple_of(16) {
        let mut rewards = [G::Rewards::all(f32::NAN); 6];
        rewards[0] = position.clone().playout(rng);
        G::playouts(&mut array::from_fn::<_, 5, _>(|_| position.clone()), &mut rewards[1..], rng);
        match rewards.iter().try_for_each(|own| TreeError::require_numbers(own.as_ref())) {
            Err(TreeError::NoMoves) => return Err(HAS_A_MOVE),
            Err(TreeError::ChanceWeights) => {
                return Err("chance weights are finite and not negative, and one is positive");
            }
            _ => (),
        }
        require(
            rewards.iter().all(in_range),
            "every playout sets rewards within the reward range",
        )?;
        let settled = |rewards: &G::Rewards| rewards.as_ref() == position.rewards().as_ref();
        require(
            turn != Turn::Over || rewards.iter().all(settled),
            "a playout of a finished game gives its rewards",
        )?;
    }
    Ok(next)
}

/// The number of legal moves, and a hash of their order.
fn summary<G: Game>(position: &G) -> (usize, u64) {
    let (mut count, mut hash) = (0, 0u64);
    position.legal_moves(|mv| {
        count += 1;
        hash = (hash.rotate_left(23) ^ mv.encode()).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    });
    (count, hash)
}

/// Checks the `count` moves of a game that is not over, and returns one at random.
fn check_moves<G: Game>(
    position: &G,
    count: usize,
    rng: &mut impl Rng,
) -> Result<G::Move, &'static str> {
    require(count <= MAX_MOVES, "a position has at most 65,535 moves")?;
    let (turn, wanted) = (position.turn(), random_below(count as u32, rng));
    let known = !matches!(turn, Turn::Player(player) if usize::from(player) >= G::Rewards::PLAYERS);
    require(known, "the player to move is an index into the rewards")?;

    let mut priors = (turn != Turn::Chance).then(|| position.priors());
    let (mut index, mut chosen, mut weights, mut verdict) = (0, None, 0.0, Ok(()));
    position.legal_moves(|mv| {
        let weight = if turn == Turn::Chance { position.chance_weight(mv) } else { 1.0 };
        let prior = priors.as_mut().map_or(1.0, |prior| prior(mv));
        let numbered = |number| turn != Turn::Chance && number < position.move_numbers();
        verdict = verdict
            .and(require(prior.is_finite() && prior >= 0.0, "priors are finite and not negative"))
            .and(require(
                position.move_number(mv).is_none_or(numbered),
                "only players' moves have numbers, and those are below move_numbers",
            ))
            .and(require(
                G::Move::WIDE || mv.encode() <= MAX_NARROW_CODE,
                "codes fit 16 bits, unless moves are wide",
            ))
            .and(require(
                G::Move::decode(mv.encode()) == mv,
                "decoding a move's code gives the move back",
            ))
            .and(require(
                weight.is_finite() && weight >= 0.0,
                "chance weights are finite and not negative",
            ));
        (chosen, index, weights) =
            (if index == wanted { Some(mv) } else { chosen }, index + 1, weights + weight);
    });
    verdict?;
    let chosen = chosen.ok_or(HAS_A_MOVE)?;
    require(weights > 0.0, "some outcome of a chance event has a positive weight")?;

    // Comparing all pairs would be slow, and over many positions one move from each finds as much.
    let mut occurrences = 0;
    position.legal_moves(|mv| occurrences += u32::from(mv == chosen));
    require(occurrences == 1, "no move is listed twice").map(|()| chosen)
}
