//! The exchanges of one run.
//!
//! A rank starts an exchange when its last has ended and the next is due. Once it is done it starts them
//! at once, until there is one in which all are done. So all ranks make equally many.

use std::time::Duration;

use super::network::pause;
use super::news::{News, State};
use super::relay::Relay;
use super::{Gains, Merger, Network, Sharing, Traffic};
use crate::trees::Trees;
use crate::{Error, Limits, StopReason};

/// The longest between exchanges: one with no gains still tells of a stop or a failure. A run with no time
/// limit is usually waiting to be stopped.
const TIMED_BEAT: Duration = Duration::from_millis(100);
const UNTIMED_BEAT: Duration = Duration::from_millis(5);

pub(crate) struct Rounds<'a> {
    relay: &'a mut Relay<dyn Network + 'a>,
    sharing: Sharing,
    /// When the exchange in flight was started. Times are from the start of the run.
    in_flight: Option<Duration>,
    last_tick: Duration,
    /// This rank's playouts at its last pause, and in its last message.
    rested_at: u64,
    told: u64,
    /// Its playouts at the last tick, and when they last grew.
    progress: (u64, Duration),
    beat: Duration,
    next_beat: Duration,
    next_share: Duration,
    /// The gains that have come, and are not yet in the trees.
    arrived: Gains,
    /// The least and the greatest of the ranks' states.
    states: (State, State),
    failure: Option<Error>,
    /// The playouts that the other ranks had run when they last sent.
    pub others: u64,
}

/// The first multiple of `period` after `now`. Ranks that keep to those stay in step.
fn next(now: Duration, period: Duration) -> Duration {
    let past = Duration::from_nanos((now.as_nanos() % period.as_nanos()) as u64);
    (now - past).saturating_add(period)
}

impl<'a> Rounds<'a> {
    pub fn new(relay: &'a mut Relay<dyn Network + 'a>, sharing: Sharing, limits: &Limits) -> Self {
        let beat = if limits.time.is_some() { TIMED_BEAT } else { UNTIMED_BEAT };
        Rounds {
            relay,
            sharing,
            in_flight: None,
            last_tick: Duration::ZERO,
            rested_at: 0,
            told: 0,
            progress: (0, Duration::ZERO),
            beat,
            next_beat: beat,
            next_share: sharing.period.unwrap_or(Duration::MAX),
            arrived: Gains::default(),
            states: (State::SEARCHING, State::SEARCHING),
            failure: None,
            others: 0,
        }
    }

    pub fn ranks(&self) -> usize {
        self.relay.network.ranks()
    }

    pub fn traffic(&self) -> Traffic {
        self.relay.traffic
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
        if playouts != self.progress.0 {
            self.progress = (playouts, now);
        }
        if self.in_flight.is_some() {
            self.relay
                .poll(&mut News::sum)
                .transpose()
                .into_iter()
                .for_each(|total| self.receive(total));
        }
        // A rank whose threads are stuck falls silent, or the others would wait for it for ever.
        let is_stuck = now.saturating_sub(self.progress.1) > self.relay.timeout / 2;
        let wanted = playouts > self.rested_at
            && (!self.arrived.is_empty() || (self.in_flight.is_none() && now >= self.next_share));
        // A beat would hold up the gains, so it gives way to a pause, unless that is long in coming.
        let beat = if wanted { self.next_beat + TIMED_BEAT } else { self.next_beat };
        if self.in_flight.is_none() && !is_stuck && now >= beat {
            self.send(now, State::SEARCHING, playouts, Gains::default());
        }
        wanted
    }

    /// Whether some rank has solved the root, been interrupted, or failed.
    pub fn stopped(&self) -> Option<StopReason> {
        match self.states.1.reason() {
            _ if self.failure.is_some() => Some(StopReason::Interrupt),
            reason @ Some(StopReason::Solved | StopReason::Interrupt) => reason,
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
            self.send(now, State::SEARCHING, playouts, merger.export(trees, self.sharing));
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
        let mut state = outcome.as_ref().map_or(State::FAILED, |&reason| State::done(reason));
        loop {
            if self.in_flight.is_some() {
                let total = self.relay.wait(&mut News::sum);
                self.receive(total);
            }
            self.absorb(merger, trees);
            if self.states.0 != State::SEARCHING {
                break;
            }
            self.send(Duration::ZERO, state, playouts, merger.export(trees, self.sharing));
            // The others may search on for long, and only this rank can tell them of its stop.
            if state != State::FAILED && limits.is_stopped() {
                state = State::done(StopReason::Interrupt);
            }
        }
        let own = outcome?;
        self.failure.take().map_or(Ok(self.states.1.reason().unwrap_or(own)), Err)
    }

    fn absorb(&mut self, merger: &mut Merger, trees: &mut dyn Trees) {
        if !self.arrived.is_empty() {
            let (all, rank) = (std::mem::take(&mut self.arrived), self.relay.network.rank());
            merger.absorb(trees, &all, self.sharing, rank);
        }
    }

    fn send(&mut self, now: Duration, state: State, playouts: u64, gains: Gains) {
        let news = News::of(self.relay.network.rank(), state, playouts, gains);
        self.relay.start(news.write());
        (self.in_flight, self.next_beat, self.told) = (Some(now), next(now, self.beat), playouts);
    }

    fn receive(&mut self, total: Result<Vec<u8>, Error>) {
        self.in_flight = None;
        match total {
            Ok(total) => {
                let news = News::read(0, &total);
                (self.states, self.others) = (news.states, news.playouts.saturating_sub(self.told));
                self.failure = self.failure.take().or(news.failure());
                self.arrived.add(&news.gains);
            }
            Err(error) => {
                (self.states, self.failure) = ((State::FAILED, State::FAILED), Some(error))
            }
        }
    }
}
