//! The exchanges of one run.
//!
//! ```text
//! a message:  [ state | playouts of this run | gains ... ]
//! ```
//!
//! A rank starts an exchange when its last has ended and the next is due. Once it is done it starts them
//! at once, until there is one in which all are done. So all ranks make equally many.

use std::time::Duration;

use super::gains::words;
use super::network::{pause, wait};
use super::{Gains, Merger, Network, OUT_OF_STEP, Sharing, Traffic};
use crate::trees::Trees;
use crate::{Error, Limits, StopReason};

/// The longest between exchanges: one with no gains still tells of a stop or a failure. A run with no time
/// limit is usually waiting to be stopped.
const TIMED_BEAT: Duration = Duration::from_millis(100);
const UNTIMED_BEAT: Duration = Duration::from_millis(5);

/// The states of a rank. Where the ranks differ, the last in this list is the job's.
const STATES: [State; 9] = {
    use State::*;
    use StopReason::*;
    [
        Searching,
        Done(Playouts),
        Done(VisitLimit),
        Done(Time),
        Done(Decided),
        Done(GameOver),
        Done(Solved),
        Done(Interrupt),
        Failed,
    ]
};

#[derive(Clone, Copy, PartialEq)]
enum State {
    Searching,
    Done(StopReason),
    Failed,
}

pub(crate) struct Rounds<'a> {
    network: &'a mut dyn Network,
    sharing: Sharing,
    /// When the exchange in flight was started. Times are from the start of the run.
    in_flight: Option<Duration>,
    last_tick: Duration,
    /// This rank's playouts at its last pause.
    rested_at: u64,
    beat: Duration,
    next_beat: Duration,
    next_share: Duration,
    /// The gains that have come, and are not yet in the trees.
    arrived: Gains,
    /// The indices of the least and the greatest of the ranks' [`STATES`].
    states: (usize, usize),
    failure: Option<Error>,
    /// The playouts that the other ranks had run when they last sent.
    pub others: u64,
    pub traffic: Traffic,
}

/// The first multiple of `period` after `now`. Ranks that keep to those stay in step.
fn next(now: Duration, period: Duration) -> Duration {
    let past = Duration::from_nanos((now.as_nanos() % period.as_nanos()) as u64);
    (now - past).saturating_add(period)
}

impl<'a> Rounds<'a> {
    pub fn new(network: &'a mut dyn Network, sharing: Sharing, limits: &Limits) -> Self {
        let beat = if limits.time.is_some() { TIMED_BEAT } else { UNTIMED_BEAT };
        Rounds {
            network,
            sharing,
            in_flight: None,
            last_tick: Duration::ZERO,
            rested_at: 0,
            beat,
            next_beat: beat,
            next_share: sharing.period.unwrap_or(Duration::MAX),
            arrived: Gains::default(),
            states: (0, 0),
            failure: None,
            others: 0,
            traffic: Traffic::default(),
        }
    }

    pub fn ranks(&self) -> usize {
        self.network.ranks()
    }

    /// When it wants the next tick. A tick takes a core from the search, so they are not too close.
    pub fn due(&self) -> Duration {
        let due = match self.in_flight {
            Some(sent) => self.last_tick + pause(self.last_tick.saturating_sub(sent)),
            None if self.arrived.is_empty() => self.next_beat.min(self.next_share),
            None => self.last_tick,
        };
        due.max(self.last_tick + Duration::from_micros(500))
    }

    /// Serves the network while the threads search. Returns whether they should pause for
    /// [`at_rest`](Rounds::at_rest), which they need not before they have got anywhere.
    pub fn tick(&mut self, now: Duration, playouts: u64) -> bool {
        self.last_tick = now;
        if self.in_flight.is_some() {
            self.network.poll().into_iter().for_each(|messages| self.receive(&messages));
        }
        let wanted =
            !self.arrived.is_empty() || (self.in_flight.is_none() && now >= self.next_share);
        if self.in_flight.is_none() && !wanted && now >= self.next_beat {
            self.send(now, State::Searching, playouts, &Gains::default());
        }
        wanted && playouts > self.rested_at
    }

