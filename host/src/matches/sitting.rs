//! Playing one game of a match.

use std::time::Duration;

use super::referee::Referee;
use super::side::{Halt, Player};
use crate::platform::Instant;
use crate::{Game, StopHandle, Stream, TreeError, Turn, random_below, random_outcome};

/// A game of a match. Side 0 is the first, and side 1 the second.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Finished<G: Game> {
    /// Its number in the match, from 1.
    pub number: u32,
    /// The position before the moves.
    pub start: G,
    /// The moves, with the opening and the outcomes of chance. Of a puzzle, those of the better side.
    pub moves: Vec<G::Move>,
    /// The side that each player of the game belonged to.
    pub seats: Vec<usize>,
    /// The side that won; `None` for a draw.
    pub winner: Option<usize>,
    /// What the referee [gave](Referee::judge) each side, or its best seat; `None` if one gave up.
    pub rewards: Option<[f32; 2]>,
    /// How it ended.
    pub ending: Ending,
    /// For each side: how often it was asked for a move or a solution, and how long it took over them all, by the clock.
    pub thinking: [(u32, Duration); 2],
}

impl<G: Game> Finished<G> {
    fn timed<T>(&mut self, side: usize, think: impl FnOnce() -> T) -> T {
        let (began, found, (count, time)) = (Instant::now(), think(), &mut self.thinking[side]);
        (*count, *time) = (*count + 1, *time + began.elapsed());
        found
    }
}

/// How a game of a match ended.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Ending {
    /// By the rules.
    Over,
    /// It went on too long, and was judged as it stood.
    TooLong,
    /// The loser resigned.
    Resigned,
    /// The loser broke down or broke the rules, as this says.
    Forfeited(String),
}

/// The legal moves in a position; none if the game is over.
#[doc(hidden)]
pub fn legal_moves<G: Game>(position: &G) -> Vec<G::Move> {
    let mut moves = Vec::new();
    if position.turn() != Turn::Over {
        position.legal_moves(|mv| moves.push(mv));
    }
    moves
}

/// What plays a game.
pub(super) struct Sitting<'a, 'p, G: Game> {
    pub referee: &'a dyn Referee<G>,
    pub players: &'a mut [Box<dyn Player<G> + 'p>; 2],
    pub seeds: [u64; 2],
    pub stop: &'a StopHandle,
    /// For the opening, and for chance.
    pub rng: Stream,
}

/// A side that does not go on, and why.
type Halted = (usize, Halt);

impl<G: Game> Sitting<'_, '_, G> {
    /// Plays from `start`, with so many random moves first.
    pub fn play(
        mut self,
        number: u32,
        start: G,
        seats: Vec<usize>,
        opening: u32,
    ) -> Result<Finished<G>, Halt> {
        let opening = self.opening(&start, opening)?;
        let mut game = Finished {
            number,
            start,
            moves: Vec::new(),
            seats,
            winner: None,
            rewards: None,
            ending: Ending::Over,
            thinking: Default::default(),
        };
        let outcome = if game.seats.len() == 1 {
            self.duel(&mut game, &opening)
        } else {
            self.play_out(&mut game, &opening)
        };
        (game.winner, game.ending) = match outcome {
            Ok(rewards @ [first, second]) => {
                game.rewards = Some(rewards);
                ((first != second).then_some(usize::from(second > first)), game.ending)
            }
            Err((side, Halt::Resigns)) => (Some(1 - side), Ending::Resigned),
            Err((side, Halt::Forfeits(reason))) => (Some(1 - side), Ending::Forfeited(reason)),
            Err((_, halt)) => return Err(halt),
        };
        Ok(game)
    }

    /// Up to `count` random moves, none of which ends the game, and the chance outcomes between them.
    fn opening(&mut self, start: &G, mut count: u32) -> Result<Vec<G::Move>, TreeError> {
        let (mut position, mut line) = (start.clone(), Vec::new());
        while count > 0 && line.len() < self.referee.move_limit(start) {
            let next = if position.turn() == Turn::Chance {
                Some(self.draw(&position)?)
            } else {
                let mut moves = legal_moves(&position);
                let is_forced = moves.len() == 1;
                moves.retain(|&mv| {
                    let mut after = position.clone();
                    after.play(mv);
                    after.turn() != Turn::Over
                        && (is_forced || self.referee.suits_an_opening(&position, mv))
                });
                count -= 1;
                moves.get(random_below(moves.len() as u32, &mut self.rng) as usize).copied()
            };
            let Some(mv) = next else { break };
            position.play(mv);
            line.push(mv);
        }
        Ok(line)
    }

