//! Both players' clocks, as the controller sets them.

use std::time::{Duration, Instant};

use pleach::{Clock, Limits, TimeControl};
use pleach_games::Colour;

use crate::args::SearchFlags;
use crate::thinker::Budget;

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

    /// The limits of a move that was asked for at `since`, with about `moves` to come.
    pub fn budget(
        &self,
        colour: Colour,
        moves: u32,
        flags: &SearchFlags,
        since: Instant,
    ) -> Budget {
        let Some(clock) = self.clocks[colour as usize] else {
            return Budget { since, ..Budget::of(flags).with(Limits::until_decided) };
        };
        let allowance = clock.allowance(moves);
        Budget {
            limits: flags.playouts.into_iter().fold(allowance.limits(), Limits::playouts),
            time: Some(flags.time.into_iter().fold(allowance.time, Duration::min)),
            since,
        }
    }
}
