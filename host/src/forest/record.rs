//! A game of self-play: as it is noted move by move, and as it is given out for training.

use pleach_core::game::followed_by;

use super::world::Scale;
use crate::{Game, Move, Observe, Rewards, Turn};

/// One whole game of [self-play](super::SelfPlay).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Episode<G: Game> {
    /// Its number, from 0.
    pub number: u64,
    /// Every move, and every outcome of chance.
    pub moves: Vec<G::Move>,
    /// One for each move of a player.
    pub samples: Vec<Sample<G>>,
    /// The last position. Its game is over, unless it was [cut short](super::SelfPlay::max_moves).
    pub end: G,
}

/// A position in which a player chose, and what a network should learn to say of it. Values are on the network's
/// [scale](crate::Observe).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sample<G: Game> {
    /// The position. [`turned`](Sample::turned) gives its observation.
    pub position: G,
    /// The move that was played there.
    pub mv: G::Move,
    /// The target for the policy: the search's [weight](super::Decision::weights) for each action.
    pub weights: Vec<f32>,
    /// The target for the value: how the game turned out for the mover. With rewards along the way, that is the return from here.
    pub outcome: f32,
    /// The same for every player: the mover, the next player, and so on.
    pub outcomes: G::Rewards,
    /// The search's own [value](super::Decision::value).
    pub value: f32,
}

impl<G: Observe> Sample<G> {
    /// Its observation and its weights, under one of the game's [symmetries](Observe::symmetries). Symmetry 0 changes nothing.
    ///
    /// # Panics
    /// If the game has no such symmetry.
    pub fn turned(&self, symmetry: usize) -> (Vec<f32>, Vec<f32>) {
        let position = &self.position;
        assert!(symmetry < position.symmetries(), "the game has no symmetry {symmetry}");
        let mut planes = vec![0.0; position.shape().iter().product()];
        position.observe(&mut planes);
        let turn = |numbers: &[f32], place: fn(&G, usize, usize) -> usize| {
            let mut turned = vec![0.0; numbers.len()];
            numbers
                .iter()
                .enumerate()
                .for_each(|(index, &own)| turned[place(position, symmetry, index)] = own);
            turned
        };
        (turn(&planes, G::turned_index), turn(&self.weights, G::turned_action))
    }
}

/// It holds no position, since those can be large, and thousands of games go on at once.
pub struct Record {
    pub(super) number: u64,
    pub(super) codes: Vec<u64>,
    /// The weights and the value of each search.
    pub(super) searches: Vec<(Vec<f32>, f32)>,
}

impl Record {
    pub(super) fn replay<G: Game>(self, mut position: G) -> Episode<G> {
        let moves: Vec<_> = self.codes.into_iter().map(G::Move::decode).collect();
        let (mut searches, mut steps) =
            (self.searches.into_iter(), Vec::with_capacity(moves.len()));
        for &mv in &moves {
            let chosen = match position.turn() {
                Turn::Player(mover) => {
                    searches.next().map(|search| (position.clone(), mover, mv, search))
                }
                _ => None,
            };
            position.play(mv);
            steps.push((chosen, position.step_rewards(), position.discount()));
        }

        let (mut returns, mut samples) = (position.rewards(), Vec::with_capacity(steps.len()));
        for (chosen, rewards, discount) in steps.into_iter().rev() {
            returns = followed_by(rewards, discount, returns);
            let Some((position, mover, mv, (weights, value))) = chosen else { continue };
            let (mut outcomes, scale): (G::Rewards, _) = (returns, Scale::of(&position));
            outcomes.as_mut().rotate_left(usize::from(mover) % G::Rewards::PLAYERS);
            outcomes.as_mut().iter_mut().for_each(|own| *own = scale.value((*own).into()));
            samples.push(Sample {
                position,
                mv,
                weights,
                outcome: outcomes.as_ref()[0],
                outcomes,
                value,
            });
        }
        samples.reverse();
        Episode { number: self.number, moves, samples, end: position }
    }
}
