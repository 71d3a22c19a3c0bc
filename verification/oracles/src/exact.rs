//! Exact values, by searching everything.

use std::collections::HashMap;
use std::hash::Hash;

use pleach_core::{Game, Rewards, Turn};

/// The legal moves of a position; none if the game is over.
pub fn legal_moves<G: Game>(position: &G) -> Vec<G::Move> {
    let mut moves = Vec::new();
    if position.turn() != Turn::Over {
        position.legal_moves(|mv| moves.push(mv));
    }
    moves
}

/// Finds values with best play, where each player takes the move that is best for itself. That is
/// minimax, max-n or expectimax, as the game has it.
pub struct Solver<G: Game>(HashMap<G, G::Rewards>);

impl<G: Game> Default for Solver<G> {
    fn default() -> Self {
        Solver(HashMap::new())
    }
}

impl<G: Game + Hash + Eq> Solver<G> {
    /// What each player gets from `position`.
    pub fn value(&mut self, position: &G) -> G::Rewards {
        if let Some(&known) = self.0.get(position) {
            return known;
        }
        let value = match position.turn() {
            Turn::Over => position.rewards(),
            Turn::Player(player) => {
                let own = |value: &G::Rewards| value.as_ref()[usize::from(player)];
                let mut best = G::Rewards::all(f32::MIN);
                for mv in legal_moves(position) {
                    let value = self.after(position, mv);
                    if own(&value) > own(&best) {
                        best = value;
                    }
                    if own(&best) >= position.reward_range().max() {
                        break;
                    }
                }
                best
            }
            Turn::Chance => {
                let outcomes = self.moves(position);
                let total: f32 = outcomes.iter().map(|&(mv, _)| position.chance_weight(mv)).sum();
                let mut mean = G::Rewards::all(0.0);
                for (mv, value) in outcomes {
                    for (mean, value) in mean.as_mut().iter_mut().zip(value.as_ref()) {
                        *mean += value * position.chance_weight(mv) / total;
                    }
                }
                mean
            }
        };
        self.0.insert(position.clone(), value);
        value
    }

    /// Each legal move, with the value after it.
    pub fn moves(&mut self, position: &G) -> Vec<(G::Move, G::Rewards)> {
        legal_moves(position).into_iter().map(|mv| (mv, self.after(position, mv))).collect()
    }

    /// The value after `mv`.
    pub fn after(&mut self, position: &G, mv: G::Move) -> G::Rewards {
        let mut next = position.clone();
        next.play(mv);
        self.value(&next)
    }
}

/// The most points that a grid can give. It is here so that unoptimised tests can call optimised code.
#[cfg(not(loom))]
pub fn best_score(grid: &pleach_games::samegame::SameGame) -> f32 {
    Solver::default().value(grid)[0]
}
