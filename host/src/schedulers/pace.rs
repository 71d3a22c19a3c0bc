//! Sizing launches, so that little is still in flight, and so lost, when the time is up.

use std::time::Duration;

/// The playouts of a launch before any has been timed.
const FIRST: f64 = 1024.0;

/// No launch is planned to take longer, however much time is left.
const LONGEST: Duration = Duration::from_millis(50);

#[derive(Default)]
pub struct Pace {
    /// The playouts a second of the last launch, with its waiting. A larger launch is no slower.
    rate: Option<f64>,
}

impl Pace {
    #[inline]
    pub fn record(&mut self, playouts: u64, took: Duration) {
        if playouts > 0 {
            self.rate = Some(playouts as f64 / took.as_secs_f64().max(1e-6));
        }
    }

    /// The most playouts for a launch, if there is a time limit and so much of it is `left`.
    #[inline]
    pub fn allowance(&self, left: Option<Duration>) -> u64 {
        let Some(left) = left else { return u64::MAX };
        self.rate.map_or(FIRST, |rate| rate * (left.min(3 * LONGEST).as_secs_f64() / 3.0)) as u64
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A device with a latency of 20 microseconds, on a simulated clock, asked for up to 2^22.
    #[test]
    fn launches_grow_to_fill_a_device_and_shrink_before_the_deadline() {
        for rate in [1e5, 1e7, 1e10] {
            let (mut pace, mut left, mut done) = (Pace::default(), Duration::from_millis(200), 0);
            let lost = loop {
                let playouts = pace.allowance(Some(left)).clamp(128, 1 << 22);
                let took = Duration::from_secs_f64(20e-6 + playouts as f64 / rate);
                let Some(rest) = left.checked_sub(took) else { break playouts };
                pace.record(playouts, took);
                (left, done) = (rest, done + playouts);
            };
            assert!(done as f64 > 0.9 * 0.2 * rate && lost < done / 100, "{rate}: {done}, {lost}");
        }
        assert_eq!(Pace::default().allowance(None), u64::MAX);
    }
}
