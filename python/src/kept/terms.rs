//! What holds for all the positions of a game that is written in Python, and the checks of what they answer.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use pleach::Turn;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;

use crate::errors::invalid;

/// The positions that playouts may keep. Then a small game plays each move just once, and a large one has a bound.
const KEPT_BY_PLAYOUTS: usize = 4096;

/// After so many of the first moves, the position that played is asked again, to see whether it has changed.
const CHECKED_MOVES: usize = 64;

/// The package's `Terms`.
#[derive(FromPyObject)]
pub struct Given {
    chance: Py<PyAny>,
    pub is_same_move: Py<PyAny>,
    pub reward_range: (f64, f64),
    pub playout_limit: u32,
    /// Present if the game has a `playout` of its own.
    pub playout_rng: Option<Py<PyAny>>,
    pub has_weights: bool,
    /// Present if the game has hidden information, which the next two are for.
    pub redraw_rng: Option<Py<PyAny>>,
    pub number_moves: Py<PyAny>,
    pub has_secret_moves: bool,
    /// These are for a forest.
    pub observe: Py<PyAny>,
    pub observation_size: usize,
    pub num_actions: usize,
    pub has_action: bool,
}

/// One thread has a search at a time. The counts are atomic only so that the next may be another.
pub struct Terms {
    pub given: Given,
    most_players: usize,
    /// One more than the greatest player so far, and how many rewards there are, or 0 until some have been given.
    movers: AtomicUsize,
    rewarded: AtomicUsize,
    spare: AtomicUsize,
    checks: AtomicUsize,
}

fn take_one(left: &AtomicUsize) -> bool {
    left.fetch_update(Relaxed, Relaxed, |left| left.checked_sub(1)).is_ok()
}

impl Terms {
    pub fn new(given: Given, most_players: usize) -> Terms {
        let [movers, rewarded, spare, checks] =
            [0, 0, KEPT_BY_PLAYOUTS, CHECKED_MOVES].map(AtomicUsize::new);
        Terms { given, most_players, movers, rewarded, spare, checks }
    }

    /// The players that it has shown so far.
    pub fn players(&self) -> usize {
        self.movers.load(Relaxed).max(self.rewarded.load(Relaxed))
    }

    /// Whether a playout may keep one more position.
    pub fn take_a_spare(&self) -> bool {
        take_one(&self.spare)
    }

    /// Whether the next move is one of those to check.
    pub fn take_a_check(&self) -> bool {
        take_one(&self.checks)
    }

    pub fn turn(&self, answer: &Bound<'_, PyAny>) -> PyResult<Turn> {
        if answer.is_none() {
            return Ok(Turn::Over);
        } else if answer.is(&self.given.chance) {
            return Ok(Turn::Chance);
        }
        let Ok(player) = answer.extract::<u8>() else {
            return Err(invalid(format!(
                "turn() must give a player's number from 0, pleach.CHANCE or None, not {answer:?}"
            )));
        };
        let movers = usize::from(player) + 1;
        self.check_players(self.movers.load(Relaxed).max(movers), self.rewarded.load(Relaxed))?;
        Ok(Turn::Player(player))
    }

    /// The rewards that a `method` has given, scaled to 0..1.
    pub fn scaled(&self, method: &str, answer: &Bound<'_, PyAny>) -> PyResult<Box<[f32]>> {
        let rewards = answer.extract::<Vec<f64>>().ok().filter(|rewards| !rewards.is_empty());
        let rewards = rewards.ok_or_else(|| {
            PyTypeError::new_err(format!(
                "{method}() must give a sequence with a number for each player, not {answer:?}"
            ))
        })?;
        let (least, greatest) = self.given.reward_range;
        // Sums of rewards are rounded, and some games keep them as float32.
        let slack = 1e-6 * (greatest - least);
        if !rewards.iter().all(|reward| (least - slack..=greatest + slack).contains(reward)) {
            return Err(invalid(format!(
                "{method}() gave {answer:?}, but each must be within the game's reward_range, which is ({least}, {greatest})"
            )));
        }
        let before = self.rewarded.load(Relaxed);
        if ![0, rewards.len()].contains(&before) {
            return Err(invalid(format!(
                "{method}() gave {answer:?}, but there were {before} rewards before"
            )));
        }
        self.check_players(self.movers.load(Relaxed), rewards.len())?;
        let scale = |reward: &f64| ((reward - least) / (greatest - least)).clamp(0.0, 1.0) as f32;
        Ok(rewards.iter().map(scale).collect())
    }

    /// Notes these counts, if they agree.
    fn check_players(&self, movers: usize, rewarded: usize) -> PyResult<()> {
        let (players, most) = (movers.max(rewarded), self.most_players);
        if (1..movers).contains(&rewarded) {
            return Err(invalid(format!(
                "turn() gave player {}, but there are rewards for only {rewarded}: players are numbered from 0",
                movers - 1
            )));
        } else if players > most {
            let search = if most == 2 { "a forest or the solver" } else { "a search" };
            return Err(invalid(format!(
                "the game has {players} players, numbered from 0, but {search} takes at most {most}"
            )));
        }
        self.movers.store(movers, Relaxed);
        self.rewarded.store(rewarded, Relaxed);
        Ok(())
    }
}
