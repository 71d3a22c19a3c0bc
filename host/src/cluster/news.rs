//! A message of a run, which is one rank's or the sum of several.
//!
//! ```text
//! [ least state | greatest state | culprit | playouts of this run | gains ... ]
//! ```

use super::gains::words;
use super::{Gains, OUT_OF_STEP};
use crate::{Error, StopReason};

const HEADER_BYTES: usize = 32;

/// Where ranks have ended for different reasons, the last in this list is the job's.
const REASONS: [StopReason; 7] = {
    use StopReason::*;
    [Playouts, VisitLimit, Time, Decided, GameOver, Solved, Interrupt]
};

/// How a rank stands. The greatest is the job's.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct State(u64);

impl State {
    pub const SEARCHING: State = State(0);
    pub const FAILED: State = State(REASONS.len() as u64 + 1);
    const UNREADABLE: State = State(State::FAILED.0 + 1);

    pub fn done(reason: StopReason) -> State {
        let index = REASONS.iter().position(|&known| known == reason);
        index.map_or(State::FAILED, |index| State(index as u64 + 1))
    }

    pub fn reason(self) -> Option<StopReason> {
        REASONS.get(self.0.checked_sub(1)? as usize).copied()
    }
}

pub(super) struct News {
    /// The least and the greatest.
    pub states: (State, State),
    /// A rank that has the greatest.
    culprit: u64,
    pub playouts: u64,
    pub gains: Gains,
}

impl News {
    pub fn of(rank: usize, state: State, playouts: u64, gains: Gains) -> News {
        News { states: (state, state), culprit: rank as u64, playouts, gains }
    }

    pub fn write(&self) -> Vec<u8> {
        let News { states: (least, greatest), culprit, playouts, .. } = *self;
        let mut message = [least.0, greatest.0, culprit, playouts].map(u64::to_le_bytes).concat();
        self.gains.write(&mut message);
        message
    }

    /// A message that is none of a run reads as a failure of the rank that it is `from`.
    pub fn read(from: usize, message: &[u8]) -> News {
        let read = || {
            let ([least, greatest, culprit, playouts], mut gains) =
                (words(message)?, Gains::default());
            gains.read(&message[HEADER_BYTES..])?;
            let states = (State(least), State(greatest));
            (least <= greatest && states.1 <= State::UNREADABLE).then_some(News {
                states,
                culprit,
                playouts,
                gains,
            })
        };
        read().unwrap_or_else(|| News::of(from, State::UNREADABLE, 0, Gains::default()))
    }

    pub fn sum(messages: Vec<(usize, Vec<u8>)>) -> Vec<u8> {
        let all = messages.iter().map(|(rank, message)| News::read(*rank, message));
        all.reduce(News::add).map_or(Vec::new(), |sum| sum.write())
    }

    fn add(mut self, other: News) -> News {
        if other.states.1 > self.states.1 {
            (self.states.1, self.culprit) = (other.states.1, other.culprit);
        }
        self.states.0 = self.states.0.min(other.states.0);
        self.playouts = self.playouts.saturating_add(other.playouts);
        self.gains.add(&other.gains);
        self
    }

    pub fn failure(&self) -> Option<Error> {
        let problem = match self.states.1 {
            State::FAILED => "failed in its search",
            State::UNREADABLE => OUT_OF_STEP,
            _ => return None,
        };
        Some(Error::Rank { rank: self.culprit as usize, problem: problem.into() })
    }
}