    fn draw(&mut self, position: &G) -> Result<G::Move, TreeError> {
        random_outcome(position, &mut self.rng)
    }

    /// Plays the game move by move, and returns each side's reward.
    fn play_out(
        &mut self,
        game: &mut Finished<G>,
        opening: &[G::Move],
    ) -> Result<[f32; 2], Halted> {
        let mut position = game.start.clone();
        let sides =
            [game.seats[0], 1 - game.seats[0]].into_iter().filter(|side| game.seats.contains(side));
        let sides: Vec<_> = sides.collect();
        for &side in &sides {
            self.players[side].begin(&position, self.seeds[side]).map_err(|halt| (side, halt))?;
        }
        while position.turn() != Turn::Over
            && game.moves.len() < self.referee.move_limit(&game.start)
        {
            if self.stop.is_stopped() {
                return Err((0, Halt::Interrupted));
            }
            let mover = position.turn();
            let given = opening.get(game.moves.len()).copied();
            let (mv, chooser) =
                match (given.or_else(|| self.referee.unasked_move(&position)), mover) {
                    (Some(mv), _) => (mv, None),
                    (None, Turn::Player(player)) => {
                        let unknown =
                            TreeError::UnknownPlayer { player, players: game.seats.len() };
                        let side =
                            *game.seats.get(usize::from(player)).ok_or_else(|| failure(unknown))?;
                        let chosen = game.timed(side, || self.players[side].choose(&position));
                        (chosen.map_err(|halt| (side, halt))?, Some(side))
                    }
                    (None, _) => (self.draw(&position).map_err(failure)?, None),
                };
            self.require_legal(&position, mv, chooser)?;
            position.play(mv);
            game.moves.push(mv);
            // A player who fails once the game is over changes nothing.
            for &side in sides.iter().filter(|&&side| Some(side) != chooser) {
                if position.turn() != Turn::Over {
                    self.players[side].hear(mover, mv, &position).map_err(|halt| (side, halt))?;
                }
            }
        }
        self.judge(game, &position)
    }

    /// Both sides play the same puzzle. The game keeps the moves of the better, or else of the second.
    fn duel(&mut self, game: &mut Finished<G>, opening: &[G::Move]) -> Result<[f32; 2], Halted> {
        let (rng, mut rewards) = (self.rng.clone(), [0.0; 2]);
        for side in 0..2 {
            let mut attempt = Finished { seats: vec![side], moves: Vec::new(), ..game.clone() };
            let mut position = game.start.clone();
            opening.iter().for_each(|&mv| position.play(mv));
            self.rng = rng.clone();
            let solution =
                attempt.timed(side, || self.players[side].solve(&position, self.seeds[side]));
            rewards[side] = if let Some(moves) = solution.map_err(|halt| (side, halt))? {
                for &mv in &moves {
                    self.require_legal(&position, mv, Some(side))?;
                    position.play(mv);
                }
                attempt.moves = [opening, &moves].concat();
                self.judge(&mut attempt, &position)?[side]
            } else {
                self.play_out(&mut attempt, opening)?[side]
            };
            game.thinking = attempt.thinking;
            if rewards[side] >= rewards[0] {
                *game = attempt;
            }
        }
        Ok(rewards)
    }

    fn require_legal(
        &self,
        position: &G,
        mv: G::Move,
        chooser: Option<usize>,
    ) -> Result<(), Halted> {
        match chooser
            .filter(|_| position.turn() == Turn::Over || !self.referee.allows(position, mv))
        {
            Some(side) => Err((side, Halt::Forfeits("played an illegal move".into()))),
            None => Ok(()),
        }
    }

    fn judge(&self, game: &mut Finished<G>, end: &G) -> Result<[f32; 2], Halted> {
        game.ending = if end.turn() == Turn::Over { Ending::Over } else { Ending::TooLong };
        let mut best = [f32::NEG_INFINITY; 2];
        for (&side, &reward) in game.seats.iter().zip(self.referee.judge(end).as_ref()) {
            if reward.is_nan() {
                return Err(failure(TreeError::RewardNotANumber));
            }
            best[side] = best[side].max(reward);
        }
        Ok(best)
    }
}

/// A fault of the game's, which is neither side's.
fn failure(error: TreeError) -> Halted {
    (0, error.into())
}
