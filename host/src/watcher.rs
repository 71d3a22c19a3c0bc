//! Looking at a search while it runs: for the caller's progress, and to see if the move is decided.

use std::time::Duration;

use crate::{Limits, Report};

/// How often in its time a search is asked whether it is decided.
const CHECKS: u32 = 20;

/// What the speed so far is multiplied by, since a search gets faster as its packets grow.
const SPEED_MARGIN: f64 = 1.25;

/// Something to do each `period`. Times are from the start of the run.
struct Recurring {
    period: Duration,
    due: Duration,
}

impl Recurring {
    fn new(period: Duration) -> Self {
        Recurring { period, due: period }
    }

    fn take(&mut self, now: Duration) -> bool {
        let is_due = now >= self.due;
        if is_due {
            self.due = now.saturating_add(self.period);
        }
        is_due
    }
}

pub(crate) struct Watcher {
    progress: Recurring,
    check: Recurring,
    time: Duration,
    pub decided: bool,
}

impl Watcher {
    /// `moves` is the number of legal moves, if a player is to choose among them. `by_visits` says
    /// whether the most visited will be played.
    pub fn new(period: Duration, limits: &Limits, by_visits: bool, moves: Option<usize>) -> Self {
        let moves = moves.filter(|_| limits.until_decided);
        let time = limits.time.filter(|_| moves.is_some() && by_visits);
        let check = time.map_or(Duration::MAX, |time| Duration::from_millis(2).max(time / CHECKS));
        Watcher {
            progress: Recurring::new(period),
            check: Recurring::new(check),
            time: time.unwrap_or_default(),
            decided: moves == Some(1),
        }
    }

    /// When it wants the next report.
    pub fn due(&self) -> Duration {
        self.progress.due.min(self.check.due)
    }

    /// Returns whether the caller is due to see the report too.
    pub fn see(&mut self, report: &Report<u64>, now: Duration) -> bool {
        if self.check.take(now)
            && let [best, second, ..] = &report.moves[..]
        {
            let left = self.time.saturating_sub(report.elapsed).as_secs_f64();
            let to_come = SPEED_MARGIN * report.playouts_per_second() * left;
            self.decided |=
                to_come > 0.0 && best.visits.saturating_sub(second.visits) as f64 > to_come;
        }
        self.progress.take(now)
    }
}
