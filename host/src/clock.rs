//! A player's clock, and how much of it a move may take. It reads no clock of the machine's: the
//! caller says what each move took.

use std::time::Duration;

use crate::Limits;

/// The rules of a clock.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TimeControl {
    /// One time for the whole game.
    SuddenDeath {
        /// That time.
        main: Duration,
    },
    /// Each move adds to the time.
    Fischer {
        /// The time at the start.
        main: Duration,
        /// What is added after a move.
        increment: Duration,
    },
    /// After the main time, so many moves in each period.
    Canadian {
        /// The time before the first period.
        main: Duration,
        /// The length of a period.
        period: Duration,
        /// The moves to make in it.
        moves: u32,
    },
    /// After the main time, a period for each move. A period that runs out is lost.
    ByoYomi {
        /// The time before the first period.
        main: Duration,
        /// The length of a period.
        period: Duration,
        /// How many there are.
        periods: u32,
    },
}

/// One player's time.
///
/// ```
/// use std::time::Duration;
/// use pleach::{Clock, TimeControl};
///
/// let main = Duration::from_secs(60);
/// let mut clock = Clock::new(TimeControl::SuddenDeath { main }, Duration::from_millis(50));
/// let allowance = clock.allowance(30);
/// // Search within `allowance.limits()`, and then say how long the move took.
/// clock.spend(allowance.time);
/// assert!(clock.allowance(30).time < allowance.time);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Clock {
    control: TimeControl,
    lag: Duration,
    main: Duration,
    /// What is left of the present or the first period, and the moves to make in that.
    period: Duration,
    moves: u32,
}

/// The time for one move.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Allowance {
    /// The most that the move may take.
    pub time: Duration,
    /// Whether later moves get what this one leaves.
    pub carries_over: bool,
}

impl Allowance {
    /// The limits of the search. It ends once it is decided, if that saves time for later.
    pub fn limits(self) -> Limits {
        let limits = Limits::new().time(self.time);
        if self.carries_over { limits.until_decided() } else { limits }
    }
}

impl Clock {
    /// The clock at the start of a game. Each move is taken to cost `lag` more than the player sees.
    pub fn new(control: TimeControl, lag: Duration) -> Clock {
        use TimeControl::*;
        let control = match control {
            Canadian { main, .. } | ByoYomi { main, .. } if control.overtime().0.is_zero() => {
                SuddenDeath { main }
            }
            _ => control,
        };
        let (SuddenDeath { main }
        | Fischer { main, .. }
        | Canadian { main, .. }
        | ByoYomi { main, .. }) = control;
        let (period, moves) = control.overtime();
        Clock { control, lag, main, period, moves }
    }

    /// Sets the main time that is left, as the referee has it.
    pub fn set_main_time(&mut self, left: Duration) {
        *self = Clock { main: left, ..Clock::new(self.control, self.lag) };
    }

    /// Sets what is left of a period, as the referee has it. `count` is the moves to make in that time,
    /// or in byo-yomi the periods left. The last period is never risked, so nor is any other.
    pub fn set_overtime(&mut self, left: Duration, count: u32) {
        let is_byo_yomi = matches!(self.control, TimeControl::ByoYomi { .. });
        (self.main, self.period) = (Duration::ZERO, left);
        self.moves = if is_byo_yomi { 1 } else { count.max(1) };
    }

    /// Counts a move that took `time`.
    pub fn spend(&mut self, time: Duration) {
        let time = time.saturating_add(self.lag);
        let over = time.saturating_sub(self.main);
        self.main = self.main.saturating_sub(time);
        if let TimeControl::Fischer { increment, .. } = self.control {
            self.main = self.main.saturating_add(increment);
        } else if !over.is_zero() {
            (self.period, self.moves) = match self.moves {
                ..=1 => self.control.overtime(),
                moves => (self.period.saturating_sub(over), moves - 1),
            };
        }
    }

    /// The time for the next move, if the player expects to make about `moves` more.
    ///
    /// Main time is shared equally among those, less twice the lag. Where no overtime follows, the lag
    /// of 100 more moves is held back, up to a quarter of the whole. Of a period, a twentieth is.
    pub fn allowance(&self, moves: u32) -> Allowance {
        // Lag never takes all: the player who moves without a search has lost anyway.
        let less = |time: Duration, cost: Duration| time.saturating_sub(cost).max(time / 16);
        let lags = |count| self.lag.saturating_mul(count);
        let share = self.main / moves.max(2);
        let held_back = |whole: Duration| lags(100).min(whole / 4) / moves.max(2);
        let from_main = match self.control {
            TimeControl::Fischer { increment, .. } if increment > self.lag => {
                less(share.saturating_add(increment).min(self.main / 4 * 3), self.lag)
            }
            TimeControl::SuddenDeath { main } | TimeControl::Fischer { main, .. } => {
                less(share, lags(2).saturating_add(held_back(main)))
            }
            _ => less(share, lags(2)),
        };
        let reserve = self.control.overtime().0.max(self.period) / 20;
        let from_period = less(self.period.saturating_sub(reserve) / self.moves, self.lag);
        Allowance {
            time: from_main.max(from_period),
            carries_over: from_main > from_period || self.moves > 1,
        }
    }
}

impl TimeControl {
    /// A whole period, and the moves to make in it.
    fn overtime(self) -> (Duration, u32) {
        match self {
            TimeControl::Canadian { period, moves: moves @ 1.., .. } => (period, moves),
            TimeControl::ByoYomi { period, periods: 1.., .. } => (period, 1),
            _ => (Duration::ZERO, 1),
        }
    }
}
