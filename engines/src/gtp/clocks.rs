//! Both players' clocks, as the controller sets them.

use std::time::Duration;

use pleach::Instant;
use pleach::{Clock, Limits, TimeControl};
use pleach_games::Colour;

use crate::budget::Budget;

/// The time of a move where there is neither a clock nor any other limit.
const USUAL_TIME: Duration = Duration::from_secs(1);

pub struct Clocks {
    lag: Duration,
    control: Option<TimeControl>,
    clocks: [Option<Clock>; 2],
}

impl Clocks {
    pub fn new(control: Option<TimeControl>, lag: Duration) -> Clocks {
        Clocks { lag, control, clocks: [control.map(|control| Clock::new(control, lag)); 2] }
    }

    /// For a new game.
    pub fn reset(&mut self) {
        *self = Clocks::new(self.control, self.lag);
    }

    /// `count` is 0 in main time.
    pub fn correct(&mut self, colour: Colour, left: Duration, count: u32) {
        // Some controllers send zeros in a game with no clock.
        if self.clocks[colour as usize].is_none() && left.is_zero() {
            return;
        }
        // Where the controller has told no rules, nothing is assumed to follow.
        let unknown = Clock::new(TimeControl::SuddenDeath { main: left }, self.lag);
        let clock = self.clocks[colour as usize].get_or_insert(unknown);
        if count == 0 { clock.set_main_time(left) } else { clock.set_overtime(left, count) }
    }

    pub fn spend(&mut self, colour: Colour, time: Duration) {
        self.clocks[colour as usize].iter_mut().for_each(|clock| clock.spend(time));
    }

    /// The limits of a move that was asked for at `since`, with about `moves` to come, within the engine's `own`.
    pub fn budget(&self, colour: Colour, moves: u32, own: &Limits, since: Instant) -> Budget {
        let (playouts, time) = (own.max_playouts(), own.max_time());
        let limits = match self.clocks[colour as usize].map(|clock| clock.allowance(moves)) {
            Some(allowance) => {
                allowance.limits().time(time.into_iter().fold(allowance.time, Duration::min))
            }
            None if playouts.is_none() => {
                Limits::new().until_decided().time(time.unwrap_or(USUAL_TIME))
            }
            None => time.into_iter().fold(Limits::new().until_decided(), Limits::time),
        };
        Budget { limits: playouts.into_iter().fold(limits, Limits::playouts), since }
    }
}