    /// Whether some rank has solved the root, been interrupted, or failed.
    pub fn stopped(&self) -> Option<StopReason> {
        match STATES[self.states.1] {
            _ if self.failure.is_some() => Some(StopReason::Interrupt),
            State::Done(reason @ (StopReason::Solved | StopReason::Interrupt)) => Some(reason),
            _ => None,
        }
    }

    /// Takes in what has come, and sends the rank's gains if that is due.
    pub fn at_rest(
        &mut self,
        merger: &mut Merger,
        trees: &mut dyn Trees,
        now: Duration,
        playouts: u64,
    ) {
        self.rested_at = playouts;
        self.absorb(merger, trees);
        if let (None, Some(period), true) =
            (self.in_flight, self.sharing.period, now >= self.next_share)
        {
            self.next_share = next(now, period);
            self.send(now, State::Searching, playouts, &merger.export(trees, self.sharing));
        }
    }

    /// Makes the last exchanges, after which the totals are exact. Returns why the job has ended.
    pub fn finish(
        &mut self,
        merger: &mut Merger,
        trees: &mut dyn Trees,
        outcome: Result<StopReason, Error>,
        playouts: u64,
        limits: &Limits,
    ) -> Result<StopReason, Error> {
        let mut state = outcome.as_ref().map_or(State::Failed, |&reason| State::Done(reason));
        loop {
            if self.in_flight.is_some() {
                let messages = wait(self.network);
                self.receive(&messages);
            }
            self.absorb(merger, trees);
            if STATES[self.states.0] != State::Searching {
                break;
            }
            self.send(Duration::ZERO, state, playouts, &merger.export(trees, self.sharing));
            // The others may search on for long, and only this rank can tell them of its stop.
            if state != State::Failed && limits.is_stopped() {
                state = State::Done(StopReason::Interrupt);
            }
        }
        let own = outcome?;
        let reason = if let State::Done(reason) = STATES[self.states.1] { reason } else { own };
        self.failure.take().map_or(Ok(reason), Err)
    }

    fn absorb(&mut self, merger: &mut Merger, trees: &mut dyn Trees) {
        if !self.arrived.is_empty() {
            merger.absorb(trees, &std::mem::take(&mut self.arrived), self.sharing);
        }
    }

    fn send(&mut self, now: Duration, state: State, playouts: u64, gains: &Gains) {
        let state = STATES.iter().position(|&known| known == state).unwrap_or(STATES.len() - 1);
        let mut message = [state as u64, playouts].map(u64::to_le_bytes).concat();
        gains.write(&mut message);
        self.traffic.exchanges += 1;
        self.traffic.bytes_sent += message.len() as u64;
        self.network.send(message);
        (self.in_flight, self.next_beat) = (Some(now), next(now, self.beat));
    }

    fn receive(&mut self, messages: &[Vec<u8>]) {
        (self.in_flight, self.others, self.states) = (None, 0, (STATES.len() - 1, 0));
        for (rank, message) in messages.iter().enumerate() {
            self.traffic.bytes_received += message.len() as u64;
            let read = words(message).filter(|&[state, _]| {
                state < STATES.len() as u64 && self.arrived.read(&message[16..]).is_some()
            });
            let [state, playouts] = read.unwrap_or([STATES.len() as u64 - 1, 0]);
            if STATES[state as usize] == State::Failed {
                let problem = if read.is_some() { "failed in its search" } else { OUT_OF_STEP };
                self.failure.get_or_insert(Error::Rank { rank, problem: problem.into() });
            }
            self.states = (self.states.0.min(state as usize), self.states.1.max(state as usize));
            self.others =
                self.others.saturating_add(if rank == self.network.rank() { 0 } else { playouts });
        }
    }
}
