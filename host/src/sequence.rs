//! The best whole game that a search for one player has seen.

use crate::sync::Mutex;

/// The moves of one playout, from the root to where it ended. `M` is the game's move.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sequence<M> {
    /// Its moves, with the outcomes of any chance that it met.
    pub moves: Vec<M>,
    /// What it earned, neither rounded nor clamped to the game's range.
    pub reward: f32,
    /// Whether the game is over after the moves. It is not if the playout was cut short at its limit.
    pub is_finished: bool,
}

/// The best reward of all threads, and how it was earned.
pub(crate) struct Best(Mutex<Record>);

struct Record {
    reward: f32,
    /// Its moves are their codes. It is `None` if the playout could not be repeated.
    sequence: Option<Sequence<u64>>,
}

impl Best {
    pub fn new() -> Best {
        Best(Mutex::new(Record { reward: f32::NEG_INFINITY, sequence: None }))
    }

    /// The reward to beat.
    pub fn reward(&self) -> f32 {
        self.0.lock().reward
    }

    pub fn sequence(&self) -> Option<Sequence<u64>> {
        self.0.lock().sequence.clone()
    }

    /// Keeps it, unless another thread has done as well meanwhile.
    pub fn offer(&self, reward: f32, sequence: Option<Sequence<u64>>) {
        let mut record = self.0.lock();
        if reward > record.reward {
            *record = Record { reward, sequence };
        }
    }
}
