//! Progress bars. They show on standard error, and only on a terminal.

use std::fmt::Display;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use pleach::Report;

use crate::output::counted;

const STEPS: u64 = 1000;

/// A bar of this many steps, which clears itself when dropped.
pub fn bar(steps: u64) -> ProgressBar {
    let style = ProgressStyle::with_template("{bar:24} {percent:>3}%  {wide_msg}");
    let bar = ProgressBar::new(steps).with_style(style.expect("the template is valid"));
    bar.with_finish(ProgressFinish::AndClear)
}

/// A search's bar, which runs to the nearer of two limits.
pub struct SearchBar {
    bar: ProgressBar,
    playouts: Option<u64>,
    time: Option<Duration>,
    shows_move: bool,
}

impl SearchBar {
    pub fn new(playouts: Option<u64>, time: Option<Duration>) -> SearchBar {
        SearchBar { bar: bar(STEPS), playouts, time, shows_move: true }
    }

    /// The same, for an opponent who should not see the best move yet.
    pub fn discreet(self) -> SearchBar {
        SearchBar { shows_move: false, ..self }
    }

    /// How often it wants a report.
    pub fn period(&self) -> Duration {
        if self.bar.is_hidden() { Duration::MAX } else { Duration::from_millis(100) }
    }

    pub fn update(&self, report: &Report<impl Copy + Display>) {
        let best = report.best_move().zip(report.value).filter(|_| self.shows_move);
        let best =
            best.map_or(String::new(), |(best, value)| format!(", best {best} at {value:.3}"));
        self.show(report.playouts, report.elapsed, &best);
    }

    /// Shows the work done, and a `remark` after it.
    pub fn show(&self, playouts: u64, elapsed: Duration, remark: &str) {
        let by_playouts = self.playouts.map_or(0.0, |limit| playouts as f64 / limit as f64);
        let by_time = self.time.map_or(0.0, |limit| elapsed.div_duration_f64(limit));
        self.bar.set_message(counted(playouts, "playout") + remark);
        self.bar.set_position((by_playouts.max(by_time).min(1.0) * STEPS as f64) as u64);
    }
}
