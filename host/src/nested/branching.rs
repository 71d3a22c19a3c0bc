//! One move of a nested search: from a beam to the lines of the next.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::panic::resume_unwind;
use std::thread;

use super::Nested;
use crate::defaults::LONG_GAME;
use crate::plan::share;
use crate::platform::Instant;
use crate::{Error, Game, Limits, Move, Stream, TreeError, Turn, random_below, spawn};

/// A whole game from the start. It stands for the position at the beam's depth.
#[derive(Clone)]
pub(super) struct Line<M> {
    pub reward: f32,
    pub moves: Box<[M]>,
    /// The key of that position.
    pub key: u64,
    /// Whether the game is over after the moves. A playout may be cut short.
    pub ends: bool,
}

/// What one thread may spend on one move.
#[derive(Clone, Copy)]
pub(super) struct Allowance<'a> {
    pub playouts: u64,
    pub until: Option<Instant>,
    pub lines: usize,
    pub limits: &'a Limits,
}

/// What one thread has made of its part of a beam.
pub(super) struct Harvest<M> {
    pub lines: Vec<Line<M>>,
    pub playouts: u64,
    pub cut_short: bool,
}

impl<G: Game<Move: Send + Sync> + Sync> Nested<G> {
    /// Deals the beam and the `allowance` out to the threads.
    pub(super) fn branch_all(
        &self,
        beam: &[Line<G::Move>],
        depth: usize,
        allowance: Allowance<'_>,
        rngs: &mut [Stream],
    ) -> Result<Vec<Harvest<G::Move>>, Error> {
        let threads = rngs.len().min(beam.len());
        thread::scope(|scope| {
            let mut parts = rngs[..threads].iter_mut().enumerate().map(|(index, rng)| {
                let playouts = share(allowance.playouts, threads, index);
                let own = Allowance { playouts, lines: allowance.lines / threads, ..allowance };
                move || self.branch(beam[index..].iter().step_by(threads), depth, own, rng)
            });
            let own = parts.next();
            let others: Result<Vec<_>, _> = parts.map(|work| spawn::scoped(scope, work)).collect();
            let others = others.map_err(Error::Spawn)?.into_iter();
            let joined =
                others.map(|thread| thread.join().unwrap_or_else(|panic| resume_unwind(panic)));
            own.map(|mut work| work()).into_iter().chain(joined).collect()
        })
    }

    /// Plays out each move from the positions of `lines`. The first line goes on, and gets a playout if
    /// there is one to spend, however little time or memory there is.
    fn branch<'l>(
        &self,
        lines: impl Iterator<Item = &'l Line<G::Move>>,
        depth: usize,
        allowance: Allowance<'_>,
        rng: &mut Stream,
    ) -> Result<Harvest<G::Move>, Error>
    where
        G::Move: 'l,
    {
        let (mut harvest, mut moves) =
            (Harvest { lines: Vec::new(), playouts: 0, cut_short: false }, Vec::new());
        for line in lines {
            let (mut position, before) = (self.start.clone(), &line.moves[..depth]);
            before.iter().for_each(|&mv| position.play(mv));
            let after = |mv| {
                let mut after = position.clone();
                after.play(mv);
                after
            };
            let key = self.key_of(&after(line.moves[depth]), &line.moves[..=depth]);
            harvest.lines.push(Line { key, ..line.clone() });
            list_moves(&position, &mut moves)?;
            for &mv in &moves {
                let late = allowance.until.is_some_and(|until| Instant::now() >= until);
                let spent =
                    late || harvest.lines.len() >= allowance.lines || allowance.limits.is_stopped();
                if harvest.playouts == allowance.playouts || spent && harvest.playouts > 0 {
                    return Ok(Harvest { cut_short: true, ..harvest });
                }
                harvest.lines.push(self.play_out(after(mv), [before, &[mv]].concat(), rng)?);
                harvest.playouts += 1;
            }
        }
        Ok(harvest)
    }

    /// Plays on from `position`, which `moves` have led to.
    pub(super) fn play_out(
        &self,
        mut position: G,
        mut moves: Vec<G::Move>,
        rng: &mut Stream,
    ) -> Result<Line<G::Move>, Error> {
        let key = self.key_of(&position, &moves);
        match &self.playout {
            Some(playout) => playout(&mut position, &mut moves, rng),
            None => random_playout(&mut position, &mut moves, rng)?,
        }
        let (reward, ends) = (position.rewards().as_ref()[0], position.turn() == Turn::Over);
        if reward.is_nan() {
            return Err(TreeError::RewardNotANumber.into());
        }
        Ok(Line { reward, moves: moves.into(), key, ends })
    }

    /// With no key of the game's, only the same moves are known to lead to the same position.
    fn key_of(&self, position: &G, moves: &[G::Move]) -> u64 {
        let chain = |hash, mv: &G::Move| {
            BuildHasherDefault::<DefaultHasher>::new().hash_one((hash, mv.encode()))
        };
        self.key.as_ref().map_or_else(|| moves.iter().fold(0, chain), |key| key(position))
    }

    /// A hash of the start, by its key and its legal moves.
    pub(super) fn fingerprint(&self) -> u64 {
        let mut moves = Vec::new();
        if self.start.turn() != Turn::Over {
            self.start.legal_moves(|mv| moves.push(mv.encode()));
        }
        moves.sort_unstable();
        BuildHasherDefault::<DefaultHasher>::new().hash_one((self.key_of(&self.start, &[]), moves))
    }
}

/// Replaces `moves` by those of a position that is not over.
fn list_moves<G: Game>(position: &G, moves: &mut Vec<G::Move>) -> Result<(), Error> {
    if position.turn() == Turn::Chance {
        return Err(Error::Unsuited(
            "nested search is for games with no chance: use a tree search",
        ));
    }
    moves.clear();
    position.legal_moves(|mv| moves.push(mv));
    if moves.is_empty() { Err(TreeError::NoMoves.into()) } else { Ok(()) }
}

fn random_playout<G: Game>(
    position: &mut G,
    line: &mut Vec<G::Move>,
    rng: &mut Stream,
) -> Result<(), Error> {
    let mut moves = Vec::new();
    for _ in 0..position.playout_limit().max(LONG_GAME) {
        if position.turn() == Turn::Over {
            break;
        }
        list_moves(position, &mut moves)?;
        let mv = moves[random_below(moves.len() as u32, rng) as usize];
        position.play(mv);
        line.push(mv);
    }
    Ok(())
}
